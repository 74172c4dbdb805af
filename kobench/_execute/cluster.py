"""Sending jobs to dask.distributed.

Dask cannot stop a task, so each of its threads hands its jobs on to a local worker process, which
can be killed. Crashes and time-outs therefore look the same as on one machine. Each run has
processes of its own, so that none inherits what a plugin read when it was imported for another.
"""

import collections
import contextlib
import logging
import pickle
import secrets
import socket
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any, TypeVar, cast

from kobench._base.errors import InputError, KobenchError, ResourceError, describe
from kobench._base.fingerprint import core_digest
from kobench._base.log import log
from kobench._base.resources import Resources
from kobench._execute.local import LocalBackend
from kobench._plugins.origins import library_versions

T = TypeVar("T")

CONNECT_SECONDS = 10
MIN_PATIENCE_SECONDS = 60.0
IDLE_RUNS = 4  # A run that is killed cannot tidy up, so a worker ends the idle ones beyond these.


class ClusterBackend:
    def __init__(self, address: str, resources: Resources) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: install kobench with [dask]") from None
        try:
            self._client = distributed.Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        self._address = address
        self._patience = max(resources.timeout, MIN_PATIENCE_SECONDS)
        self._resumes = resources.cache
        self._closed = False
        self._sent: dict[int, Any] = {}
        self._sending = threading.Lock()
        self._run = secrets.token_hex(8)
        try:
            with self._explaining_failures():
                # Spare slots keep the workers fed, and make use of those that join later.
                self.slots = max(16, 2 * self._wait_for_threads())
        except BaseException:
            self.close()
            raise

    def call(self, payload: bytes, timeout: float | None, isolated: bool) -> bytes:
        with self._explaining_failures():
            return self._answer(_call, self._run, payload, timeout, isolated)

    def compute(
        self, function: Callable[..., T], shared: Sequence[object], args: Sequence[object]
    ) -> T:
        with self._explaining_failures():
            try:
                sent = [*map(self._sent_once, shared), self._send((function, args))]
                return cast(T, pickle.loads(self._answer(_compute, *sent)))
            except Exception:
                # What was sent is lost with the worker that held it. Any other fault comes again.
                if self._closed or self._client.status != "running":
                    raise
        return function(shared, *args)

    def _send(self, value: object) -> Any:
        return self._client.scatter(pickle.dumps(value, 5), hash=False)

    def _sent_once(self, value: object) -> Any:
        """The cluster keeps it for as long as this process does."""
        with self._sending:
            if id(value) not in self._sent:
                self._sent[id(value)] = self._send(value)
                weakref.finalize(value, self._sent.pop, id(value), None)
            return self._sent[id(value)]

    def _answer(self, function: Callable[..., bytes], *args: object) -> bytes:
        future = self._client.submit(_checked, _software(), function, *args, pure=False)
        while True:
            try:
                answer: bytes | KobenchError = future.result(timeout=2)
                break
            except TimeoutError:
                self._wait_for_threads()
        future.release()  # After a time-out, its traceback would keep the answer on the cluster.
        if isinstance(answer, KobenchError):
            raise answer
        return answer

    def close(self) -> None:
        self._closed = True
        with contextlib.suppress(Exception):  # A cluster that has failed has nothing to tidy.
            if self._client.status == "running":
                self._client.run(
                    _end_run, self._run, on_error="ignore", callback_timeout=CONNECT_SECONDS
                )
        with contextlib.suppress(Exception):
            self._client.close()

    @contextlib.contextmanager
    def _explaining_failures(self) -> Iterator[None]:
        try:
            yield
        except KobenchError:
            raise
        except Exception as error:
            if self._closed:
                raise CancelledError from None
            cause = f"the cluster at {self._address} failed: {describe(error)}"
            if self._has_lost_scheduler(error):
                cause = f"the Dask scheduler at {self._address} went away during the run"
            remedy = "Finished work is kept: run the same command again, and it resumes"
            if not self._resumes:
                remedy = "Without --no-cache, a rerun resumes where such a run stopped"
            raise ResourceError(f"{cause.rstrip('.')}. {remedy}.") from error

    def _has_lost_scheduler(self, error: Exception) -> bool:
        """Dask reports this in one of three ways, depending on which part of it notices first."""
        from distributed.comm import CommClosedError

        return (
            self._client.status != "running"
            or isinstance(error, CommClosedError)
            or getattr(error, "reason", None) == "scheduler-connection-lost"
        )

    def _wait_for_threads(self) -> int:
        deadline, announced = time.monotonic() + self._patience, False
        while not (threads := sum(self._client.nthreads().values())):
            if time.monotonic() > deadline:
                raise ResourceError(f"no worker joined {self._address} in {self._patience:g} s")
            if not announced:
                log.info(f"Waiting for a worker to join {self._address}")
                announced = True
            time.sleep(0.5)
        return int(threads)


def _software() -> dict[str, Any]:
    return {"kobench": f"build {core_digest()[:12]}", **library_versions()}


def _checked(
    expected: dict[str, str], function: Callable[..., bytes], *args: object
) -> bytes | KobenchError:
    """Runs on a Dask worker. Errors are returned, since they are answers and not Dask's concern."""
    for name, version in _software().items():
        if version != expected.get(name):
            where = f"on the worker {socket.gethostname()}"
            return ResourceError(f"{name} is {version} {where}, but {expected.get(name)} here")
    try:
        return function(*args)
    except KobenchError as error:
        return error


def _call(run: str, payload: bytes, timeout: float | None, isolated: bool) -> bytes:
    with _backend(run) as backend:
        return backend.call(payload, timeout, isolated)


def _compute(*sent: bytes) -> bytes:
    *shared, (function, args) = map(pickle.loads, sent)
    return pickle.dumps(function(shared, *args), 5)


_backends: dict[str, LocalBackend] = {}  # By run, the least recently used first.
_calls: collections.Counter[str] = collections.Counter()
_lock = threading.Lock()


@contextlib.contextmanager
def _backend(run: str) -> Iterator[LocalBackend]:
    with _lock:
        backend = _backends.pop(run) if run in _backends else LocalBackend(1, lambda: None)
        _backends[run] = backend
        _calls[run] += 1
        for idle in [each for each in _backends if not _calls[each]][:-IDLE_RUNS]:
            _backends.pop(idle).close()
    try:
        yield backend
    finally:
        with _lock:
            _calls[run] -= 1


def _end_run(run: str) -> None:
    with _lock:
        if run in _backends:
            _backends.pop(run).close()
