"""Files that say something about a network's nodes: lists, scores, groups and thresholds."""

import functools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from kobench._base.errors import InputError, listing, unknown
from kobench._data.graph import Graph
from kobench._tables.names import Matcher, suspicions
from kobench._tables.source import Source
from kobench._tables.table import Row

Column = str | int
Match = Callable[[str], int | None]

_BLANKS = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "."}
_SCORE = re.compile(r"score|effect|fitness|rank|value|fdr|lfc", re.IGNORECASE)
_VERDICTS = [
    set(pair.split())
    for pair in ("yes no", "y n", "true false", "1 0", "essential nonessential", "lethal viable")
]


class Listed(NamedTuple):
    """The distinct genes or pairs that are in the graph, out of how many rows."""

    found: set[tuple[int, ...]]
    rows: int
    warnings: list[str]


class Measured(NamedTuple):
    """The values of each gene or pair that is in the graph, and how many such rows have none."""

    values: dict[tuple[int, ...], list[float]]
    rows: int
    blank: int
    warnings: list[str]


class _Named(NamedTuple):
    """A table's rows, its columns of genes, and the nodes of each row that has all of them."""

    rows: list[Row]
    columns: list[int]
    matched: list[tuple[Row, tuple[int, ...]]]
    listed: int
    warnings: list[str]


def read_list(
    source: Source, graph: Graph, width: int, columns: Sequence[Column] = (), advice: str = ""
) -> Listed:
    """One gene a row, or one pair if `width` is 2. Every row counts.

    Unless `columns` name them, the columns are those whose cells are the graph's names. Titles,
    headers and footers need no detecting: they name no node. `advice` says what to do about an
    unclear table, where the keys of a suite are of no use.
    """
    table = _find_names(source, graph, width, columns, advice=advice)
    if not columns:
        _refuse_verdicts(source, table, advice)
        table.warnings.extend(_unused_scores(table, advice))
    return Listed({nodes for _, nodes in table.matched}, table.listed, table.warnings)


def read_values(
    source: Source, graph: Graph, width: int, value: Column, columns: Sequence[Column] = ()
) -> Measured:
    """As `read_list`, with the number that each row has in the column `value`."""
    table = _find_names(source, graph, width, columns, value)
    [column] = _named(source, table.rows, [value])
    values: dict[tuple[int, ...], list[float]] = defaultdict(list)
    blank = 0
    for row, nodes in table.matched:
        cell = _cell(row, column)
        if (number := _number(cell, infinite=True)) is not None:
            values[nodes].append(number)
        elif cell.lower() in _BLANKS:
            blank += 1
        elif row is not table.rows[0]:  # A heading may be a gene's name too.
            raise source.error(f"{cell!r}, in the column {value!r}, is not a number", row.line)
    if not values:
        raise source.error(f"no row that names a node has a number in the column {value!r}")
    return Measured(values, table.listed, blank, table.warnings)


def read_groups(source: Source, graph: Graph, columns: Sequence[Column] = ()) -> list[list[int]]:
    """Rows of a gene and its group. Returns the nodes of each group."""
    match = Matcher(graph.names)
    rows, _ = _rows_with_names(source, match)
    known = [row for row in rows if any(match(cell) is not None for cell in row.cells)]
    if not known:
        raise _no_match(source, graph, 1)
    if not columns and max(len(row.cells) for row in known) != 2:
        raise source.error("expected a gene and its group; choose with { path = …, columns = […] }")
    # A group may be named after one of its genes, but there are more genes than groups.
    gene, group = _named(source, rows, columns) or sorted(
        (0, 1), key=lambda column: -len({match(_cell(row, column)) for row in known} - {None})
    )
    groups = defaultdict(list)
    for row in known:
        node = match(_cell(row, gene))
        if node is not None and _cell(row, group).lower() not in _BLANKS:
            groups[_cell(row, group)].append(node)
    if not groups:
        raise source.error("no row has both a node of the network and a group")
    return list(groups.values())


def _find_names(
    source: Source,
    graph: Graph,
    width: int,
    columns: Sequence[Column],
    value: Column | None = None,
    advice: str = "",
) -> _Named:
    match = functools.cache(Matcher(graph.names))
    rows, hits = _rows_with_names(source, match)
    for column in _named(source, rows, [] if value is None else [value]):
        del hits[column]
    chosen = _named(source, rows, columns) or [column for column, _ in hits.most_common(width)]
    listed = [row for row in rows if len(row.cells) > max(chosen, default=0)]
    nodes = (_nodes(row, chosen, match) for row in listed)
    matched = [(row, own) for row, own in zip(listed, nodes, strict=True) if len(own) == width]
    if not matched:
        raise _no_match(source, graph, width)
    if not columns:
        _refuse_rivals(source, rows, hits, chosen, match, advice)
    names = {row.cells[column] for row in listed for column in chosen}
    warnings = suspicions(sorted(name for name in names if match(name) is None))
    return _Named(rows, chosen, matched, len(listed), [w for w in warnings if "spreadsheet" in w])


