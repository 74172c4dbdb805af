"""What `run` and `sweep` share: working through a suite's items, each of which may fail alone."""

import contextlib
import datetime
import importlib.metadata
import platform
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from kobench._base.errors import InputError, PluginError, ResourceError, within
from kobench._base.log import Progress, log
from kobench._base.resources import Resources
from kobench._base.store import digest
from kobench._base.system import machine
from kobench._execute.executor import Executor
from kobench._formats.results import RunRecord
from kobench._formats.suite import Sampling
from kobench._plugins.origins import library_versions
from kobench._plugins.registry import Registered, Registry


class Session:
    def __init__(self, failures: list[str], progress: Progress) -> None:
        self.failures = failures
        self._progress = progress
        self._refusals: list[str] = []
        self._lock = threading.Lock()
        self._items, self._finished, self._worked, self._doing = 1, 0, 0.0, ""

    def expect(self, items: int) -> None:
        self._items = max(items, 1)

    def advance(self, share: float) -> None:
        """Note that this share of some item is done."""
        with self._lock:
            self._worked = max(self._worked + share, self._finished)
            self._progress(min(self._worked / self._items, 1.0), self._doing)

    def fail(self, message: str) -> None:
        self.failures.append(message)
        log.error(message)

    @contextlib.contextmanager
    def checking(self, place: str) -> Iterator[None]:
        """Before the work: bad input ends everything, but a failing plugin costs only its item."""
        try:
            with within(place):
                yield
        except PluginError as error:
            self.fail(f"{place}: {error}")

    @contextlib.contextmanager
    def working(self, what: str, name: str) -> Iterator[None]:
        """During the work, bad input too costs only its item, and is raised by `finish`."""
        self._doing = name
        self.advance(0)
        try:
            with self.checking(f"{what} {name!r}"):
                yield
        except ResourceError:
            raise
        except InputError as error:
            self._refusals.append(str(error))
        self._finished += 1
        self.advance(0)

    def raise_failures(self) -> None:
        """Raise if a plugin failed. This is for commands whose result cannot list failures."""
        if self.failures:
            raise PluginError("a plugin failed, so the result is incomplete")

    def finish(self, written: int, folder: Path) -> None:
        if self._refusals:
            others = [f"The other results are in {folder}"] if written else []
            raise InputError("\n".join(self._refusals + others))


def identity(items: Iterable[Sampling]) -> str:
    """Stands for scenarios or sweeps with just these settings."""
    return digest(*(repr(each.model_dump()) for each in items))


def run_record(
    resources: Resources, registry: Registry, parts: Iterable[Registered], executor: Executor
) -> RunRecord:
    versions = {"kobench": importlib.metadata.version("kobench")}
    versions |= {each.origin.package: registry.version(each.origin) for each in parts}
    where = "a Dask cluster" if resources.scheduler else f"{resources.cores} jobs"
    return RunRecord(
        date=datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        machine=f"{machine.description()}, {where}",
        versions=versions | {"python": platform.python_version()} | library_versions(),
        resumed=sorted(executor.cache.taken_over) or None,
    )
