"""Zip archives, which workbooks are too."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from kobench._base.errors import InputError, describe
from kobench._tables.text import MAX_BYTES

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)
_UNSUPPORTED = (RuntimeError, OverflowError)  # Encryption, and methods that Python lacks.


class Archive:
    """The `files` of an archive that unpacks within the limit, less those that macOS adds."""

    def __init__(self, data: bytes, path: Path) -> None:
        self._path = path
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE + _UNSUPPORTED as error:
            raise self._damaged(error) from error
        if sum(member.file_size for member in self._zip.infolist()) > MAX_BYTES:
            raise InputError(f"{path}: unpacks to more than the limit of {MAX_BYTES // 2**20} MiB")
        self.files = [
            name
            for name in self._zip.namelist()
            if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
        ]

    @property
    def is_workbook(self) -> bool:
        return "xl/workbook.xml" in self.files

    def read(self, name: str) -> bytes:
        member = self._zip.getinfo(name)
        # Python bounds what it inflates, but unpacks any other method's block whole.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{self._path}: {name} is packed in an unusual way; unpack it first")
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)
        except _DAMAGE + _UNSUPPORTED as error:
            raise self._damaged(error) from error

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"{self._path}: the archive or workbook is damaged: {describe(error)}")
