"""A pool of threads whose results can be waited for without becoming deaf to Ctrl-C.

On Windows, Python cannot interrupt a wait for a lock, and `Future.result` is such a wait. With a
hung plugin, Ctrl-C would do nothing until its time-out. So these futures wait in short steps.
"""

import contextlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor  # noqa: TID251
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_STEP_SECONDS = 0.2


class _InterruptibleFuture(Future[T]):
    def result(self, timeout: float | None = None) -> T:
        while timeout is None and not self.done():
            with contextlib.suppress(TimeoutError):
                self.exception(_STEP_SECONDS)
        return super().result(timeout)


class ThreadPool(ThreadPoolExecutor):
    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future = super().submit(fn, *args, **kwargs)
        future.__class__ = _InterruptibleFuture  # The pool has no way to be told which to make.
        return future
