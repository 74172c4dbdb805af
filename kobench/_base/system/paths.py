"""What a system allows of file names, of long paths, and of files that are open."""

import ctypes
import errno
import functools
import ntpath
import os
import re
import stat
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path, PureWindowsPath

WINDOWS = sys.platform == "win32"
MACOS = sys.platform == "darwin"

IN_USE_SECONDS = 2.0  # How long to wait for a reader or a virus scanner to close a file.

# In these folders the system shows its own state and its devices as if they were files.
VIRTUAL_FOLDERS = ("/proc/", "/sys/", "/dev/")

_LONGEST_PATH = 259
_FORBIDDEN = r'[<>:"/\\|?*\x00-\x1f]'
# Windows takes these names for devices, whatever their case and their ending.
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(?=\.|$)")
_UNLIMITED = "\\\\?\\"  # A path that starts with this may be of any length.


class FileInUseError(PermissionError):
    """Windows neither replaces nor removes a file while a program has it open."""


def file_name(name: str) -> str:
    """The name of the file or folder for something that a user has named, such as a scenario.

    On Windows, what is not allowed is percent-encoded: `a:b` gives `a%3Ab`, and `con` gives
    `%63on`. Different names stay different. On other systems the name is unchanged.
    """
    if not WINDOWS:
        return name
    name = re.sub(rf"{_FORBIDDEN}|%(?=[0-9A-Fa-f]{{2}})", lambda found: _encoded(found[0]), name)
    return _encoded(name[0]) + name[1:] if _DEVICE.match(name) else name


def _encoded(character: str) -> str:
    return f"%{ord(character):02X}"


def comparable(name: str) -> str:
    """Equal for two names that may be one file: Windows and macOS both ignore case.

    macOS also ignores whether an accent is a character of its own.
    """
    return (unicodedata.normalize("NFD", name) if MACOS else name).casefold()


def in_order(files: Iterable[Path]) -> list[Path]:
    """Sorted alike on every system. `sorted` alone would ignore case on Windows."""
    return sorted(files, key=lambda file: file.parts)


def objection(path: str | os.PathLike[str]) -> str | None:
    """Why this system can have no file at `path`, or None if it can."""
    if not WINDOWS:
        return None
    given = PureWindowsPath(path)
    for part in given.parts[1:] if given.anchor else given.parts:
        if forbidden := re.search(_FORBIDDEN, part):
            return f"Windows allows no {forbidden[0]!r} in a name"
        if device := _DEVICE.match(part):
            return f"Windows keeps the name {device[1]!r} for a device"
    whole = ntpath.abspath(given)
    if len(whole) > _LONGEST_PATH and not whole.startswith(_UNLIMITED) and _limits_paths():
        return (
            f"the full path has {len(whole)} characters, and Windows allows {_LONGEST_PATH}; "
            "choose a shorter one, or turn on the Windows setting LongPathsEnabled"
        )
    return None


@functools.cache
def _limits_paths() -> bool:
    if sys.platform == "win32" and (
        ask := getattr(ctypes.WinDLL("ntdll"), "RtlAreLongPathsEnabled", None)
    ):
        ask.restype = ctypes.c_bool
        return not ask()
    return False


def unlimited(path: Path) -> Path:
    """`path` in a form that works at any length. It is for files that only kobench opens."""
    if not WINDOWS:
        return path
    whole = ntpath.abspath(path)
    if whole.startswith((_UNLIMITED, "\\\\.\\")):
        return Path(whole)
    if whole.startswith("\\\\"):  # A folder on a server.
        return Path(f"{_UNLIMITED}UNC{whole[1:]}")
    return Path(_UNLIMITED + whole)


def canonical(path: str | bytes | os.PathLike[str]) -> str:
    """One spelling for all the ways to name a file: through links, or by `unlimited`."""
    real = os.path.realpath(os.fsdecode(path))
    if not WINDOWS:
        return real
    if real.startswith(f"{_UNLIMITED}UNC\\"):
        return "\\" + real.removeprefix(f"{_UNLIMITED}UNC")
    return real.removeprefix(_UNLIMITED)


def common_folder(folders: Sequence[Path]) -> Path | None:
    """The deepest folder that holds them all. There is none if they are on different drives."""
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:
        return None


def from_here(path: Path) -> Path:
    """`path` relative to the current folder, or unchanged if it is on another drive."""
    try:
        return Path(os.path.relpath(path))
    except ValueError:
        return path


def replace(draft: Path, path: Path) -> None:
    """Put `draft` in the place of `path`, in one step. Raises `FileInUseError` if it stays open."""
    _once_closed(path, lambda: draft.replace(path))


def remove(path: Path) -> None:
    """Remove `path` if it is there. Raises `FileInUseError` if it stays open."""
    _once_closed(path, lambda: path.unlink(missing_ok=True))


def _once_closed(path: Path, change: Callable[[], object]) -> None:
    deadline = time.monotonic() + IN_USE_SECONDS
    while True:
        try:
            change()
            return
        except PermissionError as error:
            if not WINDOWS or _is_folder_or_read_only(path):
                raise
            if time.monotonic() > deadline:
                cause = "another program has it open; close it there, and try again"
                raise FileInUseError(errno.EACCES, cause, str(path)) from error
        time.sleep(0.02)


def _is_folder_or_read_only(path: Path) -> bool:
    """Windows gives the same error for these as for a file that is open."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return stat.S_ISDIR(mode) or not mode & stat.S_IWRITE
