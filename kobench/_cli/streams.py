"""stdout and stderr that fail cleanly.

Python's own streams may drop the rest of a partial write without a word, or fail only at exit.
A file or a pipe gets the same bytes on every system: UTF-8, with lines that end in `\\n`.
"""

import contextlib
import io
import os
import select
import sys
from collections.abc import Iterator
from typing import Any, TextIO

from kobench._base.errors import ResourceError
from kobench._base.system import console


class _Descriptor(io.RawIOBase):
    """Writes all that it is given. Once that has failed, it writes nothing more."""

    def __init__(self, number: int, *, essential: bool) -> None:
        self._number, self._essential, self._failed = number, essential, False

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._number

    def isatty(self) -> bool:
        return os.isatty(self._number)

    def write(self, data: Any) -> int:
        rest = memoryview(data)
        while rest and not self._failed:
            try:
                rest = rest[os.write(self._number, rest) :]
            except BlockingIOError:
                select.select([], [self._number], [])
            except OSError as error:
                self._failed = True
                # A reader that has seen enough, as `head` has, is no fault.
                if self._essential and not console.is_closed_pipe(error):
                    raise ResourceError(f"cannot write to stdout: {error.strerror}") from error
        return len(data)


@contextlib.contextmanager
def guarded() -> Iterator[None]:
    """A result that cannot be written raises; a message that cannot be is dropped."""
    with (
        contextlib.redirect_stdout(_guard(sys.stdout, 1, essential=True)),
        contextlib.redirect_stderr(_guard(sys.stderr, 2, essential=False)),
    ):
        yield


def _guard(stream: TextIO | None, number: int, *, essential: bool) -> TextIO:
    if stream is None:  # It was closed. Writing must fail, and not reach the next file opened.
        os.dup2(os.open(os.devnull, os.O_RDONLY if essential else os.O_WRONLY), number)
        os.set_inheritable(number, True)
    else:
        try:
            stream.flush()
            number = stream.fileno()
        except (OSError, ValueError):
            return stream
        if not console.takes_bytes(stream):
            return stream
    raw: Any = _Descriptor(number, essential=essential)
    encoding = console.encoding_for(stream)
    return io.TextIOWrapper(raw, encoding, "backslashreplace", newline="\n", write_through=True)


def print_path(path: os.PathLike[str]) -> None:
    """Print a path as its bytes, so that a script can use it whatever its encoding."""
    sys.stdout.buffer.write(os.fsencode(path) + b"\n")
    sys.stdout.buffer.flush()
