"""A size-bounded folder of checksummed values, which any number of processes may share.

Each value is one file, put in place atomically, so there are no locks and a killed writer leaves
no damage. Whatever is missing or fails its checksum is a miss.
"""

import contextlib
import hashlib
import io
import os
import pickle
import re
import threading
import zlib
from pathlib import Path

import platformdirs

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.system import paths

DEFAULT_MEGABYTES = 2000
COMPILED_MEGABYTES = 200

# The folder may be one that the user chose, so only files named like ours are ever deleted.
_OUR_FILE = re.compile(r"[0-9a-f]{64}\.kobench|\.[0-9a-f]{16}\.tmp")


def digest(*parts: str | bytes) -> str:
    """A key that changes whenever any of `parts` does."""
    state = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="backslashreplace") if isinstance(part, str) else part
        state.update(len(data).to_bytes(8, "little"))
        state.update(data)
    return state.hexdigest()


def as_bytes(value: object) -> bytes:
    """Pickled without a memo, so that equal values have equal bytes."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, protocol=4)
    pickler.fast = True
    pickler.dump(value)
    return buffer.getvalue()


class Store:
    """Values by key; the least recently used go when they outgrow `capacity` bytes."""

    def __init__(self, folder: Path, capacity: int) -> None:
        self.folder = folder
        self.capacity = capacity
        self._home = paths.unlimited(folder)
        self._unchecked_bytes = 0
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        path = self.path(key)
        try:
            with path.open("rb", buffering=0) as file:
                checksum, value = file.read(4), file.read()
        except OSError:
            return None
        if checksum != _checksum(key, value):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)
        return value

    def put(self, key: str, value: bytes) -> None:
        """Keep `value`. Raises OSError if the disk refuses it."""
        self._home.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Another process may clear the cache under this write, or be reading the same value from
        # its own file. This copy is then just not kept.
        with (
            contextlib.suppress(FileNotFoundError, paths.FileInUseError),
            files.replacing(self.path(key)) as file,
        ):
            file.writelines([_checksum(key, value), value])
        with self._lock:
            self._unchecked_bytes += len(value)
            if self._unchecked_bytes > self.capacity // 20:
                self._unchecked_bytes = 0
                self.trim()

    def discard(self, key: str) -> None:
        with contextlib.suppress(OSError):
            self.path(key).unlink()

    def size(self) -> int:
        return sum(size for _, size, _ in self._entries())

    def trim(self, capacity: int | None = None) -> None:
        """Delete the least recently used values until the rest fit."""
        room = self.capacity if capacity is None else capacity
        for _, size, path in sorted(self._entries(), reverse=True):
            room -= max(size, 1)
            if room < 0:
                with contextlib.suppress(OSError):
                    path.unlink()

    def path(self, key: str) -> Path:
        return self._home / f"{key}.kobench"

    def _entries(self) -> list[tuple[int, int, Path]]:
        entries = []
        with contextlib.suppress(OSError):
            for path in self._home.iterdir():
                if _OUR_FILE.fullmatch(path.name):
                    with contextlib.suppress(OSError):
                        status = path.stat()
                        entries.append((status.st_mtime_ns, status.st_size, path))
        return entries


def _checksum(key: str, value: bytes) -> bytes:
    return zlib.crc32(value, zlib.crc32(key.encode())).to_bytes(4, "little")


def cache_folder() -> Path:
    chosen = os.environ.get("KOBENCH_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("kobench")


def unfinished_store() -> Store:
    """One small file for each run that is under way, or was cut short."""
    return Store(cache_folder() / "unfinished", 0)


def result_store() -> Store:
    """Where finished chunks of work are kept."""
    megabytes = os.environ.get("KOBENCH_CACHE_MB") or str(DEFAULT_MEGABYTES)
    if not megabytes.isdecimal():
        raise InputError(f"KOBENCH_CACHE_MB is {megabytes!r}; give a whole number of megabytes")
    return Store(cache_folder() / "results", int(megabytes) * 10**6)


def code_store() -> Store:
    """Where compiled kernels are kept: never beside the source, which may be read-only."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = Path(chosen, "kobench") if chosen else platformdirs.user_cache_path("kobench")
    return Store(folder / "compiled", COMPILED_MEGABYTES * 10**6)


def clear_cache() -> None:
    """Delete the results and the compiled code that kobench has cached. Leaderboards stay.

    Examples:
        >>> kobench.clear_cache()
    """
    for store in (result_store(), unfinished_store(), code_store()):
        store.trim(0)
