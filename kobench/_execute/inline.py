"""Running kobench's own simulations in this process, where a worker would only start slowly."""

import pickle
import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future

from kobench._execute.compiling import listening
from kobench._execute.job import Done


class InlineBackend:
    """Kernels release the GIL, so threads fill the cores. One cannot be killed, but only left."""

    def __init__(self, slots: int, compiling: Callable[[], None]) -> None:
        self.slots = slots
        self._closed = threading.Event()
        self._listening = listening("numba:compile", compiling)
        self._listening.__enter__()

    def call(self, payload: bytes, timeout: float | None, isolated: bool) -> bytes:
        answer: Future[bytes] = Future()
        thread = threading.Thread(target=_attempt, args=(payload, answer), daemon=True)
        thread.start()
        while thread.is_alive():
            if self._closed.is_set():
                raise CancelledError
            thread.join(0.05)
        return answer.result()

    def close(self) -> None:
        self._closed.set()
        self._listening.__exit__(None, None, None)


def _attempt(payload: bytes, answer: Future[bytes]) -> None:
    try:
        job, start = pickle.loads(payload), time.perf_counter()
        value = job.function(*(each.resolve() for each in job.parts), *job.args)
        answer.set_result(pickle.dumps(Done(value, time.perf_counter() - start), 5))
    except BaseException as error:
        answer.set_exception(error)
