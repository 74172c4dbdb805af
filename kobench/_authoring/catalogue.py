"""`kobench list`: every registered part."""

from collections.abc import Iterable

from kobench._plugins.params import usage
from kobench._plugins.registry import Plugin, Registered, Registry
from kobench._results.verdicts import PartInfo


def list_parts(plugins: Iterable[Plugin] = ()) -> list[PartInfo]:
    """List the predictors, generators, readers, suites and other parts that plugins offer.

    Args:
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.

    Returns:
        The kind, name, package, parameters and description of each part.

    Examples:
        >>> [each.description for each in kobench.list_parts() if each.name == "out-degree"]
        ['The number of targets.']
    """
    return [
        PartInfo(
            each.kind, each.label, each.origin.package, _parameters(each), each.part.description
        )
        for each in Registry.of(plugins)
    ]


def _parameters(each: Registered) -> str:
    functions = (getattr(each.part, name, None) for name in ("draw", "load", "read"))
    return next(map(usage, filter(None, functions)), "")
