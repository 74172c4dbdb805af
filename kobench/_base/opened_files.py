"""Noting which files Python opens, and how old each was then."""

import contextlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kobench._base.system import paths


@dataclass(eq=False)
class Opened:
    """By its path, each file's time when it was first opened, or None if it was not there."""

    read: dict[str, int | None] = field(default_factory=dict)
    written: dict[str, int | None] = field(default_factory=dict)


# By a plugin's package, the files that it read while it was imported in this process.
at_import: dict[str, dict[str, int | None]] = {}

_watches: list[Opened] = []
_hooked = False


@contextlib.contextmanager
def watching() -> Iterator[Opened]:
    global _hooked
    if not _hooked:  # A hook cannot be removed, so there is only ever one.
        _hooked = True
        sys.addaudithook(_hear)
    _watches.append(opened := Opened())
    try:
        yield opened
    finally:
        _watches.remove(opened)


def time_of(path: str) -> int | None:
    try:
        return Path(path).stat().st_mtime_ns
    except (OSError, ValueError):
        return None


def _hear(event: str, args: tuple[Any, ...]) -> None:
    for opened in _watches:
        if event == "open":
            access = args[2] & (os.O_WRONLY | os.O_RDWR)
            if access != os.O_WRONLY and not args[2] & (os.O_TRUNC | os.O_EXCL):
                _note(opened.read, args[0])
            if access and not args[2] & os.O_APPEND:  # An append shows in the file's time.
                _note(opened.written, args[0])
        elif event == "os.rename":
            _note(opened.written, args[1])
        elif event == "sqlite3.connect":
            _note(opened.read, args[0])


def _note(files: dict[str, int | None], path: Any) -> None:
    """An open descriptor is passed over, and so is the compiled code of a module."""
    if isinstance(path, str | bytes | os.PathLike) and not os.fsdecode(path).endswith(".pyc"):
        with contextlib.suppress(OSError, ValueError):
            real = paths.canonical(path)
            files.setdefault(real, time_of(real))
