"""Writing files so that a reader sees the old content or the new, never a part."""

import contextlib
import os
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

from kobench._base.errors import InputError, ResourceError, file_error
from kobench._base.system import paths


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` in one step, if the block ends well."""
    path = paths.unlimited(path)
    draft = _draft_in(path.parent)
    try:
        with draft.open("xb") as file:
            yield file
        paths.replace(draft, path)
    finally:
        _discard(draft)


def _draft_in(folder: Path) -> Path:
    return folder / f".{secrets.token_hex(8)}.tmp"


def _discard(draft: Path) -> None:
    with contextlib.suppress(OSError):
        draft.unlink()


@contextlib.contextmanager
def writing(path: Path) -> Iterator[BinaryIO]:
    """`replacing`, for a user's result: it reaches the disk first, and a failure is explained."""
    check_name(path)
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
    check_name(folder)
    # Not `tempfile`: on Windows, it tries name after name in a folder that refuses them all.
    trial = _draft_in(paths.unlimited(folder))
    try:
        trial.parent.mkdir(parents=True, exist_ok=True)
        trial.write_bytes(b"\n")
    except OSError as error:
        raise file_error(folder, "write to this folder", error) from error
    finally:
        _discard(trial)


def named(folder: Path, name: str, ending: str = "") -> Path:
    """The file in `folder` for something that a user has named, such as a scenario."""
    return folder / (paths.file_name(name) + ending)


def check_name(path: Path) -> None:
    """Refuse a path that this system would not take, or would take for a device."""
    if cause := paths.objection(path):
        raise InputError(f"{path}: cannot write: {cause}")


def remove(path: Path) -> None:
    """Remove an earlier result, if it is there. A failure is explained."""
    try:
        paths.remove(path)
    except OSError as error:
        raise ResourceError(file_error(path, "remove", error)) from error


def is_free(path: Path, is_ours: Callable[[bytes], bool]) -> bool:
    """Whether `path` may be written: nothing is there, or a file whose first bytes are ours."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        return is_ours(file.read(4096))
    return True
