"""Running jobs side by side, through the cache, on whichever backend was chosen."""

import pickle
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from functools import partial
from typing import Protocol, Self, TypeVar, cast, runtime_checkable

from kobench._base.log import log
from kobench._base.resources import Resources
from kobench._base.store import as_bytes, digest
from kobench._base.threads import ThreadPool
from kobench._execute.cache import Cache
from kobench._execute.inline import InlineBackend
from kobench._execute.job import Done, Job
from kobench._execute.local import LocalBackend
from kobench._plugins.reference import PartRef

T = TypeVar("T")

# A result is not worth keeping if it is large, and was made faster than a disk would store it.
_LARGE_BYTES = 256_000
_DISK_BYTES_PER_SECOND = 100e6
# A bulk result that is small, or was made slowly, outlasts its run, for `compare` to use.
_SMALL_BYTES = 32_000
_DEAR_BYTES_PER_SECOND = 2e6


class Backend(Protocol):
    """Where jobs run. `call` blocks, and is called from up to `slots` threads at once."""

    slots: int

    def call(self, payload: bytes, timeout: float | None, isolated: bool) -> bytes: ...

    def close(self) -> None: ...


@runtime_checkable
class Remote(Protocol):
    """A backend whose workers are on other machines."""

    def compute(
        self, function: Callable[..., T], shared: Sequence[object], args: Sequence[object]
    ) -> T: ...


class Executor:
    """Leaving the `with` block, by Ctrl-C too, kills every worker.

    `run` names the work as a whole, so that it can resume if that block ends early. With
    `inline`, jobs run in this process: that is only for parts that are built in.
    """

    def __init__(
        self, resources: Resources, run: str | None = None, *, inline: bool = False
    ) -> None:
        self._timeout = resources.timeout
        self.has_compiled = False
        self.cache = Cache(resources.cache, run)
        self._backend: Backend
        try:
            if resources.scheduler:
                from kobench._execute.cluster import ClusterBackend

                self._backend = ClusterBackend(resources.scheduler, resources)
            else:
                backend = InlineBackend if inline else LocalBackend
                self._backend = backend(resources.cores, self._announce_compiling)
        except BaseException:
            self.cache.close(finished=False)
            raise
        self.slots = self._backend.slots
        self._threads = ThreadPool(self.slots)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._backend.close()
        self._threads.shutdown()
        self.cache.close(finished=failure is None)

    def map(self, jobs: Iterable[Job[T]], each: Callable[[], None] = lambda: None) -> list[Done[T]]:
        """The results in order. The first failure is raised, and jobs not yet begun are dropped."""
        return list(self.stream(jobs, each))

    def stream(
        self, jobs: Iterable[Job[T]], each: Callable[[], None] = lambda: None
    ) -> Iterator[Done[T]]:
        """As `map`, but no result is held once it has been handed on."""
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

        return self._threads.map(attempt, jobs)

    def submit(self, job: Job[T]) -> Future[Done[T]]:
        return self._threads.submit(self._run, job)

    def run(self, job: Job[T]) -> T:
        return self.submit(job).result().value

    def here(self, function: Callable[[], T]) -> Future[T]:
        """Call `function` in this process, taking up one of the slots meanwhile."""
        return self._threads.submit(function)

    def compute(self, function: Callable[..., T], shared: Sequence[object], *args: object) -> T:
        """`function(shared, *args)`, for kobench's own code, which needs no process of its own.

        On one machine a thread does it, which spares copying its arguments. On a cluster a worker
        does, and each of the `shared` objects is sent only once.
        """
        if isinstance(self._backend, Remote):
            return self.here(partial(self._backend.compute, function, shared, args)).result()
        return self.here(partial(function, shared, *args)).result()

    def remember(self, parts: Sequence[PartRef], inputs: object, make: Callable[[], T]) -> T:
        """What `make` returns, from the cache if `parts` have had these `inputs` before."""
        key = self.cache.key(as_bytes((parts, inputs)), parts)
        if kept := self.cache.get(key, parts):
            return cast(T, pickle.loads(kept))
        value = make()
        self.cache.put(key, pickle.dumps(value))
        return value

    def _run(self, job: Job[T]) -> Done[T]:
        payload = as_bytes(job)
        recipe = digest(payload) if self.cache.enabled else ""
        lasting = self.cache.key(recipe, job.parts)
        passing = self.cache.key(recipe, job.parts, bulk=True) if job.bulk else lasting
        kept = self.cache.get(lasting, job.parts)
        if not kept and passing != lasting:
            kept = self.cache.get(passing, job.parts)
        timeout = None if job.self_limiting else self._timeout
        answer = kept or self._backend.call(payload, timeout, job.isolated)
        done: Done[T] = pickle.loads(answer)
        if not kept and len(answer) < max(_LARGE_BYTES, done.seconds * _DISK_BYTES_PER_SECOND):
            dear = len(answer) < _SMALL_BYTES + done.seconds * _DEAR_BYTES_PER_SECOND
            self.cache.put(lasting if dear else passing, answer)
        return done

    def _announce_compiling(self) -> None:
        if not self.has_compiled:
            self.has_compiled = True
            log.info("Compiling kernels for this machine; later runs reuse them.")
