"""Worker processes on this machine, each of which may crash or be killed alone.

They are plain subprocesses and not a `multiprocessing` pool, so that they also start from an
unguarded script, from a notebook, and from inside a Dask worker, which is a daemon.
"""

import contextlib
import json
import math
import os
import pickle
import shutil
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from concurrent.futures import CancelledError

from kobench._base.errors import PluginError, PluginTimeoutError
from kobench._base.last_words import LastWords
from kobench._base.system.processes import ProcessTree, describe_crash
from kobench._execute.channel import Channel, Message

# Starting, importing and compiling do not count against a time-out, up to this many seconds.
SETUP_SECONDS = 300.0

# Importing and compiling make many objects and little garbage, so collect rarely.
_PROGRAM = (
    "import gc, json, sys; gc.set_threshold(50_000); sys.path[:] = json.loads(sys.argv[1]); "
    "from kobench._execute.child import serve; serve(sys.argv[2])"
)
# One thread each: the workers fill the cores, and sums come out the same for any `--jobs`.
_ENVIRONMENT = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")
} | {"VECLIB_MAXIMUM_THREADS": "1", "PYTHONHASHSEED": "0"}


class _Worker:
    """A process that does jobs. The programs that a job starts are killed with it."""

    def __init__(self) -> None:
        path = json.dumps([str(entry) for entry in sys.path])
        command = [sys.executable, "-P", "-c", _PROGRAM, path]
        self._tree = ProcessTree(command, os.environ | _ENVIRONMENT)
        self._channel = Channel(self._tree.link)
        # Not in `kill`, which another thread may call while this one reads.
        weakref.finalize(self, self._tree.link.close).atexit = False
        self._killing = threading.Lock()
        self._busy = self._killed = self.spent = False
        self._last_words = LastWords()

    def call(
        self, payload: bytes, timeout: float | None, isolated: bool, compiling: Callable[[], None]
    ) -> bytes:
        self._busy, self._last_words = True, LastWords()
        try:
            self._channel.send(Message.ISOLATED_JOB if isolated else Message.JOB, payload)
            verdict, answer = self._wait(timeout or math.inf, compiling)
        except (EOFError, OSError):
            raise PluginError(self._cause_of_death() + self._last_words.text) from None
        self._busy = False
        if verdict == Message.FAILED:
            raise pickle.loads(answer)
        return answer

    def _wait(self, timeout: float, compiling: Callable[[], None]) -> tuple[Message, bytes]:
        left = {Message.RESUME: timeout, Message.PAUSE: timeout + SETUP_SECONDS}
        clock = Message.PAUSE
        while True:
            since = time.monotonic()
            ready = self._channel.ready(min(max(left[clock], 0), 1.0))
            left[clock] -= time.monotonic() - since
            if ready:
                message, content = self._channel.receive()
                if message == Message.COMPILING:
                    compiling()
                elif message == Message.SPENT:
                    self.spent = True
                elif message == Message.LAST_WORDS:
                    self._last_words = pickle.loads(content)
                elif message in left:
                    clock = message
                else:
                    return message, content
            elif self._tree.process.poll() is not None:
                raise EOFError  # A process that it started may hold the channel open.
            if left[clock] <= 0 and (not ready or message == Message.LAST_WORDS):
                cause = f"stopped after {timeout:g} s; --timeout allows more"
                raise PluginTimeoutError(cause + self._last_words.text)

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._tree.process.wait(5)
        self.kill()
        code = self._tree.process.returncode
        if crash := describe_crash(code):
            return f"crashed: {crash}"
        return f"ended its process with exit code {code}"

    def kill(self) -> None:
        with self._killing:
            if not self._killed:
                self._killed = True
                self._tree.kill(busy=self._busy)
                if self._last_words.folder:
                    shutil.rmtree(self._last_words.folder, ignore_errors=True)


class LocalBackend:
    """Gives each thread that calls it a worker process of its own."""

    def __init__(self, slots: int, compiling: Callable[[], None]) -> None:
        self.slots = slots
        self._compiling = compiling
        self._workers: dict[tuple[threading.Thread, bool], _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def call(self, payload: bytes, timeout: float | None, isolated: bool) -> bytes:
        owner = threading.current_thread(), isolated
        with self._lock:
            if self._closed:
                raise CancelledError
            if owner not in self._workers:
                self._workers[owner] = _Worker()
            worker = self._workers[owner]
        try:
            return worker.call(payload, timeout, isolated, self._compiling)
        except PluginError:
            worker.spent = True  # Whatever state a failing plugin left goes with its process.
            if self._closed:
                raise CancelledError from None
            raise
        finally:
            with self._lock:
                if worker.spent and not self._closed:
                    self._workers.pop(owner).kill()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            while self._workers:
                self._workers.popitem()[1].kill()
