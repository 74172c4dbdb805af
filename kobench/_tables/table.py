"""Rows of trimmed cells, from wherever they come."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from kobench._base.errors import InputError

HEAD_ROWS = 2000
HEAD_CELLS = 500_000
# A spreadsheet's #N/A is a cell, and starts no comment.
COMMENT = re.compile(r"\s*+\"?(#(?!N/A|NAME\?|REF!|VALUE!)|//|%)")

Records = Iterator[tuple[int, list[str]]]

_RULER = re.compile(r"(?=.*[-=_*]{3})[-=_*+:|\s]*+|```\w*")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table:
    """Trimmed cells, without comments, rulers, empty rows, or empty cells at the end of a row.

    Attributes:
        head: The first rows, enough to tell what the table holds: 2,000, or fewer if wide.
        layout: How the cells were told apart, in words.
        comment: The last comment above the rows, split like one: it may be the header.
    """

    def __init__(
        self,
        records: Callable[[], Records],
        error: Callable[[str, int], InputError],
        layout: str,
        comment: Row | None = None,
    ) -> None:
        self._records, self._error = records, error
        self.layout, self.comment = layout, comment
        head = _head(rest := records())
        self._is_short = next(rest, None) is None
        self._margin = min((_indent(cells) for _, cells in head), default=0)
        self.head = [Row(line, cells[self._margin :]) for line, cells in head]

    @functools.cached_property
    def rows(self) -> list[Row]:
        """Every row, held in memory."""
        return self.head if self._is_short else list(map(Row._make, self.stream()))

    def stream(self) -> Records:
        """The line and the cells of one row after another, for tables too large to hold."""
        return self._without_margin() if self._margin else self._records()

    def top(self) -> list[list[str]]:
        """The first rows to show a user, under the comment if that is as wide as one of them."""
        rows = [row.cells for row in self.head[:10]]
        if self.comment and len(self.comment.cells) in {len(row) for row in rows} - {1}:
            return [self.comment.cells, *rows]
        return rows

    def __getitem__(self, index: int) -> Any:
        """A table also unpacks, as `rows, layout, comment`."""
        return (self.rows, self.layout, self.comment)[index]

    def _without_margin(self) -> Records:
        for line, cells in self._records():
            if _indent(cells) < self._margin < len(cells):
                raise self._error("this row starts further left than those above", line)
            yield line, cells[self._margin :] or cells


def _head(records: Records) -> list[tuple[int, list[str]]]:
    head, cells = [], 0
    for record in itertools.islice(records, HEAD_ROWS):
        head.append(record)
        if (cells := cells + len(record[1])) > HEAD_CELLS:
            break
    return head


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).replace("\u00a0", " ")
    return cell.strip()


def tidy(
    records: Iterable[tuple[int, list[str]]], trim: Callable[[str], str] | None = clean
) -> Records:
    """The records that say something, trimmed."""
    for line, untrimmed in records:
        cells = [*map(trim, untrimmed)] if trim else untrimmed
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (cells[0][:1] in "-=_*+:|`" and _is_ruler(cells)):
            yield line, cells


def _is_ruler(cells: list[str]) -> bool:
    return all(not cell or _RULER.fullmatch(cell) for cell in cells)


def _indent(cells: list[str]) -> int:
    return next(place for place, cell in enumerate(cells) if cell)
