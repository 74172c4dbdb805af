"""Sending jobs to dask.distributed.

Dask cannot stop a task, so each of its threads hands its jobs on to a local worker process, which
can be killed. Crashes and time-outs therefore look the same as on one machine.
"""

import functools
import logging
import socket
import time
from concurrent.futures import CancelledError
from typing import Any

from kobench._base.errors import InputError, KobenchError, ResourceError, describe
from kobench._base.fingerprint import core_digest
from kobench._base.log import log
from kobench._execute.local import LocalBackend
from kobench._plugins.origins import library_versions

CONNECT_SECONDS = 10
MIN_PATIENCE_SECONDS = 60.0


class ClusterBackend:
    def __init__(self, address: str, timeout: float) -> None:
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
        logging.getLogger("distributed.client").setLevel(logging.ERROR)
        self._address = address
        self._patience = max(timeout, MIN_PATIENCE_SECONDS)
        self._closed = False
        try:
            # Spare slots keep the workers fed, and make use of those that join later.
            self.slots = max(16, 2 * self._wait_for_threads())
        except BaseException:
            self.close()
            raise

    def call(self, payload: bytes, timeout: float | None) -> bytes:
        try:
            future = self._client.submit(_call, payload, timeout, _software(), pure=False)
            while True:
                try:
                    answer: bytes | KobenchError = future.result(timeout=2)
                    break
                except TimeoutError:
                    self._wait_for_threads()
        except KobenchError:
            raise
        except Exception as error:
            if self._closed:
                raise CancelledError from None
            raise ResourceError(
                f"the cluster at {self._address} failed: {describe(error)}"
            ) from error
        if isinstance(answer, KobenchError):
            raise answer
        return answer

    def close(self) -> None:
        self._closed = True
        self._client.close()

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


def _call(payload: bytes, timeout: float | None, expected: dict[str, str]) -> bytes | KobenchError:
    """Runs on a Dask worker. Errors are returned, since they are answers and not Dask's concern."""
    for name, version in _software().items():
        if version != expected.get(name):
            where = f"on the worker {socket.gethostname()}"
            return ResourceError(f"{name} is {version} {where}, but {expected.get(name)} here")
    try:
        return _backend().call(payload, timeout)
    except KobenchError as error:
        return error


@functools.cache
def _backend() -> LocalBackend:
    return LocalBackend(slots=1, compiling=lambda: None)
