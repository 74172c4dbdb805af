"""A table as headings over columns, whichever way round its genes run."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from kobench._base.errors import InputError, unknown
from kobench._tables.cells import is_blank, number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.header import Header, find_header
from kobench._tables.names import Matcher
from kobench._tables.records import holds_records
from kobench._tables.source import Source
from kobench._tables.table import Row, Table
from kobench._tables.text import read_bytes

# A heading, or a place from 1.
Column = str | int

MAX_BYTES = 2**30  # DepMap's matrices have over 400 MiB.

_MANY_COLUMNS = 200
_SAMPLE = 200
_JSON_OBJECT = re.compile(r'\s*+\{\s*+"[^"]*+"\s*+:')
_TOTAL = re.compile(r"(grand )?total|sum|mean|average", re.IGNORECASE)


class GeneSource(Source):
    """A file about genes, which may be larger than a network's."""

    def _read(self) -> bytes:
        return read_bytes(self.path, MAX_BYTES)


@dataclass
class Grid:
    """The data of a table, without its titles, header and footers.

    Attributes:
        headings: One for each column, which is empty if the file gives none.
        columns: The cells of each column, by its place from 0. A very wide table keeps only the
            columns that were asked for or that may hold names.
        lines: The line of each row. It is None for a turned table.
        warnings: What the user should hear about the rows that were skipped.
        turned: Whether the file has its genes in columns, so that its rows are the columns here.
    """

    source: Source
    headings: list[str]
    columns: dict[int, Sequence[str]]
    lines: Sequence[int | None]
    warnings: Sequence[str]
    turned: bool = False

    @property
    def unit(self) -> str:
        """What the user calls one of these columns."""
        return "row" if self.turned else "column"

    @property
    def file(self) -> str:
        return Path(self.source.path).name

    def place(self, column: Column) -> int:
        """The place of a column that the user named. Case matters only where it has to."""
        places = _places(self.headings, column)
        if len(places) > 1:
            raise self.source.error(f"two {self.unit}s are called {column!r}; give its number")
        if not places and isinstance(column, str) and not column.isdecimal():
            if not any(self.headings):
                raise self.source.error(f"it has no header, so give {column!r} by its number")
            raise self.source.error(unknown(self.unit, column, filter(None, self.headings)))
        if not places:
            count = len(self.headings)
            raise self.source.error(f"there is no {self.unit} {column}; it has {count:,}")
        return places[0]

    def key(self, place: int) -> Column:
        """How the user can name a column."""
        heading = self.headings[place]
        is_plain = heading.isprintable() and "," not in heading
        is_clear = heading and is_plain and _places(self.headings, heading) == [place]
        return heading if is_clear else place + 1

    def label(self, place: int) -> str:
        """What messages call a column."""
        heading = self.headings[place]
        return repr(heading[:60]) if heading else f"{self.unit} {place + 1}"

    def error(self, cause: str, row: int) -> InputError:
        return self.source.error(cause, self.lines[row])

    @functools.cached_property
    def _counts(self) -> dict[int, Counter[str]]:
        return {}

    def counts(self, place: int) -> Counter[str]:
        """How often each text comes in a column, blank cells aside."""
        if place not in self._counts:
            every = Counter(self.columns[place])
            self._counts[place] = Counter({t: n for t, n in every.items() if not is_blank(t)})
        return self._counts[place]

    def holds_fractions(self, place: int) -> bool:
        """Whether a column starts with measurements, which cannot be names."""
        return _are_fractions(self.columns[place][:_SAMPLE])


def read_grid(source: Source, table: Table, match: Matcher, wanted: Collection[Column]) -> Grid:
    """`wanted` are the columns that the user named."""
    if _JSON_OBJECT.match(source.text) and not holds_records(source.text):
        raise source.error("a JSON object is not read; save a list of names or of records")
    if across := _names_across(table, match):
        return _turned(source, table, across, match, wanted)
    header = find_header(table, match, [each for each in wanted if isinstance(each, str)])
    rows = (
        (line, cells)
        for line, cells in table.stream()
        if line >= header.first_line and cells != header.written
    )
    width = max([len(header.names), *(len(row.cells) for row in table.head)])
    places: Sequence[int] = range(width)
    if width > _MANY_COLUMNS:
        places = _worth_keeping(table, header, width, wanted)
        rows = ((n, [cells[p] if p < len(cells) else "" for p in places]) for n, cells in rows)
    data = list(rows)
    while len(data) > 1 and _is_footer(data[-1][1], len(data[0][1]), match):
        data.pop()
    columns = list(itertools.zip_longest(*(cells for _, cells in data), fillvalue=""))
    columns += [("",) * len(data)] * (len(places) - len(columns))
    if width <= _MANY_COLUMNS:
        places = range(width := len(columns))
    headings = header.names + [""] * (width - len(header.names))
    by_place: dict[int, Sequence[str]] = dict(zip(places, columns, strict=True))
    return Grid(source, headings, by_place, [line for line, _ in data], table.warnings)


