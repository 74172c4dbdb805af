"""Testing a plugin against kobench's contract, under pytest or anywhere else.

def test_contract():
    kobench.testing.assert_conforms("my-package")
"""

from collections.abc import Iterable
from typing import Any

from kobench._authoring.check import check
from kobench._plugins.registry import Choice, Plugin
from kobench._results.verdicts import Verdict

__all__ = ["Verdict", "assert_conforms", "check"]


def assert_conforms(*names: Choice, plugins: Iterable[Plugin] = (), network: Any = None) -> None:
    """Fail, with each fault and the smallest graph that shows it, unless all parts pass `check`.

    `names` are predictors, or name parts or packages. `plugins` are files, modules or objects with
    hooks. With `network`, predictors are tried on that alone.
    """
    __tracebackhide__ = True
    if faults := [
        str(each) for each in check(*names, plugins=plugins, network=network) if each.fault
    ]:
        raise AssertionError("\n".join(faults))
