"""Catching a predictor whose folds talk to each other through a file, such as a checkpoint.

Python reports each file that it opens. A fold's writes need not be seen, since the file's time
shows them, so a file that compiled code or another program wrote is caught too.
"""

import contextlib
import os
import stat
import sys
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from kobench._base.errors import PluginError
from kobench._base.store import code_store, digest, result_store
from kobench._base.system import paths

# Caches that libraries keep for themselves. They hold no labels.
_HARMLESS_ENDINGS = (".pyc", ".nbi", ".nbc", ".lock")
_HARMLESS_NAMES = ("fontlist-",)
# A file's time comes from a coarser clock, and may lag by this many nanoseconds.
_CLOCK_TICK = 20_000_000


class Use(NamedTuple):
    """What one fold did with one file.

    Attributes:
        found, changed: The file's time when the fold first read it, and when the fold ended.
    """

    read: bool
    written: bool
    found: int | None
    changed: int | None


class Trace(NamedTuple):
    began: int
    files: dict[str, Use]


class Watch:
    """Notes the files that this process opens. Its hook stays until the process ends."""

    def __init__(self) -> None:
        self._began, self._watching = time.time_ns(), True
        self._read: dict[str, int | None] = {}
        self._written: dict[str, int | None] = {}
        sys.addaudithook(self._hear)

    def _hear(self, event: str, args: tuple[Any, ...]) -> None:
        if not self._watching:
            return
        if event == "open":
            access = args[2] & (os.O_WRONLY | os.O_RDWR)
            if access != os.O_WRONLY and not args[2] & (os.O_TRUNC | os.O_EXCL):
                self._note(self._read, args[0])
            if access and not args[2] & os.O_APPEND:  # An append shows in the file's time.
                self._note(self._written, args[0])
        elif event == "os.rename":
            self._note(self._written, args[1])
        elif event == "sqlite3.connect":
            self._note(self._read, args[0])

    def _note(self, files: dict[str, int | None], path: Any) -> None:
        if isinstance(path, str | bytes | os.PathLike):  # And not an open descriptor.
            with contextlib.suppress(OSError, ValueError):
                real = paths.canonical(path)
                files.setdefault(real, _changed(real))

    def stop(self) -> Trace:
        self._watching = False
        harmless = (*paths.VIRTUAL_FOLDERS, paths.canonical(code_store().folder))
        uses = {
            path: Use(
                path in self._read, path in self._written, self._read.get(path), _changed(path)
            )
            for path in self._read | self._written
            if not path.startswith(harmless)
            and not path.endswith(_HARMLESS_ENDINGS)
            and not Path(path).name.startswith(_HARMLESS_NAMES)
            and not _is_special(path)
        }
        return Trace(self._began, uses)


def _changed(path: str) -> int | None:
    try:
        return Path(path).stat().st_mtime_ns
    except (OSError, ValueError):
        return None


def _is_special(path: str) -> bool:
    """Whether it is a folder, a device or a pipe."""
    try:
        return not stat.S_ISREG(Path(path).stat().st_mode)
    except (OSError, ValueError):
        return False


def check(traces: Sequence[Trace]) -> None:
    """Fail if some fold read a file that another fold wrote, in this run or in an earlier one."""
    by_file: dict[str, list[tuple[int, Use]]] = defaultdict(list)
    for trace in traces:
        for path, use in trace.files.items():
            by_file[path].append((trace.began, use))
    span = min((trace.began for trace in traces), default=0), time.time_ns()
    read = (path for path in sorted(by_file) if any(use.read for _, use in by_file[path]))
    if not (shared := [path for path in read if _is_shared(path, by_file[path], *span)]):
        return
    for path in shared:
        for _, use in by_file[path]:
            with contextlib.suppress(OSError):  # A script may only read it next time.
                result_store().put(_key(path, use.changed), b"written by a fold")
    raise PluginError(
        f"one fold read {shared[0]}, which another fold wrote, so it may have seen its own test "
        "labels. Delete that file. Return the model from `fit`, and keep scratch files in a "
        "tempfile.TemporaryDirectory"
    )


def _is_shared(path: str, uses: Sequence[tuple[int, Use]], began: int, ended: int) -> bool:
    """`uses` has, for each fold that opened the file, when the fold began and what it did."""
    times = {each for _, use in uses for each in (use.found, use.changed) if each is not None}
    if len(uses) == 1:  # A scratch file of its own is younger than the fold.
        own_start, use = uses[0]
        fresh = use.found is not None and began <= use.found < own_start - _CLOCK_TICK
    else:
        fresh = any(use.written for _, use in uses) or any(began <= t <= ended for t in times)
    return fresh or any(result_store().get(_key(path, each)) for each in times)


def _key(path: str, changed: int | None) -> str:
    return digest("written by a fold", path, str(changed))
