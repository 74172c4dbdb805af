"""Writing files so that a reader sees the old content or the new, never a part."""

import contextlib
import os
import secrets
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from kobench._base.errors import ResourceError, file_error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` in one step, if the block ends well."""
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextlib.contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """`replacing`, for a user's result: it reaches the disk first, and a failure is explained."""
    try:
        with replacing(path) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise ResourceError(file_error(path, "write", error)) from error


def write(path: Path, content: str | bytes) -> None:
    with writing(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def prepare_folder(folder: Path) -> None:
    """Make `folder` and prove that it takes files, before any work depends on that."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"\n")
    except OSError as error:
        raise file_error(folder, "write to this folder", error) from error


def is_free(path: Path, is_ours: Callable[[bytes], bool]) -> bool:
    """Whether `path` may be written: nothing is there, or a file whose first bytes are ours."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        return is_ours(file.read(4096))
    return True
