"""Catching a predictor whose folds talk to each other through a file, such as a checkpoint.

Python reports each file that it opens. A fold's writes need not be seen, since the file's time
shows them, so a file that compiled code or another program wrote is caught too.
"""

import contextlib
import stat
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from kobench._base.errors import PluginError
from kobench._base.opened_files import Opened, at_import, time_of
from kobench._base.store import code_store, digest, result_store
from kobench._base.system import paths

# Caches that libraries keep for themselves. They hold no labels.
_HARMLESS_ENDINGS = (".nbi", ".nbc", ".lock")
_HARMLESS_NAMES = ("fontlist-",)
# A file's time comes from a coarser clock, and may lag by this many seconds.
_CLOCK_TICK = 0.02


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


def begin_fold() -> int:
    """A time that is before all files which the fold will write, and after those written so far."""
    began = time.time_ns()
    time.sleep(_CLOCK_TICK)
    return began


def trace(began: int, opened: Opened, package: str) -> Trace:
    """What a fold did with files. What its plugin's `package` read on import counts too."""
    read, written = opened.read | at_import.get(package, {}), opened.written
    harmless = (*paths.VIRTUAL_FOLDERS, paths.canonical(code_store().folder))
    uses = {
        path: Use(path in read, path in written, read.get(path), time_of(path))
        for path in read | written
        if not path.startswith(harmless)
        and not path.endswith(_HARMLESS_ENDINGS)
        and not Path(path).name.startswith(_HARMLESS_NAMES)
        and not _is_special(path)
    }
    return Trace(began, uses)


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
        fresh = use.found is not None and began <= use.found <= own_start
    else:
        fresh = any(use.written for _, use in uses) or any(began <= t <= ended for t in times)
    return fresh or any(result_store().get(_key(path, each)) for each in times)


def _key(path: str, changed: int | None) -> str:
    return digest("written by a fold", path, str(changed))
