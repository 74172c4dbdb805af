"""What a column holds, by the look of its cells."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal, Protocol

from kobench_builtin.readers.effects import is_effect, is_number, number

Kind = Literal["name", "sign", "number", "empty"]

_REFERENCES = re.compile(r"[;,|:/. -]*+\d[\d;,|:/. -]*+")


class Row(Protocol):
    """A row of `Source.table()`."""

    @property
    def line(self) -> int: ...
    @property
    def cells(self) -> list[str]: ...


def filled(rows: Sequence[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return widths.most_common(1)[0][0] if widths else 2


def kinds_of(rows: Sequence[Row]) -> list[Kind]:
    """For each column. A "number" is a weight, an id or a list of references."""
    columns: list[list[str]] = [[] for _ in range(max((len(row.cells) for row in rows), default=0))]
    for row in rows:
        for column, cell in zip(columns, row.cells, strict=False):
            if cell:
                column.append(cell)
    return list(map(_kind, columns))


def _kind(cells: list[str]) -> Kind:
    counts = Counter(cells)

    def mostly(fits: Callable[[str], object]) -> bool:
        return sum(count for text, count in counts.items() if fits(text)) >= 0.6 * len(cells)

    if not cells:
        return "empty"
    if mostly(is_number):
        values = {number(text) for text in counts if is_number(text)}
        return "sign" if min(values) < 0 or values <= {0, 1} else "number"
    if mostly(_REFERENCES.fullmatch):
        return "number"
    if counts.keys() == {"U", "D"}:  # Undirected and directed.
        return "sign"
    return "sign" if mostly(is_effect) else "name"
