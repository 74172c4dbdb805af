"""Giving each fold a process of its own, without starting Python and importing everything again.

The worker loads the plugin, but never runs a fold itself. For each fold it makes a copy of itself,
which does the job and ends. So whatever a fold keeps in memory is gone before the next one begins.
"""

import contextlib
import importlib
import sys
from collections.abc import Callable
from pathlib import Path

from kobench._base.fingerprint import is_installed
from kobench._base.system import forks


class Template:
    """A worker that makes copies of itself, for as long as that is safe."""

    def __init__(self) -> None:
        self._at_start = forks.shared_state()
        self._wanted: list[str] = []

    def run(self, load: Callable[[], object], job: Callable[[], None]) -> bool:
        """`load` imports the plugin, and `job` does the work and answers.

        Returns False if nothing was done, because a copy would share a thread's locks or an open
        file with the next. If the copy crashes, this process ends in the same way.
        """
        if self._at_start is None:
            return False
        with contextlib.suppress(Exception):  # The job will meet the same fault, and report it.
            load()
        for name in self._wanted:
            with contextlib.suppress(Exception):
                importlib.import_module(name)
        if forks.shared_state() != self._at_start:
            return False
        self._wanted = forks.in_a_copy(lambda: _noting_imports(job)).split()
        return True


def _noting_imports(job: Callable[[], None]) -> str:
    """Do the job, and return the libraries that it imported, so that the next copy has them."""
    before = set(sys.modules)
    job()
    return " ".join(name for name in list(sys.modules) if name not in before and _is_library(name))


def _is_library(name: str) -> bool:
    """A user's own module may do anything when it is imported, so each fold imports it itself."""
    path = getattr(sys.modules[name], "__file__", None)
    return bool(path) and (name.startswith("kobench.") or is_installed(Path(str(path))))
