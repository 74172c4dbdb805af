"""A file as a reader gets it."""

import functools
import os
from pathlib import Path

from kobench._base.errors import InputError
from kobench._tables.table import Table, from_text, from_workbook
from kobench._tables.text import decode, read_bytes


class Source:
    """A file's content as bytes, as text, and as a table. gzip is unpacked on the way.

    Attributes:
        path: Where it is.
        suffix: Its ending in lower case, such as ".tsv", looking past ".gz".
        data: Its bytes.
    """

    def __init__(
        self, path: str | os.PathLike[str], *, encoding: str | None = None, sheet: str | None = None
    ) -> None:
        self.path = Path(path)
        self.suffix = Path(self.path.name.lower().removesuffix(".gz")).suffix
        self.data = read_bytes(self.path)
        self._encoding, self._sheet = encoding, sheet
        self._tables: dict[bool, Table] = {}

    @functools.cached_property
    def text(self) -> str:
        """The decoded text, with `\\n` for every line end. Empty for a workbook."""
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("an old or encrypted Excel file; save it as .xlsx or CSV")
        return "" if self._is_zip else decode(self.data, self.path, self._encoding)

    def table(self, *, split_spaces: bool = True) -> Table:
        """The rows, each with its `line` and `cells`. The separator is found from the content."""
        if split_spaces not in self._tables:
            self._tables[split_spaces] = (
                from_workbook(self.data, self.path, self._sheet)
                if self._is_zip
                else from_text(self.text, self.path, split_spaces=split_spaces)
            )
        return self._tables[split_spaces]

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error to raise, which names the file and the line."""
        place = "" if line is None else f", {'row' if self._is_zip else 'line'} {line}"
        return InputError(f"{self.path}{place}: {cause}")

    @property
    def _is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")
