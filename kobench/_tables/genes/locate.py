"""Which columns of a table name the genes, and which nodes those are."""

import functools
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from kobench._base.errors import InputError, counted, listing
from kobench._tables.cells import is_blank, number
from kobench._tables.genes import pairs, vocabulary
from kobench._tables.genes.grid import Column, Grid, read_grid
from kobench._tables.names import AMBIGUOUS, EXACTLY, Matcher, turned_into_dates
from kobench._tables.report import Report
from kobench._tables.source import Source
from kobench._tables.table import Table

_FEW_MATCH = 0.05
BETWEEN_GENES = re.compile(r" ?(?:[;,|]|///) ?")


@dataclass
class GeneTable:
    """A table whose genes are found.

    Attributes:
        places: The columns of names. A pair may share one.
        names: For each row, its one or two names as they are written.
        values: The columns of values that were asked for.
        doubt: A refusal, if other columns could be the genes. The caller raises it.
        conditions: The columns that further conditions are about.
    """

    grid: Grid
    match: Matcher
    places: list[int]
    names: list[tuple[str, ...]]
    values: list[int] = field(default_factory=list)
    doubt: InputError | None = None
    conditions: list[int] = field(default_factory=list)

    @functools.cached_property
    def nodes(self) -> list[tuple[int, ...] | None]:
        """For each row, its nodes; None if one is not in the network, or a gene pairs itself."""
        rows: Iterable[Any] = (tuple(map(self.match, names)) for names in self.names)
        return [None if None in row or len(set(row)) < len(row) else row for row in rows]

    @property
    def others(self) -> list[int]:
        """The columns that are neither names nor values, and are not empty."""
        grid, used = self.grid, {*self.places, *self.values, *self.conditions}
        rest = (place for place in range(len(grid.headings)) if place not in used)
        return [place for place in rest if place not in grid.columns or any(grid.columns[place])]

    def report(self, role: str, outcome: str, how: str = "") -> Report:
        """`outcome` says what the table gave, and `how` what was done with its values."""
        grid = self.grid
        written = dict.fromkeys(name for names in self.names for name in names if name)
        matches = {name: self.match.find(name) for name in written}
        ways = Counter(each.how for each in matches.values() if each.node is not None)
        absent = [n for n, each in matches.items() if each.node is None and not is_blank(n)]
        matched = sum(nodes is not None for nodes in self.nodes)
        rows = counted(len(self.names), "column" if grid.turned else "row")
        parts = [
            f"{outcome}, from {matched:,} of the {rows} of {grid.file}",
            f"names in {' and '.join(map(grid.label, self.places))}",
            how,
            ", ".join(f"{n:,} matched {way}" for way, n in ways.items() if way != EXACTLY),
        ]
        if absent:
            parts.append(f"not in the network: {listing(absent, 3)}")
        if twice := self._with_themselves():
            parts.append(f"left out {counted(twice, 'row')} with the same gene twice")
        if others := self.others:
            parts.append(f"not used: {listing(map(grid.label, others), 6)}")
        facts = {
            "columns": [grid.key(place) for place in self.places],
            "values": [grid.key(place) for place in self.values],
            "unused": [grid.headings[place] or place + 1 for place in others],
            "rows": len(self.names),
            "matched": matched,
            "matched_by": dict(ways),
            "unmatched": absent,
        }
        warnings = [*grid.warnings, *turned_into_dates(absent)]
        if lists := [name for name in absent if self._lists_nodes(name)]:
            warnings.append(f"cells that list several genes are left out: {listing(lists, 3)}")
        if unclear := [name for name in absent if matches[name] is AMBIGUOUS]:
            warnings.append(f"names that fit several genes, and so match none: {listing(unclear)}")
        if ways.total() < _FEW_MATCH * min(len(written), len(self.match.names)):
            warnings.append(
                f"only {ways.total():,} of its {len(written):,} names are in the network; if it "
                "uses other identifiers, give a table of aliases"
            )
        return Report(grid.file, role, "; ".join(filter(None, parts)), facts, warnings)

    def _with_themselves(self) -> int:
        unmatched = (
            names for names, nodes in zip(self.names, self.nodes, strict=True) if not nodes
        )
        return sum(None not in map(self.match, names) for names in unmatched)

    def _lists_nodes(self, cell: str) -> bool:
        parts = BETWEEN_GENES.split(cell, 50)
        return len(parts) > 1 and any(self.match(part) is not None for part in parts)


