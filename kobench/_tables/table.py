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
_MARK_IN_A_NAME = re.compile(r"(#|//|%)[^\s#/%]")  # As in `#2`. A sentence has a space there.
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
        comments: Callable[[], Iterable[Row]] = tuple,
    ) -> None:
        self._records, self._error, self._comments = records, error, comments
        self.layout, self.comment = layout, comment
        head = _head(rest := records())
        self._is_short = next(rest, None) is None
        self._margin = min((_indent(cells) for _, cells in head), default=0)
        self.head = [Row(line, cells[self._margin :]) for line, cells in head]

    @functools.cached_property
    def rows(self) -> list[Row]:
        """Every row, held in memory."""
        return self.head if self._is_short else list(map(Row._make, self.stream()))

    @functools.cached_property
    def warnings(self) -> list[str]:
        """What the user should hear of: comments that may be data, such as `#2,MEK,0`."""
        widths = {len(row.cells) + self._margin for row in self.head} - {1}
        doubtful = [
            row for row in self._comments() if len(row.cells) in widths and self._may_be_data(row)
        ]
        if not doubtful:
            return []
        line, cells = doubtful[0]
        return [
            "lines that look like rows, but start like comments and are skipped: "
            f"{len(doubtful):,} (first in line {line}); if they are data, remove the mark in "
            f"{cells[_indent(cells)][:40]!r}"
        ]

    def _may_be_data(self, comment: Row) -> bool:
        """`#2` may be anywhere. Any other name has to be among the rows, and be no header."""
        name = comment.cells[_indent(comment.cells)]
        if not _MARK_IN_A_NAME.match(name):
            return False
        is_header = self.comment is not None and comment.cells[1:] == self.comment.cells[1:]
        return name[1:].isdecimal() or (comment.line > self.head[0].line and not is_header)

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
