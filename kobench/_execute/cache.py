"""Which results are kept, and for how long.

A result *lasts* if kobench can tell when it is out of date: all its parts are built in, or declare
what they depend on. Any other may rest on a file or a variable that has since changed. That is kept
only until its run ends, so that a run that was cut short can resume. So are quick raw scores.
"""

import contextlib
import errno
import secrets
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from kobench._base.errors import ResourceError
from kobench._base.fingerprint import core_digest
from kobench._base.log import log
from kobench._base.store import digest, result_store, unfinished_store
from kobench._plugins.origins import InMemory, library_versions
from kobench._plugins.reference import PartRef

if TYPE_CHECKING:
    from filelock import BaseFileLock


class Cache:
    """`run` names the run in hand. Without it, nothing is kept for resuming.

    Attributes:
        taken_over: The parts whose results came from an unfinished run, and cannot be vouched for.
    """

    def __init__(self, enabled: bool, run: str | None = None) -> None:
        self.taken_over: set[str] = set()
        self._store = result_store() if enabled else None
        self._software = _software() if enabled else ""
        self._temporary: set[str] = set()
        self._lock = threading.Lock()
        self._mark = _Mark.claim(run, create=enabled) if run else None
        if self._mark and not enabled:  # To run without the cache is to start afresh.
            self._mark.release(finished=True)
            self._mark = None

    @property
    def enabled(self) -> bool:
        return self._store is not None

    def key(
        self, recipe: str | bytes, parts: Sequence[PartRef], *, bulk: bool = False
    ) -> str | None:
        """Where to keep what `parts` make of `recipe`, if anywhere."""
        if not self._store or any(isinstance(part.origin, InMemory) for part in parts):
            return None
        if not bulk and all(part.vouched for part in parts):
            return digest(self._software, recipe)
        if not self._mark:
            return None
        key = digest(self._mark.token, self._software, recipe)
        self._temporary.add(key)
        return key

    def get(self, key: str | None, parts: Sequence[PartRef]) -> bytes | None:
        store = self._store
        value = store.get(key) if store and key else None
        if value and self._mark and self._mark.inherited:
            self._announce([part for part in parts if not part.vouched])
        return value

    def put(self, key: str | None, value: bytes) -> None:
        if not key or not (store := self._store):
            return
        try:
            store.put(key, value)
        except OSError as error:
            what = f"cannot write to the cache in {store.folder}: {error.strerror}"
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                remedy = "Free some space, run `kobench cache clear`, or use --no-cache"
                raise ResourceError(f"{what}. {remedy}.") from error
            with self._lock:
                if self._store:
                    self._store = None
                    log.warning(f"{what}. Going on without it.")

    def close(self, *, finished: bool) -> None:
        if self._mark:
            self._mark.release(finished=finished)
        if self._store:
            for key in self._temporary if finished else ():
                self._store.discard(key)
            self._store.trim()

    def _announce(self, parts: Sequence[PartRef]) -> None:
        with self._lock:
            for name in sorted(set(map(str, parts)) - self.taken_over):
                self.taken_over.add(name)
                log.warning(
                    f"resuming an unfinished run, with its results for {name}. If anything that "
                    "this reads has changed since, start afresh with --no-cache"
                )


def _software() -> str:
    return digest(core_digest(), repr(library_versions()), sys.version)


class _Mark:
    """A file that exists for as long as a run is unfinished, and a lock held while it is under way.

    The file holds a random token, without which the run's temporary results cannot be found. The
    lock is a second, empty file. The system releases it when the process ends, however that ends.
    """

    def __init__(self, path: Path, lock: "BaseFileLock") -> None:
        self._path, self._lock = path, lock
        self.token = path.read_bytes() if path.exists() else b""
        self.inherited = bool(self.token)
        if not self.inherited:
            self.token = secrets.token_hex(16).encode()
            path.write_bytes(self.token)

    @classmethod
    def claim(cls, run: str, *, create: bool) -> "_Mark | None":
        """None if the same run is under way elsewhere: its plugins may be reading other data."""
        store = unfinished_store()
        path = store.path(run)
        # A cluster's file system may have no locks, and filelock then raises NotImplementedError.
        with contextlib.suppress(OSError, NotImplementedError), contextlib.ExitStack() as undo:
            if not create and not path.exists():
                return None
            from filelock import FileLock

            path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            lock = FileLock(store.path(digest(run, "lock")), timeout=0, thread_local=False)
            lock.acquire()
            undo.callback(lock.release)
            mark = cls(path, lock)
            undo.pop_all()
            return mark
        return None

    def release(self, *, finished: bool) -> None:
        if finished:
            with contextlib.suppress(OSError):
                self._path.write_bytes(b"")  # On Windows a file that is open cannot be removed.
                self._path.unlink()
        self._lock.release()
