"""The commands that take one real network."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context, Option

import kobench
from kobench._base.log import log
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import assignments
from kobench._cli.terminal import finish, spinner
from kobench._render import networks as views
from kobench._render.output import Format

if TYPE_CHECKING:
    from kobench._plugins.registry import Registry

_READ_OPTIONS = (
    "reader",
    "columns",
    "header",
    "orientation",
    "undirected",
    "sheet",
    "encoding",
    "thresholds",
)
Top = Annotated[int, Option(metavar="N", min=0, help="How many of each to show; 0 for all.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of all random draws.")]


def _read(context: Context, *, warn: bool = True) -> "tuple[kobench.Network, Registry]":
    """The command's file, read as its options say, and the plugins that were loaded for it."""
    from kobench._plugins.registry import Registry

    given: dict[str, Any] = context.params
    registry = Registry(given["plugins"] or ())
    options = {name: given[name] for name in _READ_OPTIONS if given.get(name) is not None}
    options |= assignments("--option", given["option"])
    network = kobench.read(Path(given["file"]), plugins=registry, **options)
    for warning in network.warnings if warn else ():
        log.warning(f"{network.name}: {warning}")
    return network, registry


def inspect(
    context: Context,
    file: opt.File,
    plugins: opt.Plugins = None,
    form: opt.Form = Format.TABLE,
    reader: opt.Reader = None,
    columns: opt.Columns = None,
    header: opt.Header = None,
    orientation: opt.Orientation = None,
    undirected: opt.Undirected = None,
    sheet: opt.Sheet = None,
    encoding: opt.Encoding = None,
    option: opt.ReaderOptions = None,
) -> None:
    """Show how a network file is understood."""
    network, registry = _read(context, warn=form is Format.CSV)
    finish(views.inspection(network), form, registry.faults)


def screen(
    context: Context,
    file: opt.File,
    start: Annotated[
        str | None, Option(metavar="A,B", help="Start with these on. By default, sample starts.")
    ] = None,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    order: Annotated[int, Option(metavar="K", help="Knock out up to this many genes.")] = 2,
    probes: Annotated[int, Option(metavar="N", help="How many starts to sample.")] = 1000,
    seed: Seed = 0,
    top: Top = 50,
    plugins: opt.Plugins = None,
    form: opt.Form = Format.TABLE,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    reader: opt.Reader = None,
    columns: opt.Columns = None,
    header: opt.Header = None,
    orientation: opt.Orientation = None,
    undirected: opt.Undirected = None,
    sheet: opt.Sheet = None,
    encoding: opt.Encoding = None,
    option: opt.ReaderOptions = None,
) -> None:
    """Find the exact knock-outs of a signed network or a logical model."""
    network, registry = _read(context)
    with spinner("Screening"):
        result = kobench.screen(
            network,
            start=start,
            functionality=functionality,
            order=order,
            probes=probes,
            seed=seed,
            plugins=registry,
            resources=kobench.Resources(timeout=timeout, cache=False),
        )
    finish(views.screening(result, top), form, registry.faults)


def predict(
    context: Context,
    file: opt.File,
    predictor: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Rank by this, not by structural lethality. Repeatable."),
    ] = None,
    top: Top = 20,
    probes: Annotated[int, Option(metavar="N", help="How many probes to run.")] = 1000,
    keep_signs: Annotated[
        bool, Option("--keep-signs", help="Keep the file's signs; draw only the unknown ones.")
    ] = False,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    seed: Seed = 0,
    plugins: opt.Plugins = None,
    form: opt.Form = Format.TABLE,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    reader: opt.Reader = None,
    columns: opt.Columns = None,
    header: opt.Header = None,
    orientation: opt.Orientation = None,
    undirected: opt.Undirected = None,
    sheet: opt.Sheet = None,
    encoding: opt.Encoding = None,
    option: opt.ReaderOptions = None,
) -> None:
    """Rank the genes and pairs of a bare graph that are most worth testing."""
    if thresholds and not keep_signs:
        raise kobench.InputError(
            "--thresholds needs --keep-signs: a bare graph has thresholds of 0"
        )
    network, registry = _read(context)
    with spinner("Ranking"):
        result = kobench.predict(
            network,
            predictors=predictor or (),
            top=top,
            probes=probes,
            keep_signs=keep_signs,
            functionality=functionality,
            seed=seed,
            plugins=registry,
            resources=kobench.Resources(timeout=timeout, cache=False),
        )
    finish(views.ranking(result), form, registry.faults)
