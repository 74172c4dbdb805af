"""How stdout, stderr, Ctrl-C and the command line differ between systems."""

import errno
import glob
import os
import shlex
import signal
import sys
from typing import TextIO

WINDOWS = sys.platform == "win32"

if sys.platform == "win32":
    INTERRUPTS = (signal.SIGINT, signal.SIGTERM, signal.SIGBREAK)
else:
    INTERRUPTS = (signal.SIGINT, signal.SIGTERM)


def encoding_for(stream: TextIO | None) -> str:
    """UTF-8 for a file or a pipe, unless PYTHONIOENCODING names another. A terminal keeps its own.

    Python would take the locale's encoding, which on Windows has no arrows and no Greek letters.
    """
    chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    return stream.encoding if stream and (chosen or stream.isatty()) else "utf-8"


def takes_bytes(stream: TextIO) -> bool:
    """Whether `os.write` may be used. A Windows console needs Python's own stream to show UTF-8.

    The device NUL claims to be a terminal too, but Python gives it the locale's encoding.
    """
    return not (WINDOWS and stream.isatty() and stream.encoding == "utf-8")


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because the reader of a pipe has gone."""
    return isinstance(error, BrokenPipeError) or (WINDOWS and error.errno == errno.EINVAL)


def split(command: str) -> list[str]:
    """The words of a command line. On Windows a backslash belongs to a path and escapes nothing."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if WINDOWS:
        words.escape = ""
    return list(words)


def expand(argument: str) -> list[str]:
    """What a Unix shell would have made of `~` and wildcards. Windows leaves both to a program."""
    if not WINDOWS:
        return [argument]
    argument = os.path.expanduser(argument)  # noqa: PTH111
    if not set("*?") & set(argument):
        return [argument]
    return sorted(glob.glob(argument.replace("[", "[[]"))) or [argument]  # noqa: PTH207
