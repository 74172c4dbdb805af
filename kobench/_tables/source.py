"""A file as a reader gets it."""

import contextlib
import functools
import os
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

from kobench._base.errors import InputError, listing
from kobench._tables.advice import AmbiguousError
from kobench._tables.archive import Archive
from kobench._tables.delimited import from_text
from kobench._tables.records import from_records, from_rows, holds_records
from kobench._tables.table import Table
from kobench._tables.text import decode, read_bytes
from kobench._tables.workbook import from_workbook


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
        self.data = self._read()
        self._encoding, self._sheet = encoding, sheet
        self._tables: dict[tuple[bool, str | None], Table] = {}
        self._last_table: Table | None = None

    @functools.cached_property
    def text(self) -> str:
        """The decoded text, with `\\n` for every line end.

        Of a zip archive it is that of its only file. It is empty for a workbook, or several files.
        """
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):
            raise self.error("an old or encrypted Excel file; save it as .xlsx or CSV")
        if self._archive is None:
            return decode(self.data, self.path, self._encoding)
        files = self._archive.files
        return (
            decode(self._archive.read(*files), self.path, self._encoding) if len(files) == 1 else ""
        )

    def member(self, name: str) -> str | None:
        """The text of the file called `name`, in any folder, if this is a zip archive with one."""
        if self._archive is None:
            return None
        found = [each for each in self._archive.files if PurePosixPath(each).name == name]
        if len(found) > 1:
            raise self.error(f"it holds several of {name}; unpack it, and give one")
        return decode(self._archive.read(*found), self.path, self._encoding) if found else None

    def table(self, *, split_spaces: bool = True, separator: str | None = None) -> Table:
        """The `rows`, each with its `line` and `cells`; or only their `head`, or a `stream()`.

        Unless it is given, the separator is found from the content. A JSON list of records is a
        table too, with its keys as the first row. If a line that starts like a comment may be a
        row, kobench warns the user, so a reader need not.
        """
        key = split_spaces, separator
        if key not in self._tables:
            self._tables[key] = self._table(*key)
        self._last_table = self._tables[key]
        return self._last_table

    def error(self, cause: str, line: int | None = None) -> InputError:
        """An error to raise, which names the file and the line."""
        place = "" if line is None else f", {'row' if self._is_workbook else 'line'} {line}"
        return InputError(f"{self.path}{place}: {cause}")

    def ambiguous(
        self, cause: str, readings: Mapping[str, Mapping[str, object]], line: int | None = None
    ) -> InputError:
        """An error to raise for a table that can be read in several ways.

        Args:
            cause: What is unclear.
            readings: For each way, what it means and the reader's options that choose it, as in
                `{"If the rows regulate": {"orientation": "rows"}}`.
            line: Where it shows.

        Returns:
            An error that shows the first rows, and each way as flags or as a line of a suite.
        """
        rows: list[list[str]] = []
        if not self.text[:1000].lstrip().startswith(("<", "{")) or holds_records(self.text):
            with contextlib.suppress(InputError):
                rows = self.table().top()
        return AmbiguousError(str(self.error(cause, line)), rows, readings)

    def _read(self) -> bytes:
        return read_bytes(self.path)

    def _table(self, split_spaces: bool, separator: str | None) -> Table:
        if self._is_workbook:
            return from_workbook(self.data, self.path, self.error, self._sheet)
        if self._archive and len(self._archive.files) > 1:
            files = listing(self._archive.files, 3)
            raise self.error(f"a zip archive of several files ({files}); unpack it, and give one")
        if holds_records(self.text):
            return from_records(self.text, self.error)
        if listed := from_rows(self.text, self.error):
            return listed
        return from_text(self.text, self.error, split_spaces=split_spaces, separator=separator)

    @functools.cached_property
    def _archive(self) -> Archive | None:
        return Archive(self.data, self.path) if self.data.startswith(b"PK\x03\x04") else None

    @property
    def _is_workbook(self) -> bool:
        return self._archive is not None and self._archive.is_workbook


@contextlib.contextmanager
def warnings_of_table(source: Source) -> Iterator[list[str]]:
    """Collects the warnings of the last table that is asked for inside, if any is."""
    warnings: list[str] = []
    source._last_table = None
    yield warnings
    if source._last_table is not None:
        warnings += source._last_table.warnings
