"""Adjacency matrices, with or without names."""

import re
from typing import Literal, NamedTuple

import kobench
from kobench_builtin.readers.arcs import Edge, assemble, is_number
from kobench_builtin.readers.columns import Row

Orientation = Literal["rows", "columns"] | None

_REGULATOR = r"(source|regulator|tf|from)s?"
_TARGET = r"(target|gene|to)s?"


class Grid(NamedTuple):
    corner: str
    row_names: list[str]
    column_names: list[str]
    body: list[Row]


def _numeric(cells: list[str]) -> bool:
    return all(not cell or is_number(cell) for cell in set(cells))


def _grid(rows: list[Row]) -> Grid | None:
    """The parts of the table, if it has the shape of a matrix."""
    rows = rows[next((i for i, row in enumerate(rows) if len(row.cells) > 1), len(rows)) :]
    if len(rows) < 2:
        return None
    top, rest = rows[0].cells, rows[1:]
    width = max(len(row.cells) for row in rows)
    if _numeric(top) and top[0] and len(rows) == width:
        numbers = [str(number) for number in range(1, width + 1)]
        return Grid("", numbers, numbers, rows)
    if len(rest) == width and all(_numeric(row.cells[:1]) for row in rest) and top[0]:
        return Grid("", top, top, rest)
    corner, names = ("", top) if len(top) < width else (top[0], top[1:])
    body = [row._replace(cells=row.cells[1:]) for row in rest]
    return Grid(corner, [row.cells[0] for row in rest], names, body)


def sniff(source: kobench.Source) -> float:
    rows = source.table().rows
    grid = _grid(rows)
    if not grid or sum(_numeric(row.cells) for row in grid.body) < 0.8 * len(grid.body):
        return 0.0
    values = {cell.lstrip("+-") for row in grid.body for cell in row.cells}
    if grid.row_names is grid.column_names:
        # Without row names, a few rows such as `1 2 1` rather list arcs between numbered nodes.
        return 0.6 if len(grid.body) > 3 or values <= {"0", "1"} else 0.05
    if set(grid.row_names) == set(grid.column_names):
        return 0.8
    # Targets by regulators: each row has a name of its own, and most entries are absent.
    names = grid.row_names, grid.column_names
    distinct = all(1 < len(each) == len(set(each)) and not _numeric(each) for each in names)
    return 0.5 if distinct and values & {"", "0", "0.0"} else 0.0


def read(source: kobench.Source, orientation: Orientation = None) -> kobench.Network:
    """A matrix of signs or weights, as text or xlsx. Its orientation has to be given."""
    table = source.table()
    if not (grid := _grid(table.rows)):
        raise source.error("a matrix needs at least two rows and two columns")
    for names in (grid.row_names, grid.column_names):
        if len(set(names)) < len(names) or "" in names:
            twice = next(name for name in names if not name or names.count(name) > 1)
            raise source.error(f"the name {twice!r} comes twice" if twice else "a name is missing")
    entries = {}
    for name, (line, cells) in zip(grid.row_names, grid.body, strict=True):
        if len(cells) > len(grid.column_names):
            raise source.error(f"{len(cells)} values for {len(grid.column_names)} columns", line)
        for other, cell in zip(grid.column_names, cells, strict=False):
            if cell and not is_number(cell):
                raise source.error(f"{cell!r}, in the column {other!r}, is not a number", line)
            if kobench.parse_sign(cell):
                entries[name, other] = cell
    orientation = orientation or _evident_orientation(grid.corner, entries)
    if orientation is None:
        raise source.error(
            "a matrix does not say which way its arcs run; set --orientation rows if each row "
            "regulates the columns, or --orientation columns"
        )
    edges = [
        Edge(*(ends if orientation == "rows" else ends[::-1]), effect=cell)
        for ends, cell in entries.items()
    ]
    notes = [table.layout, f"the {orientation} are the regulators"]
    short = [row.line for row in grid.body if len(row.cells) < len(grid.column_names)]
    warnings = (
        [f"rows that end early, filled with 0: {len(short):,} (first in line {short[0]})"]
        if short
        else []
    )
    return assemble(
        source, edges, grid.row_names + grid.column_names, notes=notes, warnings=warnings
    )


def _evident_orientation(corner: str, entries: dict[tuple[str, str], str]) -> Orientation:
    """The corner may say `source\\target`, and for a symmetric matrix it does not matter."""
    if re.fullmatch(rf"{_TARGET}\W+{_REGULATOR}", corner.lower()):
        return "columns"
    symmetric = all(entries.get((v, u)) == cell for (u, v), cell in entries.items())
    return (
        "rows" if symmetric or re.fullmatch(rf"{_REGULATOR}\W+{_TARGET}", corner.lower()) else None
    )