def _places(headings: Sequence[str], column: Column) -> list[int]:
    if isinstance(column, str):
        name = column.strip().lstrip("# ")
        exact = [place for place, each in enumerate(headings) if each in (column, name)]
        near = [place for place, each in enumerate(headings) if each.lower() == name.lower()]
        if near or exact or not (name.isdecimal() and len(name) < 9):
            return exact or near
    return [int(column) - 1] if 1 <= int(column) <= len(headings) else []


def _are_fractions(cells: Sequence[str]) -> bool:
    numbers = [number(cell) for cell in cells if not is_blank(cell)]
    return None not in numbers and any(each and not each.is_integer() for each in numbers)


def _is_footer(cells: list[str], width: int, match: Matcher) -> bool:
    is_remark = len(cells) == 1 and " " in cells[0] and (width > 1 or "(" not in cells[0])
    return (is_remark or bool(_TOTAL.fullmatch(cells[0]))) and match(cells[0]) is None


def _worth_keeping(
    table: Table, header: Header, width: int, wanted: Collection[Column]
) -> list[int]:
    """The cells of a matrix, held as text, would take ten times the memory of its file."""
    headings = header.names + [""] * (width - len(header.names))
    kept = {*range(10), *(place for each in wanted for place in _places(headings, each))}
    sample = [row.cells for row in table.head if row.line >= header.first_line][:20]
    for place, cells in enumerate(itertools.zip_longest(*sample, fillvalue="")):
        if any(not is_blank(cell) and number(cell) is None for cell in cells):
            kept.add(place)
    return sorted(kept)


def _names_across(table: Table, match: Matcher) -> Row | None:
    """The row of genes, if the table is like DepMap's: genes in columns, over rows of numbers."""

    def genes(cells: Sequence[str]) -> set[int | None]:
        return {match(cell) for cell in cells if number(cell) is None} - {None}

    top = [*filter(None, [table.comment]), *table.head[:5]]
    row = max(top, key=lambda each: len(genes(each.cells)), default=None)
    if row is None or len(found := genes(row.cells)) < 2:
        return None
    below = [each.cells for each in table.head if each.line > row.line][:_SAMPLE]
    if not below:  # One line of names is a list, but two names may be a pair.
        return row if len(found) > 2 and row is not table.comment else None
    places = [place for place, cell in enumerate(row.cells) if place and match(cell) in found][:20]
    under = [cell for cells in below for place in places for cell in cells[place : place + 1]]
    filled = [cell for cell in under if not is_blank(cell)]
    are_values = all(number(c) is not None or _is_call(c, match) for c in set(filled))
    # With genes down the side too, the headings are samples that were named after genes.
    down = genes([cell for cells in below for cell in cells[:2]])
    return row if filled and are_values and len(down) < len(found) else None


def _is_call(cell: str, match: Matcher) -> bool:
    return vocabulary.key(cell) in vocabulary.KNOWN_CALLS and match(cell) is None


def _turned(
    source: Source, table: Table, names: Row, match: Matcher, wanted: Collection[Column]
) -> Grid:
    """Only the rows that were asked for are kept, or else the first few."""
    below = [row.cells for row in table.head if row.line > names.line][:_SAMPLE]
    genes = names.cells
    if any(len(cells) > len(genes) for cells in below):  # R writes no heading over its row names.
        genes = ["", *genes]
    first_gene = next(place for place, cell in enumerate(genes) if match(cell) is not None)
    margin = 0  # The cells that describe a row, such as a cell line's id, name and tissue.
    for place in range(first_gene):
        cells = [each[place] for each in below if place < len(each)]
        if not genes[place] or any(not is_blank(c) and number(c) is None for c in cells):
            margin = place + 1
    asked = {str(each).strip().lower() for each in wanted}
    headings, columns = [""], {0: genes[margin:]}
    for line, cells in table.stream():
        if line > names.line:
            named = [cell for cell in cells[:margin] if cell.lower() in asked]
            place = len(headings)
            headings.append(next(iter(named or cells[:margin]), ""))
            if named or str(place + 1) in asked or (not wanted and place <= 3):
                columns[place] = (cells + [""] * len(genes))[margin : len(genes)]
    return Grid(source, headings, dict(columns), [None] * len(columns[0]), (), turned=True)
