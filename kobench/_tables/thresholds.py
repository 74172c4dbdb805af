"""Files of a threshold for each node."""

import math

from kobench._base.errors import unknown
from kobench._data.graph import Graph
from kobench._tables.cells import number
from kobench._tables.source import Source


def read_thresholds(source: Source, graph: Graph) -> dict[str, float]:
    """Rows of a node and a number, in either order. What comes before the first is a heading."""
    thresholds: dict[str, float] = {}
    names = set(graph.names)
    for line, cells in source.table().rows:
        numbers = [_finite(cell) for cell in cells[:2]]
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


def _finite(cell: str) -> float | None:
    value = number(cell)
    return value if value is not None and math.isfinite(value) else None
