"""When a folder's results were last computed again and found to be the same.

Such a run leaves the files alone, so their dates cannot tell `kobench show` that it was the latest.
The time is kept in the cache, so that nothing changes in the user's folder.
"""

import contextlib
from pathlib import Path

from kobench._base.store import cache_folder, digest


def note(folder: Path) -> None:
    with contextlib.suppress(OSError):
        _marker(folder).parent.mkdir(parents=True, exist_ok=True)
        _marker(folder).touch()


def last_time(folder: Path) -> float | None:
    """In seconds since the epoch, or None if there has been no such run."""
    try:
        return _marker(folder).stat().st_mtime
    except OSError:
        return None


def _marker(folder: Path) -> Path:
    return cache_folder() / "reruns" / digest(str(folder.resolve()))[:32]