def locate(
    source: Source,
    match: Matcher,
    width: int | None,
    columns: Sequence[Column] = (),
    values: Sequence[Column] = (),
) -> GeneTable:
    """Find the genes of a table.

    Args:
        width: 1 for a gene in each row, 2 for a pair, or None for whichever the table has.
        columns: The columns of names. By default, those whose cells are the network's names.
        values: The columns of values.
    """
    if len(columns) > (width or 2):
        raise source.error(f"columns must name {'one column' if width == 1 else 'one or two'}")
    grid = read_grid(source, best_split(source, match, width), match, [*columns, *values])
    if not grid.lines:
        raise source.error("it has no rows of data")
    of_values = list(map(grid.place, values))
    hits = {} if columns else name_columns(grid, match, of_values)
    places = list(map(grid.place, columns)) or sorted(list(hits)[: width or 2])
    names = list(zip(*(grid.columns[place] for place in places), strict=True))
    table = GeneTable(grid, match, places, names, of_values)
    if width == 2 or (width is None and not any(table.nodes)):
        free = [place for place in grid.columns if place not in of_values]
        table = _or_joined(table, places if columns else free, chosen=bool(columns))
    if not any(table.nodes) or len(table.names[0]) < (width or 1):
        raise _no_match(grid, match, width or 1, of_values)
    if len(table.places) == len(table.names[0]):
        table.doubt = _rivals(grid, hits, table.places)
    return table


def best_split(source: Source, match: Matcher, width: int | None = 1) -> Table:
    """Spaces separate the cells only if that brings more of the network's names to light."""
    whole, split = (source.table(split_spaces=each) for each in (False, True))

    def hits(rows: Iterable[tuple[int, list[str]]]) -> int:
        cells = [cell for _, own in rows for cell in own]
        joined = 0 if width == 1 else 2 * pairs.best_joint(cells, match)[1]
        return joined + sum(match(cell) is not None for cell in cells)

    if whole.layout == split.layout:
        return whole
    counts = hits(whole.head), hits(split.head)
    counts = counts if any(counts) else (hits(whole.stream()), hits(split.stream()))
    # A tie between a line that is one pair and a line that is two names changes nothing.
    return split if counts[1] > counts[0] else whole


def name_columns(grid: Grid, match: Matcher, taken: Sequence[int] = ()) -> dict[int, int]:
    """How many rows name a node, for each column of different genes, the best first."""
    hits = {
        place: sum(n for cell, n in Counter(cells).items() if match(cell) is not None)
        for place, cells in grid.columns.items()
        if place not in taken and not grid.holds_fractions(place) and may_be_names(grid, place)
    }
    distinct: dict[int, int] = {}
    for place in sorted(filter(hits.get, hits), key=lambda place: -hits[place]):
        if not any(_same_genes(grid, match, place, other) for other in distinct):
            distinct[place] = hits[place]
    return distinct


def may_be_names(grid: Grid, place: int) -> bool:
    """Row numbers and counts would match a network of Entrez ids, so numbers need evidence."""
    ids, heading = _whole_numbers(grid, place), grid.headings[place]
    if not ids or (grid.turned and place == 0):
        return True
    if heading in vocabulary.NO_IDS or grid.turned:
        return False
    if heading in vocabulary.SURE_IDS:
        return True
    others = [other for other in grid.columns if other != place]
    beside_symbols = any(_holds_symbols(grid, other) for other in others)
    if len(ids) > 2 and max(ids) <= 2 * len(grid.lines):  # As row numbers and small counts are.
        beside_ids = any(grid.headings[other] in vocabulary.SURE_IDS for other in others)
        return not beside_symbols and not beside_ids
    return not beside_symbols or heading in vocabulary.IDS or not any(grid.headings)


