"""Files that say something about a network's nodes: lists of genes or pairs, and thresholds."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from kobench._base.errors import listing, unknown
from kobench._data.graph import Graph
from kobench._tables.names import Matcher, suspicions
from kobench._tables.source import Source
from kobench._tables.table import Row

Column = str | int

_VERDICTS = [
    set(pair.split())
    for pair in ("yes no", "y n", "true false", "1 0", "essential nonessential", "lethal viable")
]


class Listed(NamedTuple):
    """The distinct genes or pairs that are in the graph, out of how many rows."""

    found: set[tuple[int, ...]]
    rows: int
    warnings: list[str]


def read_list(source: Source, graph: Graph, width: int, columns: Sequence[Column] = ()) -> Listed:
    """One gene a row, or one pair if `width` is 2.

    Unless `columns` name them, the columns are those whose cells are the graph's names. Titles,
    headers and footers need no detecting: they name no node.
    """
    match = Matcher(graph.names)
    attempts = []
    for split_spaces in (False, True):
        rows = source.table(split_spaces=split_spaces).rows
        hits = Counter(
            column
            for row in rows
            for column, cell in enumerate(row.cells)
            if match(cell) is not None
        )
        attempts.append((rows, hits))
    rows, hits = max(attempts, key=lambda attempt: attempt[1].total())
    chosen = _named(source, rows, columns) if columns else [c for c, _ in hits.most_common(width)]
    listed = [
        [row.cells[c] for c in chosen] for row in rows if len(row.cells) > max(chosen, default=0)
    ]
    found = _nodes(listed, match, width)
    if not found:
        what = "name in it is a node" if width == 1 else "row of it names two nodes"
        raise source.error(
            f"no {what} of the network, whose names are like {listing(graph.names, 3)}"
        )
    if not columns:
        _refuse_rivals(source, rows, hits, chosen, match)
        _refuse_verdicts(source, rows, chosen[0], match)
    warnings = suspicions(
        sorted({name for names in listed for name in names if match(name) is None})
    )
    return Listed(found, len(listed), [text for text in warnings if "spreadsheet" in text])


def _nodes(listed: list[list[str]], match: Matcher, width: int) -> set[tuple[int, ...]]:
    known = ({node for node in map(match, names) if node is not None} for names in listed)
    return {tuple(sorted(nodes)) for nodes in known if len(nodes) == width}


def _refuse_rivals(
    source: Source, rows: list[Row], hits: Counter[int], chosen: list[int], match: Matcher
) -> None:
    """Another column with nearly as many of the graph's names, and other ones, is a real choice."""

    def nodes(column: int) -> list[int | None]:
        return [match(row.cells[column]) if column < len(row.cells) else None for row in rows]

    for column, count in hits.items():
        close = column not in chosen and 2 * count > hits[chosen[-1]]
        if close and all(nodes(column) != nodes(other) for other in chosen):
            places = listing(str(each + 1) for each in sorted([*chosen, column]))
            raise source.error(
                f"the columns {places} all name nodes; choose with {{ path = …, columns = […] }}"
            )


def _refuse_verdicts(source: Source, rows: list[Row], names: int, match: Matcher) -> None:
    """A table of genes with yes or no beside them is not a list of the positives."""
    known = [row.cells for row in rows if row.cells[names:] and match(row.cells[names]) is not None]
    for column in range(max(map(len, known))):
        values = {re.sub(r"\W|_", "", cells[column].lower()) for cells in known if cells[column:]}
        if values - {""} in _VERDICTS:
            raise source.error(
                f"column {column + 1} holds {listing(sorted(values - {''}))}, but every row would "
                "count alike; keep only the rows meant, or confirm with { path = …, columns = […] }"
            )


def _named(source: Source, rows: list[Row], columns: Sequence[Column]) -> list[int]:
    headings = {cell: place for row in rows[19::-1] for place, cell in enumerate(row.cells)}
    for column in columns:
        if isinstance(column, str) and column not in headings:
            raise source.error(unknown("column", column, rows[0].cells if rows else []))
    return [headings[column] if isinstance(column, str) else column - 1 for column in columns]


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


def _number(cell: str) -> float | None:
    try:
        number = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
