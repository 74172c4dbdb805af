"""The values in a column of a table of genes, such as scores, counts and attributes."""

import math
import unicodedata
from collections.abc import Iterable

import numpy as np

from kobench._data.arrays import Floats
from kobench._tables.cells import decimal_marks, is_blank, number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.locate import GeneTable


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


def comparable(word: str) -> object:
    """Case does not matter, nor a full stop, nor whether a spreadsheet wrote 1 as 1.0."""
    value = number(word)
    text = unicodedata.normalize("NFKC", word).strip().casefold()
    return (text.removesuffix(".") or text) if value is None else value


def _bounds(texts: Iterable[str], mark: str, cutoff: float) -> dict[str, float]:
    found = {}
    for text in texts:
        if text[0] in "<>" and (bound := number(text[1:].strip(), mark)) is not None:
            is_below = text[0] == "<"
            if bound <= cutoff if is_below else bound >= cutoff:
                found[text] = -math.inf if is_below else math.inf
    return found