def _whole_numbers(grid: Grid, place: int) -> list[float]:
    """The numbers of a column, if it holds whole numbers and next to nothing else."""
    sample = [number(cell) for cell in itertools.islice(grid.counts(place), 200)]
    if sum(each is not None and each.is_integer() for each in sample) < 0.9 * len(sample):
        return []
    numbers = map(number, grid.counts(place).elements())
    return [each for each in numbers if each is not None]


def _holds_symbols(grid: Grid, place: int) -> bool:
    """Whether a column holds names of genes as text, whether or not they are the network's."""
    heading, cells = grid.headings[place], grid.columns[place][:200]
    texts = {cell for cell in cells if not is_blank(cell) and number(cell) is None}
    if heading in vocabulary.NAMES:
        return bool(texts)
    calls = vocabulary.KNOWN_CALLS
    symbols = [text for text in texts if " " not in text and vocabulary.key(text) not in calls]
    return 2 * len(symbols) > len(cells)


def _same_genes(grid: Grid, match: Matcher, one: int, other: int) -> bool:
    """Whether two columns name the same gene in each row, as a symbol and an id do."""
    rows = zip(map(match, grid.columns[one]), map(match, grid.columns[other]), strict=True)
    agree = [a == b for a, b in rows if a is not None and b is not None]
    return bool(agree) and sum(agree) >= 0.98 * len(agree)


def _or_joined(table: GeneTable, places: Sequence[int], *, chosen: bool) -> GeneTable:
    """The table with its pairs taken from single cells, if that matches more rows."""
    grid, match = table.grid, table.match
    two_columns = sum(map(bool, table.nodes)) if len(table.places) == 2 else 0
    if two_columns and (chosen or 2 * two_columns > len(table.names)):
        return table
    found = {
        place: pairs.best_joint(grid.columns[place], match)
        for place in places
        if not grid.holds_fractions(place)
    }
    place = max(found, key=lambda each: found[each][1], default=None)
    if place is None or found[place][1] <= two_columns:
        return table
    names: list[tuple[str, ...]] = [
        pairs.split(cell, found[place][0], match) for cell in grid.columns[place]
    ]
    return GeneTable(grid, match, [place], names, table.values)


def _rivals(grid: Grid, hits: dict[int, int], chosen: list[int]) -> InputError | None:
    """Another column with nearly as many of the network's names is a real choice."""
    least = min(hits.get(place, 0) for place in chosen)
    close = [place for place in hits if place not in chosen and 2 * hits[place] > least]
    if not close:
        return None
    places = sorted(chosen + close)
    readings = {
        f"If the genes are in {' and '.join(map(grid.label, each))}": {
            "columns": list(map(grid.key, each))
        }
        for each in itertools.islice(itertools.combinations(places, len(chosen)), 6)
    }
    numbers = listing(str(place + 1) for place in places)
    cause = f"the columns {numbers} all name nodes"
    if len(chosen) == 1:
        cause += "; if each row is a pair, give the file as the synthetic lethal labels instead"
    return grid.source.ambiguous(cause, readings)


def _no_match(grid: Grid, match: Matcher, width: int, values: Sequence[int]) -> InputError:
    what = "name in it is a node" if width == 1 else "row of it names two nodes"
    cause = (
        f"no {what} of the network, whose names are like {listing(match.names, 3)}; "
        "if it uses other identifiers, give a table of aliases"
    )
    numbered = [
        place
        for place in grid.columns
        if place not in values
        and not may_be_names(grid, place)
        and any(match(cell) is not None for cell in grid.counts(place))
    ]
    readings = {
        f"Only if the numbers in {' and '.join(map(grid.label, each))} are ids of genes": {
            "columns": list(map(grid.key, each))
        }
        for each in itertools.islice(itertools.combinations(numbered, width), 3)
    }
    return grid.source.ambiguous(cause, readings)
