"""Testing a plugin against kobench's contract, under pytest or anywhere else."""

from collections.abc import Iterable
from typing import Any

from kobench._authoring.check import check
from kobench._plugins.registry import Choice, Plugin
from kobench._results.verdicts import Verdict

__all__ = ["Verdict", "assert_conforms", "check"]


def assert_conforms(*names: Choice, plugins: Iterable[Plugin] = (), network: Any = None) -> None:
    """Run `check` as an assertion, for a plugin's own tests.

    Args:
        *names: Predictors, or the names of parts or packages.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        network: A network to test predictors on, in place of made-up graphs.

    Raises:
        AssertionError: A part failed. The message has each fault, with its smallest graph.

    Examples:
        >>> kobench.testing.assert_conforms("out-degree")
    """
    __tracebackhide__ = True
    if faults := [
        str(each) for each in check(*names, plugins=plugins, network=network) if each.fault
    ]:
        raise AssertionError("\n".join(faults))
