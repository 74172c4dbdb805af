"""Worker processes on Linux and macOS: a process group each, and a socket to talk over."""

import contextlib
import os
import selectors
import signal
import socket
import subprocess
import sys
from collections.abc import Mapping, Sequence

assert sys.platform != "win32"

# A large buffer lets a job's arrays through in few steps. macOS refuses a size above its limit.
_BUFFER_SIZES = (2**22, 2**20, 2**18)
_MOST_AT_ONCE = 2**30  # macOS refuses to send or receive 2 GiB in one call.


class Link:
    """Unlike a `multiprocessing` connection, it takes a large message in one piece and one copy."""

    def __init__(self, end: socket.socket) -> None:
        for size in _BUFFER_SIZES:
            with contextlib.suppress(OSError):
                end.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, size)
                break
        end.setblocking(True)  # Whatever `socket.setdefaulttimeout` has been given.
        self._socket = end
        self._selector = selectors.DefaultSelector()
        self._selector.register(end, selectors.EVENT_READ)

    def send(self, content: bytes) -> None:
        for start in range(0, len(content), _MOST_AT_ONCE):
            self._socket.sendall(memoryview(content)[start : start + _MOST_AT_ONCE])

    def receive(self, size: int) -> bytes:
        """What one call of `send` sent, given its size. Raises EOFError if the sender has gone."""
        content = b""
        while missing := size - len(content):
            if not (more := self._socket.recv(min(missing, _MOST_AT_ONCE), socket.MSG_WAITALL)):
                raise EOFError
            content += more
        return content

    def ready(self, seconds: float) -> bool:
        return bool(self._selector.select(seconds))

    def close(self) -> None:
        self._selector.close()
        self._socket.close()


class ProcessTree:
    """A process and all that it starts. What they print goes to this process's stderr."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        near_end, far_end = socket.socketpair()
        self.link = Link(near_end)
        with far_end:
            self.process = subprocess.Popen(
                [*command, str(far_end.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=2,
                env=environment,
                pass_fds=[far_end.fileno()],
                start_new_session=True,
            )
        self._watchdog = _start_watchdog(self.process.pid)

    def kill(self, *, busy: bool) -> None:
        """Call this once. The children of a `busy` process are also sought outside its group."""
        if busy and self.process.poll() is None:
            _kill_descendants(self.process.pid)
        # macOS raises PermissionError for a group whose members have all ended.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        if self._watchdog:
            self._watchdog.kill()
            self._watchdog.communicate()
        self.process.wait()


def _start_watchdog(group: int) -> "subprocess.Popen[bytes] | None":
    """Start a shell that kills the process group once its stdin closes, as it does when we end.

    A thread in the worker could not do this while a hung plugin holds the GIL. Linux's parent-death
    signal would spare the worker's children, and macOS has no such signal.
    """
    try:
        return subprocess.Popen(
            ["/bin/sh", "-c", f"read line; kill -s KILL -- -{group}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # A signal to our own group must not end it first.
        )
    except FileNotFoundError:  # A container with no shell, whose processes all end together.
        return None


def _kill_descendants(pid: int) -> None:
    import psutil

    with contextlib.suppress(psutil.Error, OSError):
        parent = psutil.Process(pid)
        parent.suspend()  # Or it might answer that its child has died, or start another.
        for child in parent.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                child.kill()


def join_parent(argument: str) -> Link:
    """In the worker, open the link to the parent."""
    end = socket.socket(fileno=int(argument))
    end.set_inheritable(False)
    return Link(end)


def describe_crash(code: int) -> str | None:
    """The cause of a crash, from a process's exit code. None if the process chose to exit."""
    if code >= 0:
        return None
    try:
        cause = signal.Signals(-code)
    except ValueError:
        return f"signal {-code}"
    meaning = str(signal.strsignal(cause)).partition(":")[0]  # macOS adds the number, as ": 11".
    hint = ", perhaps for lack of memory" if cause == signal.SIGKILL else ""
    return f"{meaning} ({cause.name}){hint}"
