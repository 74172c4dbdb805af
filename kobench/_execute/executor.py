"""Running jobs side by side, through the cache, on whichever backend was chosen."""

import errno
import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Protocol, Self, TypeVar

from kobench._base.errors import ResourceError
from kobench._base.fingerprint import core_digest
from kobench._base.log import log
from kobench._base.resources import Resources
from kobench._base.store import digest, result_store
from kobench._execute.job import Done, Job
from kobench._execute.local import LocalBackend
from kobench._plugins.origins import library_versions

T = TypeVar("T")

# A result is not worth keeping if it is large, and was made faster than a disk would store it.
_LARGE_BYTES = 256_000
_DISK_BYTES_PER_SECOND = 100e6


class Backend(Protocol):
    """Where jobs run. `call` blocks, and is called from up to `slots` threads at once."""

    slots: int

    def call(self, payload: bytes, timeout: float | None) -> bytes: ...

    def close(self) -> None: ...


class Executor:
    """Leaving the `with` block, by Ctrl-C too, kills every worker."""

    def __init__(self, resources: Resources) -> None:
        self._timeout = resources.timeout
        self._store = result_store() if resources.cache else None
        self._software = digest(core_digest(), repr(library_versions()), sys.version)
        self._announced = False
        self._backend: Backend
        if resources.scheduler:
            from kobench._execute.cluster import ClusterBackend

            self._backend = ClusterBackend(resources.scheduler, resources.timeout)
        else:
            self._backend = LocalBackend(resources.cores, self._announce_compiling)
        self.slots = self._backend.slots
        self._threads = ThreadPoolExecutor(self.slots)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._backend.close()
        self._threads.shutdown()
        if self._store:
            self._store.trim()

    def map(self, jobs: Iterable[Job[T]], each: Callable[[], None] = lambda: None) -> list[Done[T]]:
        """The results in order. The first failure is raised, and jobs not yet begun are dropped."""
        failed = threading.Event()

        def attempt(job: Job[T]) -> Done[T]:
            if failed.is_set():
                raise CancelledError
            try:
                done = self._run(job)
            except BaseException:
                failed.set()
                raise
            each()
            return done

        futures = [self._threads.submit(attempt, job) for job in jobs]
        return [future.result() for future in futures]

    def submit(self, job: Job[T]) -> Future[Done[T]]:
        return self._threads.submit(self._run, job)

    def run(self, job: Job[T]) -> T:
        return self.submit(job).result().value

    def here(self, function: Callable[[], T]) -> T:
        """Call `function` in this process, taking up one of the slots meanwhile."""
        return self._threads.submit(function).result()

    def _run(self, job: Job[T]) -> Done[T]:
        payload = job.to_bytes()
        store = self._store if job.cacheable else None
        key = digest(self._software, payload) if store else ""
        kept = store.get(key) if store else None
        answer = kept or self._backend.call(payload, None if job.self_limiting else self._timeout)
        done: Done[T] = pickle.loads(answer)
        worth_keeping = len(answer) < max(_LARGE_BYTES, done.seconds * _DISK_BYTES_PER_SECOND)
        if store and not kept and worth_keeping:
            try:
                store.put(key, answer)
            except OSError as error:
                self._cache_failed(f"cannot write to the cache in {store.folder}", error)
        return done

    def _cache_failed(self, what: str, error: OSError) -> None:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "Free some space, run `kobench cache clear`, or use --no-cache"
            raise ResourceError(f"{what}: {error.strerror}. {remedy}.") from error
        if self._store:
            self._store = None
            log.warning(f"{what}: {error.strerror}. Going on without it.")

    def _announce_compiling(self) -> None:
        if not self._announced:
            self._announced = True
            log.info("Compiling kernels for this machine; later runs reuse them.")
