"""Testing a plugin against kobench's contract, under pytest or anywhere else.

def test_contract():
    kobench.testing.assert_conforms("my-package")
"""

from collections.abc import Iterable

from kobench._authoring.check import Verdict, check
from kobench._plugins.registry import Plugin

__all__ = ["Verdict", "assert_conforms", "check"]


def assert_conforms(*names: str, plugins: Iterable[Plugin] = ()) -> None:
    """Fail, with each fault and the smallest graph that shows it, unless all parts pass `check`.

    `names` are parts or whole packages. `plugins` are files, modules or objects with hooks.
    """
    __tracebackhide__ = True
    if faults := [str(each) for each in check(*names, plugins=plugins) if each.fault]:
        raise AssertionError("\n".join(faults))