def _rows_with_names(source: Source, match: Match) -> tuple[list[Row], Counter[int]]:
    """The rows, split in the way that finds more of the graph's names; and those by column."""
    attempts = []
    for split_spaces in (False, True):
        rows = source.table(split_spaces=split_spaces).rows
        cells = (each for row in rows for each in enumerate(row.cells))
        attempts.append((rows, Counter(c for c, cell in cells if match(cell) is not None)))
    return max(attempts, key=lambda attempt: attempt[1].total())


def _no_match(source: Source, graph: Graph, width: int) -> InputError:
    what = "name in it is a node" if width == 1 else "row of it names two nodes"
    return source.error(f"no {what} of the network, whose names are like {listing(graph.names, 3)}")


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _nodes(row: Row, columns: list[int], match: Match) -> tuple[int, ...]:
    nodes = (match(row.cells[column]) for column in columns)
    return tuple(sorted({node for node in nodes if node is not None}))


def _refuse_rivals(
    source: Source,
    rows: list[Row],
    hits: Counter[int],
    chosen: list[int],
    match: Match,
    advice: str,
) -> None:
    """Another column with nearly as many of the graph's names, and other ones, is a real choice."""

    def nodes(column: int) -> list[int | None]:
        return [match(row.cells[column]) if column < len(row.cells) else None for row in rows]

    for column, count in hits.items():
        close = column not in chosen and 2 * count > hits[chosen[-1]]
        if close and all(nodes(column) != nodes(other) for other in chosen):
            places = listing(str(each + 1) for each in sorted([*chosen, column]))
            remedy = advice or "choose with { path = …, columns = […] }"
            raise source.error(f"the columns {places} all name nodes; {remedy}")


def _other_columns(table: _Named) -> Iterator[tuple[int, set[str]]]:
    """What the matched rows hold in each column but those of the genes."""
    for column in range(max(len(row.cells) for row, _ in table.matched)):
        if column not in table.columns:
            yield column, {_cell(row, column) for row, _ in table.matched} - {""}


def _refuse_verdicts(source: Source, table: _Named, advice: str) -> None:
    """A table of genes with yes or no beside them is not a list of the positives."""
    for column, cells in _other_columns(table):
        values = {re.sub(r"\W|_", "", cell.lower()) for cell in cells} - {""}
        if values in _VERDICTS:
            in_a_suite = "keep only the rows meant, or confirm with { path = …, columns = […] }"
            raise source.error(
                f"column {column + 1} holds {listing(sorted(values))}, but every row would "
                f"count alike; {advice or in_a_suite}"
            )


def _unused_scores(table: _Named, advice: str) -> list[str]:
    """Nor may a table of genes with scores be. Whole numbers are mostly identifiers."""
    for column, cells in _other_columns(table):
        numbers = [_number(cell) for cell in cells if cell.lower() not in _BLANKS]
        scores = [number for number in numbers if number is not None]
        called_so = _SCORE.search(_cell(table.rows[0], column))
        is_score = called_so or any(each < 0 or not each.is_integer() for each in scores)
        if len(scores) > max(1, len(numbers) / 2) and is_score:
            in_a_suite = "give value and at_most or at_least for a cut-off, or confirm with columns"
            cause = f"column {column + 1} looks like scores, but every row counts"
            return [f"{cause}; {advice or in_a_suite}"]
    return []


def _named(source: Source, rows: list[Row], columns: Sequence[Column]) -> list[int]:
    """The places of columns that are given by their headings, or by number from 1."""
    comment = source.table().comment
    top = [*rows[:20], *filter(None, [comment])]
    places = []
    for column in columns:
        if isinstance(column, int):
            places.append(column - 1)
        elif header := next((row for row in top if column in row.cells), None):
            if header.cells.count(column) > 1:
                raise source.error(
                    f"two columns are called {column!r}; give its number", header.line
                )
            # R writes no heading over its row names.
            below = Counter(len(row.cells) for row in rows[:1000] if row.line > header.line)
            shifted = 2 * below[len(header.cells) + 1] > below.total()
            places.append(header.cells.index(column) + shifted)
        else:
            raise source.error(unknown("column", column, rows[0].cells if rows else []))
    return places


def read_thresholds(source: Source, graph: Graph) -> dict[str, float]:
    """Rows of a node and a number, in either order. What comes before the first is a heading."""
    thresholds: dict[str, float] = {}
    names = set(graph.names)
    for line, cells in source.table().rows:
        numbers = [_number(cell) for cell in cells[:2]]
        if len(cells) > 1 and cells[0] not in names and numbers[1] is None:
            cells, numbers = cells[1::-1], numbers[::-1]
        if len(cells) < 2 or numbers[1] is None:
            if thresholds or names.intersection(cells):
                raise source.error("expected a node and its threshold, a number", line)
        elif cells[0] not in names:
            raise source.error(unknown("node", cells[0], names), line)
        elif thresholds.setdefault(cells[0], numbers[1]) != numbers[1]:
            raise source.error(f"a second, different threshold for {cells[0]!r}", line)
    if not thresholds:
        raise source.error("found no row with a node and its threshold")
    return thresholds


def _number(cell: str, *, infinite: bool = False) -> float | None:
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return number if math.isfinite(number) or (infinite and math.isinf(number)) else None
