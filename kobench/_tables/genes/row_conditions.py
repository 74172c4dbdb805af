"""Conditions on the other columns of a table of genes, such as `score < 0` or `line = A549`.

`where` says which rows to read at all. `also` says what a row must meet, beside the cut-off or the
call, to be positive.
"""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from kobench._base.errors import listing
from kobench._data.arrays import Bools
from kobench._tables.cells import is_blank, number
from kobench._tables.genes.locate import GeneTable
from kobench._tables.genes.values import comparable, numbers_in

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SYNONYMS = {"≤": "<=", "≥": ">=", "==": "=", "≠": "!="}
# The last comparison counts, since a heading may hold one, as `p<0.05` does.
_CONDITION = re.compile(r"(.*[^\s<>!=])\s*([<>!=]=|[<>=≤≥≠])\s*([^\s<>=].*|)")
_JOINED = re.compile(r"[<>=].*(?:\s(?:and|or)\s|[&,;]).*[<>=]", re.IGNORECASE)


class Condition(NamedTuple):
    column: str
    comparison: str
    value: str

    @classmethod
    def parse(cls, text: str) -> "Condition":
        """Raises a ValueError that says what is wrong.

        >>> Condition.parse("log2 fold<=-1")
        Condition(column='log2 fold', comparison='<=', value='-1')
        """
        if not (found := _CONDITION.fullmatch(text.strip())):
            raise ValueError(f"expected a condition such as 'score<0' or 'line=A549', not {text!r}")
        if _JOINED.search(text):
            raise ValueError(f"{text!r} has several conditions; give each on its own")
        column, comparison, value = (part.strip().strip("'\"") for part in found.groups())
        comparison = _SYNONYMS.get(comparison, comparison)
        if comparison in _ORDERS and number(value, ".") is None:
            raise ValueError(f"{comparison} needs a number, not {value!r}")
        return cls(column, comparison, value)

    @property
    def is_numeric(self) -> bool:
        return self.comparison in _ORDERS

    def as_typed(self) -> str:
        return "".join(self)

    def __str__(self) -> str:
        value = self.value if self.is_numeric else repr(self.value)
        return f"{self.column!r} {self.comparison} {value}"


class Verdict(NamedTuple):
    """For each row: whether it meets all conditions, and whether a value that it has fails one."""

    meets: Bools
    fails: Bools


def judge(table: GeneTable, conditions: Sequence[Condition], warnings: list[str]) -> Verdict:
    """A row without a value neither meets nor fails a condition, but it differs from any word."""
    meets, fails = np.ones(len(table.names), np.bool_), np.zeros(len(table.names), np.bool_)
    for condition in conditions:
        if condition.is_numeric:
            holds, known = _by_number(table, condition)
        else:
            holds, known = _by_word(table, condition, warnings)
        meets &= holds
        fails |= known & ~holds
    return Verdict(meets, fails)


def rows_where(table: GeneTable, conditions: Sequence[Condition], warnings: list[str]) -> GeneTable:
    """The table with only the rows that meet all conditions."""
    if not conditions:
        return table
    kept = judge(table, conditions, warnings).meets.tolist()
    if not any(compress(table.nodes, kept)):
        raise table.grid.source.error(f"no row that names a node has {in_words(conditions)}")
    columns = {place: [*compress(cells, kept)] for place, cells in table.grid.columns.items()}
    grid = replace(table.grid, columns=dict(columns), lines=[*compress(table.grid.lines, kept)])
    return replace(table, grid=grid, names=[*compress(table.names, kept)])


def in_words(conditions: Sequence[Condition]) -> str:
    return " and ".join(map(str, conditions))


def _by_number(table: GeneTable, condition: Condition) -> tuple[Bools, Bools]:
    bound = number(condition.value, ".")
    assert bound is not None
    numbers = numbers_in(table, table.grid.place(condition.column), bound)
    return _ORDERS[condition.comparison](numbers, bound), ~np.isnan(numbers)


def _by_word(table: GeneTable, condition: Condition, warnings: list[str]) -> tuple[Bools, Bools]:
    grid, place = table.grid, table.grid.place(condition.column)
    cells, wanted = grid.columns[place], comparable(condition.value)
    alike = {text for text in set(cells) if comparable(text) == wanted}
    if condition.value in ("", "NA"):
        alike |= set(filter(is_blank, cells))
    if not alike:
        held = listing(word for word, _ in grid.counts(place).most_common()) or "nothing"
        absent = f"no cell in {grid.label(place)} is {condition.value!r}; it holds {held}"
        if condition.comparison == "=":
            raise grid.source.error(absent)
        warnings.append(absent)
    equal = np.array([cell in alike for cell in cells])
    known = equal | np.array([not is_blank(cell) for cell in cells])
    return equal if condition.comparison == "=" else ~equal, known
