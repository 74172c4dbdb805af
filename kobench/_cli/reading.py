"""The flags that say how to read a network, declared once for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import kobench
from kobench._cli import options as opt
from kobench._cli.parsing import assignments

if TYPE_CHECKING:
    from kobench._plugins.registry import Registry


def _flag(metavar: str | None, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Reading the file")


@dataclass(frozen=True)
class NetworkFile:
    """A command's file. Each field is an argument or a flag; most go to `kobench.read` by name."""

    file: Annotated[Path, Argument(help="A network, in any format that `kobench list` shows.")]
    plugins: opt.Plugins = None
    reader: Annotated[
        str | None, _flag("NAME", "The format, if kobench cannot tell it from the content.")
    ] = None
    columns: Annotated[
        str | None, _flag("A,B,C", "The columns of regulator, target and sign, by name or number.")
    ] = None
    header: Annotated[bool | None, _flag(None, "Whether the first row names the columns.")] = None
    orientation: Annotated[
        str | None, _flag("SIDE", "Whether the regulators of a matrix are its rows or its columns.")
    ] = None
    undirected: Annotated[
        str | None,
        _flag(
            "HOW",
            "drop leaves out undirected edges, both makes each of them two arcs, "
            "and all makes every edge two arcs.",
        ),
    ] = None
    min_weight: Annotated[
        float | None, _flag("X", "Keep the arcs whose absolute weight is X or more.")
    ] = None
    top_arcs: Annotated[int | None, _flag("N", "Keep the N arcs of greatest weight.")] = None
    sheet: Annotated[str | None, _flag("NAME", "The sheet of a workbook.")] = None
    encoding: Annotated[str | None, _flag("NAME", "The text encoding, such as cp1252.")] = None
    option: Annotated[
        list[str] | None,
        _flag(
            "KEY=VALUE", "Any other option of the reader; `kobench list` shows them. Repeatable."
        ),
    ] = None

    def read(
        self, thresholds: Path | None = None, *, warn: bool = True, **options: Any
    ) -> "tuple[kobench.Network, Registry]":
        """The network, and the plugins that were loaded for it.

        With `warn`, it says how the file was read, and the network keeps no warnings to repeat.
        """
        from kobench._plugins.reading import tell_of
        from kobench._plugins.registry import Registry

        flags = {name: value for name, value in vars(self).items() if value is not None}
        registry = Registry(flags.pop("plugins", ()))
        flags |= assignments("--option", flags.pop("option", None)) | options
        network = kobench.read(flags.pop("file"), thresholds=thresholds, plugins=registry, **flags)
        if warn:
            tell_of([network])
            network = replace(network, warnings=())
        return network, registry


def takes_a_network(command: Callable[..., None], file: Any = None) -> Callable[..., None]:
    """Give a command the fields of `NetworkFile` as flags, in place of its first parameter.

    With `file`, the annotation of an option, the file is that option and may be None.
    """
    shared = inspect.signature(NetworkFile).parameters
    _, *own = inspect.signature(command).parameters.values()
    first, *flags = shared.values()

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        command(NetworkFile(**{name: given.pop(name) for name in shared}), **given)

    parameters = [first.replace(annotation=file, default=None) if file else first, *own, *flags]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags
