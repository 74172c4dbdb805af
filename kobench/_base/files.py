"""Writing files so that a reader sees the old content or the new, never a part."""

import os
import secrets
import tempfile
from pathlib import Path

from kobench._base.errors import file_error


def replace(path: Path, *pieces: bytes, durable: bool = False) -> None:
    """Put `pieces` in place of the file at `path`, in one step."""
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(pieces)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write(path: Path, content: str | bytes) -> None:
    """Write a result for the user. On failure, an earlier file of that name stays whole."""
    try:
        replace(path, content.encode() if isinstance(content, str) else content, durable=True)
    except OSError as error:
        raise file_error(path, "write", error) from error


def prepare_folder(folder: Path) -> None:
    """Make `folder` and prove that it takes files, before any work depends on that."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(b"\n")
    except OSError as error:
        raise file_error(folder, "write to this folder", error) from error
