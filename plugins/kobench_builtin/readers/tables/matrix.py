"""Adjacency matrices, with or without names."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

import kobench
from kobench_builtin.readers import unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected, assemble
from kobench_builtin.readers.edges import Edges, Ends
from kobench_builtin.readers.effects import Column, is_number, number
from kobench_builtin.readers.remarks import Remarks, brief
from kobench_builtin.readers.tables.kinds import Row

Orientation = Literal["rows", "columns"] | None

_REGULATOR = r"(source|regulator|tf|from)s?"
_TARGET = r"(target|gene|to)s?"


class Grid(NamedTuple):
    corner: str
    row_names: list[str]
    column_names: list[str]
    body: list[tuple[int, list[str]]]


def _numeric(cells: list[str]) -> bool:
    return all(not cell or is_number(cell) for cell in set(cells))


def _grid(rows: Sequence[Row]) -> Grid | None:
    """The parts of the table, if it has the shape of a matrix."""
    rows = rows[next((i for i, row in enumerate(rows) if len(row.cells) > 1), len(rows)) :]
    if len(rows) < 2:
        return None
    top, rest = rows[0].cells, rows[1:]
    width = max(len(row.cells) for row in rows)
    if _numeric(top) and top[0] and len(rows) == width:
        numbers = [str(node) for node in range(1, width + 1)]
        return Grid("", numbers, numbers, [(row.line, row.cells) for row in rows])
    if len(rest) == width and all(_numeric(row.cells[:1]) for row in rest) and top[0]:
        return Grid("", top, top, [(row.line, row.cells) for row in rest])
    corner, names = ("", top) if len(top) < width else (top[0], top[1:])
    body = [(row.line, row.cells[1:]) for row in rest]
    return Grid(corner, [row.cells[0] for row in rest], names, body)


def sniff(source: kobench.Source) -> float:
    if unread.is_markup(source):
        return 0.0
    table = source.table()
    # Only a table as wide as its head is long could be square, and need the rest to show it.
    wide = any(len(row.cells) >= len(table.head) for row in table.head[:10])
    grid = _grid(table.rows if wide else table.head)
    sample = [cells for _, cells in grid.body[:200]] if grid else []
    if not grid or sum(map(_numeric, sample)) < 0.8 * len(sample):
        return 0.0
    values = {cell.lstrip("+-") for cells in sample for cell in set(cells)}
    if grid.row_names is grid.column_names:
        # Without row names, a few rows such as `1 2 1` rather list arcs between numbered nodes.
        return 0.6 if len(grid.body) > 3 or values <= {"0", "1"} else 0.05
    if set(grid.row_names) == set(grid.column_names):
        return 0.8
    # Targets by regulators: each row has a name of its own, and most entries are absent.
    names = grid.row_names, grid.column_names
    distinct = all(1 < len(each) == len(set(each)) and not _numeric(each) for each in names)
    return 0.5 if distinct and values & {"", "0", "0.0"} else 0.0


def read(
    source: kobench.Source,
    orientation: Orientation = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """A matrix of signs or weights, as text or xlsx. Its orientation has to be given."""
    table = source.table()
    if not (grid := _grid(table.rows)):
        raise source.error("a matrix needs at least two rows and two columns")
    for names in (grid.row_names, grid.column_names):
        name, uses = Counter(names).most_common(1)[0]
        if uses > 1 or "" in names:
            raise source.error(
                "a name is missing" if "" in names else f"the name {name!r} comes twice"
            )
    entries = _entries(source, grid)
    orientation = orientation or (
        "rows" if undirected == "all" else _evident_orientation(grid.corner, entries)
    )
    if orientation is None:
        raise source.ambiguous(
            "a matrix does not say which way its arcs run",
            {
                "If each row regulates the columns": {"orientation": "rows"},
                "If each column regulates the rows": {"orientation": "columns"},
            },
        )
    remarks = Remarks([table.layout, f"the {orientation} are the regulators"])
    if short := [line for line, cells in grid.body if len(cells) < len(grid.column_names)]:
        remarks.count("rows that end early, filled with 0", len(short), f"first in line {short[0]}")
    rows, columns = ([ends[side] for ends in entries] for side in (0, 1))
    regulators, targets = (rows, columns) if orientation == "rows" else (columns, rows)
    ends = Ends(regulators, targets, grid.row_names + grid.column_names)
    edges = Edges(ends, Column([*entries.values()]))
    return assemble(source, edges, Keep(undirected, min_weight, top_arcs), remarks)


def _entries(source: kobench.Source, grid: Grid) -> dict[tuple[str, str], str]:
    """The cells other than 0, by row and column."""
    entries = {}
    for name, (line, cells) in zip(grid.row_names, grid.body, strict=True):
        if len(cells) > len(grid.column_names):
            raise source.error(f"{len(cells)} values for {len(grid.column_names)} columns", line)
        for other, cell in zip(grid.column_names, cells, strict=False):
            if cell not in ("", "0") and (value := number(cell)):
                if math.isnan(value):
                    raise source.error(
                        f"{brief(cell)!r}, in the column {other!r}, is not a number", line
                    )
                entries[name, other] = cell
    return entries


def _evident_orientation(corner: str, entries: dict[tuple[str, str], str]) -> Orientation:
    """The corner may say `source\\target`, and for a symmetric matrix it does not matter."""
    if re.fullmatch(rf"{_TARGET}\W+{_REGULATOR}", corner.lower()):
        return "columns"
    symmetric = all(entries.get((v, u)) == cell for (u, v), cell in entries.items())
    return (
        "rows" if symmetric or re.fullmatch(rf"{_REGULATOR}\W+{_TARGET}", corner.lower()) else None
    )
