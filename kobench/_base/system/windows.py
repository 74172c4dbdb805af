"""Worker processes on Windows: a job object each, and a named pipe to talk over.

A job object is Windows's group of processes. Only the parent keeps a handle to it, and Windows
kills the members when that handle closes, as it does when the parent ends.
"""

import ctypes
import msvcrt
import os
import secrets
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from ctypes import wintypes
from multiprocessing import connection
from typing import Any

assert sys.platform == "win32"

_MOST_AT_ONCE = 2**30  # One message of a pipe must stay under 4 GiB.
_DYING_SECONDS = 5.0

_CRASHES = {
    0xC0000005: "Access violation",
    0xC0000017: "Out of memory",
    0xC000001D: "Illegal instruction",
    0xC0000094: "Integer division by zero",
    0xC00000FD: "Stack overflow",
    0xC0000135: "A DLL was not found",
    0xC0000374: "Heap corruption",
    0xC0000409: "Aborted",
}

# These names and numbers are those of winnt.h.
_JOB_OBJECT_ASSIGN_PROCESS = 0x0001
_JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION = 0x0400  # A crash opens no dialog to wait in.
_JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
_BASIC_ACCOUNTING_INFORMATION, _EXTENDED_LIMIT_INFORMATION = 1, 9


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64-bit Windows, which has 144 bytes."""

    _fields_ = (
        ("times", ctypes.c_int64 * 2),
        ("flags", wintypes.DWORD),
        ("rest", ctypes.c_int64 * 15),
    )


class _Accounts(ctypes.Structure):
    """JOBOBJECT_BASIC_ACCOUNTING_INFORMATION."""

    _fields_ = (
        ("times", ctypes.c_int64 * 4),
        ("page_faults", wintypes.DWORD),
        ("total_processes", wintypes.DWORD),
        ("active_processes", wintypes.DWORD),
        ("terminated_processes", wintypes.DWORD),
    )


_kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
for _name in ("CreateJobObjectW", "OpenJobObjectW", "GetCurrentProcess"):
    getattr(_kernel32, _name).restype = wintypes.HANDLE


def _checked(result: Any) -> Any:
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
    return result


class Link:
    def __init__(self, end: "connection.PipeConnection[Any, Any]") -> None:
        self._pipe = end

    def send(self, content: bytes) -> None:
        for start in range(0, len(content), _MOST_AT_ONCE):
            self._pipe.send_bytes(memoryview(content)[start : start + _MOST_AT_ONCE])

    def receive(self, size: int) -> bytes:
        """What one call of `send` sent, given its size. Raises EOFError if the sender has gone."""
        content = b""
        while len(content) < size:
            content += self._pipe.recv_bytes()
        return content

    def ready(self, seconds: float) -> bool:
        return self._pipe.poll(seconds)

    def close(self) -> None:
        self._pipe.close()


class ProcessTree:
    """A process and all that it starts. What they print goes to this process's stderr.

    The worker joins its job object itself, by name. In a virtual environment the process that we
    start is only a launcher, and an inherited handle would stay open in it.
    """

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        name = f"kobench-{secrets.token_hex(16)}"
        self._job = _create_job(name)
        near_end, far_end = connection.Pipe()
        self.link = Link(near_end)
        with far_end:
            os.set_handle_inheritable(far_end.fileno(), True)
            self.process = subprocess.Popen(
                [*command, f"{far_end.fileno()},{name}"],
                stdin=subprocess.DEVNULL,
                stdout=_stderr(),
                stderr=_stderr(),
                env=environment,
                startupinfo=subprocess.STARTUPINFO(
                    lpAttributeList={"handle_list": [far_end.fileno()]}
                ),
                creationflags=subprocess.CREATE_NEW_PROCESS_GROUP,
            )

    def kill(self, *, busy: bool) -> None:
        """Call this once. No process can leave a job object, so `busy` makes no difference."""
        _kernel32.TerminateJobObject(self._job, 1)
        self.process.kill()  # It may not have joined yet.
        self.process.wait()
        # Until a process has gone, the files that it had open cannot be removed.
        deadline = time.monotonic() + _DYING_SECONDS
        while _count_members(self._job) and time.monotonic() < deadline:
            time.sleep(0.005)
        _kernel32.CloseHandle(self._job)


def _create_job(name: str) -> wintypes.HANDLE:
    job = wintypes.HANDLE(_checked(_kernel32.CreateJobObjectW(None, name)))
    limits = _Limits(
        flags=_JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | _JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
    )
    _checked(
        _kernel32.SetInformationJobObject(
            job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        )
    )
    return job


def _count_members(job: wintypes.HANDLE) -> int:
    accounts = _Accounts()
    _kernel32.QueryInformationJobObject(
        job, _BASIC_ACCOUNTING_INFORMATION, ctypes.byref(accounts), ctypes.sizeof(accounts), None
    )
    return int(accounts.active_processes)


def _stderr() -> int:
    """A program with no console, such as IDLE, has no stderr to hand on."""
    try:
        return 2 if msvcrt.get_osfhandle(2) > 0 else subprocess.DEVNULL
    except OSError:
        return subprocess.DEVNULL


def join_parent(argument: str) -> Link:
    """In the worker, join the parent's job object and open the link to the parent."""
    for each in (signal.SIGINT, signal.SIGBREAK):  # The console sends these to all its processes.
        signal.signal(each, signal.SIG_IGN)
    handle, name = argument.split(",")
    job = wintypes.HANDLE(_kernel32.OpenJobObjectW(_JOB_OBJECT_ASSIGN_PROCESS, False, name))
    if not job:
        sys.exit(1)  # The parent has ended already.
    this_process = wintypes.HANDLE(_kernel32.GetCurrentProcess())
    _checked(_kernel32.AssignProcessToJobObject(job, this_process))
    _kernel32.CloseHandle(job)
    os.set_handle_inheritable(int(handle), False)
    return Link(connection.PipeConnection(int(handle)))


def describe_crash(code: int) -> str | None:
    """The cause of a crash, from a process's exit code. None if the process chose to exit."""
    if code >> 28 != 0xC:  # The status codes of errors start with this digit.
        return None
    return f"{_CRASHES.get(code, 'Unhandled exception')} (0x{code:08X})"
