"""Copying this process, which is quick and safe on Linux alone.

Windows cannot fork, and on macOS a copy may crash in the system's own libraries.
"""

import os
import signal
import sys
import warnings
from collections.abc import Callable
from pathlib import Path


def shared_state() -> tuple[int, int] | None:
    """How many threads and open files this process has, or None where it cannot be copied."""
    if sys.platform != "linux":
        return None
    try:
        threads, files = (len(list(Path("/proc/self", each).iterdir())) for each in ("task", "fd"))
    except OSError:
        return None
    return (threads, files) if threads == 1 else None


def in_a_copy(function: Callable[[], str]) -> str:
    """What `function` returns in a copy of this process. If the copy dies first, so does this."""
    if sys.platform != "linux":
        raise NotImplementedError
    with open(os.memfd_create("answer"), "w+", encoding="utf-8") as answer:  # noqa: PTH123
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            copy = os.fork()
        if not copy:
            try:
                print(function(), file=answer, flush=True)
            finally:
                os._exit(0)
        code = os.waitstatus_to_exitcode(os.waitpid(copy, 0)[1])
        answer.seek(0)
        if text := answer.read():
            return text
    if code < 0:
        if -code != signal.SIGKILL:
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    os._exit(code)
