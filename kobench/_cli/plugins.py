"""The commands for plugin authors, and for the cache."""

import functools
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import kobench
from kobench._base.log import log
from kobench._base.resources import CHECK_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.reading import NetworkFile, takes_a_network
from kobench._cli.terminal import finish, spinner
from kobench._render.output import Format
from kobench._results import verdicts as views

_Network = Annotated[
    Path | None,
    Option(
        "--network", metavar="FILE", help="Test predictors on this network, not on made-up ones."
    ),
]


def list_parts(plugins: opt.Plugins = None, form: opt.Form = Format.TABLE) -> None:
    """List the predictors, suites, readers and other parts."""
    from kobench._plugins.registry import Registry

    registry = Registry(plugins or ())
    finish(views.catalogue(kobench.list_parts(registry)), form, registry.faults)


def new(name: Annotated[str, Argument(help="The name of the package and of its folder.")]) -> None:
    """Create a plugin package, with an example predictor and a test.

    Example:

        kobench new my-plugin
    """
    folder = kobench.new_plugin(name)
    print(folder)
    log.info(f"Next: `pip install -e ./{folder}`, and then `kobench run quick`")


@functools.partial(takes_a_network, file=_Network)
def check(
    network: NetworkFile,
    names: Annotated[
        list[str] | None,
        Argument(metavar="NAME", help="A plugin file, a package or a part. By default, all parts."),
    ] = None,
    form: opt.Form = Format.TABLE,
    timeout: opt.Timeout = CHECK_TIMEOUT,
) -> None:
    """Test that a plugin's parts behave as kobench needs them to.

    Example:

        kobench check mine.py
    """
    from kobench import testing

    files = [name for name in names or () if name.endswith(".py")]
    with spinner("Checking"):
        checked = testing.check(
            *(name for name in names or () if name not in files),
            plugins=[*files, *(network.plugins or ())],
            network=network.read()[0] if network.file else None,
            resources=kobench.Resources(timeout=timeout, cache=False),
        )
    finish(views.verdicts(checked), form, [each for each in checked if each.fault])


def cache(
    action: Annotated[str | None, Argument(metavar="clear", help="Empty the cache.")] = None,
) -> None:
    """Show where results and compiled code are cached, or clear them."""
    from kobench._base.errors import InputError, unknown
    from kobench._base.store import code_store, result_store

    if action not in (None, "clear"):
        raise InputError(unknown("action", str(action), ["clear"]))
    if action:
        kobench.clear_cache()
    for store in (result_store(), code_store()):
        print(f"{store.folder}: {store.size() / 1e6:,.1f} of {store.capacity / 1e6:,.0f} MB")
