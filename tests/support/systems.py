"""What a test has to do differently on Windows."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

WINDOWS = sys.platform == "win32"

# Code that crashes its process. On Windows, `ctypes.string_at(0)` would only raise an OSError.
CRASH = "ctypes.c_int.from_address(8).value"
CRASH_NAME = "Access violation (0xC0000005)" if WINDOWS else "Segmentation fault (SIGSEGV)"

# Options of `Popen` for a process that is to get Ctrl-C. On Windows that takes a console.
INTERRUPTIBLE = {"creationflags": subprocess.CREATE_NO_WINDOW} if WINDOWS else {"process_group": 0}

_PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""


def press_ctrl_c(process):
    """As at a keyboard, it reaches every process of the console, or of the foreground group."""
    if WINDOWS:
        command = [sys.executable, "-c", _PRESS_CTRL_C, str(process.pid)]
        subprocess.run(command, capture_output=True, check=True)
    else:
        os.killpg(process.pid, signal.SIGINT)


def not_on_windows(reason):
    return pytest.mark.skipif(WINDOWS, reason=reason)


def only_on_windows(reason):
    return pytest.mark.skipif(not WINDOWS, reason=reason)


needs_a_size_limit = not_on_windows("Windows cannot limit the size of a process's files")


def size_limit(size):
    """A `preexec_fn` under which files cannot grow past `size` bytes, as on a full disk."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def unwritable_folder():
    """Nobody can make this folder, not even an administrator, since its parent is a file."""
    Path("obstacle").touch()
    return str(Path("obstacle", "folder"))
