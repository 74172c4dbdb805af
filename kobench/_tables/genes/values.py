"""Numbers for genes or pairs, such as scores, counts and attributes."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from kobench._base.errors import counted
from kobench._data.arrays import Floats, Indices
from kobench._tables.cells import decimal_marks, is_blank, number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.grid import Column
from kobench._tables.genes.locate import GeneTable, locate
from kobench._tables.genes.unused import holds_measurements
from kobench._tables.names import Matcher
from kobench._tables.report import Report
from kobench._tables.source import Source


class Values(NamedTuple):
    """The rows of a table whose genes are all in the network. A gene may have several rows.

    Attributes:
        nodes: For each row, its one or two nodes in the file's order.
        numbers: For each row, a number for each value column. NaN is a missing value.
        headings: The heading of each value column, or its number from 1 if it has none.
        report: How the file was read. The caller tells it.
    """

    nodes: Indices
    numbers: Floats
    headings: list[str]
    report: Report


def read_values(
    source: Source,
    match: Matcher,
    values: Sequence[Column] = (),
    *,
    columns: Sequence[Column] = (),
    width: int | None = None,
    role: str = "values",
) -> Values:
    """Read numbers for the genes or the pairs of a network.

    Args:
        source: The file. A `GeneSource` may be larger than other files.
        match: Finds the nodes. `with_aliases` gives one that knows aliases.
        values: The columns of numbers. By default, all that hold measurements.
        columns: The columns of names. By default, those that hold the network's names.
        width: 1 for genes, 2 for pairs, or None for whichever the table has.
        role: What the report calls the file.
    """
    table = locate(source, match, width, columns, values)
    if table.doubt:
        raise table.doubt
    grid = table.grid
    table.values = table.values or [p for p in table.others if holds_measurements(table, p)]
    if not table.values:
        raise source.error(f"no {grid.unit} of it holds measurements")
    rows = [row for row, nodes in enumerate(table.nodes) if nodes]
    numbers = np.column_stack([numbers_in(table, place)[rows] for place in table.values])
    nodes = np.array([table.nodes[row] for row in rows], np.int32)
    distinct = len(np.unique(np.sort(nodes[~np.isnan(numbers).all(axis=1)]), axis=0))
    outcome = f"values for {counted(distinct, 'gene' if nodes.shape[1] == 1 else 'pair')}"
    report = table.report(role, outcome, f"values in {', '.join(map(grid.label, table.values))}")
    return Values(nodes, numbers, [grid.headings[p] or str(p + 1) for p in table.values], report)


def numbers_in(table: GeneTable, place: int, cutoff: float | None = None) -> Floats:
    """The number in each row, or NaN. A word is refused in a row that names nodes.

    With a `cutoff`, a bound such as `<0.001` will do for a number, if it tells on which side of the
    cut-off the value lies.
    """
    grid = table.grid
    cells, texts = grid.columns[place], grid.counts(place)
    mark, *others = decimal_marks(texts)
    if others and "semicolons" in grid.source.table().layout:
        mark = ","
    elif others:
        row = next(row for row, cell in enumerate(cells) if "," in cell)
        raise grid.error(
            f"the comma in {cells[row]!r} may mark decimals or thousands; save the "
            f"{grid.unit} {grid.key(place)!r} with decimal points and no separator of thousands",
            row,
        )
    numbers = {text: value for text in texts if (value := number(text, mark)) is not None}
    if cutoff is not None:
        numbers |= _bounds(texts, mark, cutoff)
    found = np.array([numbers.get(cell, math.nan) for cell in cells])
    for row in np.flatnonzero(np.isnan(found)).tolist():
        cell = cells[row]
        if (
            table.nodes[row]
            and not is_blank(cell)
            and vocabulary.key(cell) not in vocabulary.UNTESTED
        ):
            where = f"in the {grid.unit} {grid.key(place)!r}"
            raise grid.error(f"{cell[:60]!r}, {where}, is not a number", row)
    return found


def _bounds(texts: Iterable[str], mark: str, cutoff: float) -> dict[str, float]:
    found = {}
    for text in texts:
        if text[0] in "<>" and (bound := number(text[1:].strip(), mark)) is not None:
            is_below = text[0] == "<"
            if bound <= cutoff if is_below else bound >= cutoff:
                found[text] = -math.inf if is_below else math.inf
    return found
