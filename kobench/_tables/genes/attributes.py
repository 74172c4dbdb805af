"""From the rows of a table to one number for each gene, or for each of some pairs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kobench._base.errors import counted, listing
from kobench._data.arrays import Floats
from kobench._data.attributes import Attribute, PairAttribute
from kobench._tables.cells import is_blank
from kobench._tables.genes.grid import Column
from kobench._tables.genes.locate import GeneTable, locate
from kobench._tables.genes.unused import holds_measurements
from kobench._tables.genes.values import numbers_in
from kobench._tables.names import Matcher
from kobench._tables.report import Report
from kobench._tables.source import Source

_COMBINE = {"mean": np.add, "sum": np.add, "min": np.minimum, "max": np.maximum}
_PLACE = {"highest": 0, "second-highest": 1}


@dataclass(frozen=True)
class Recipe:
    """How to make an attribute from a table.

    Attributes:
        columns: The columns of names: one for a gene attribute, and two for a pair attribute.
        values: The columns of numbers.
        log: Take log(1 + x) of each number, as suits counts.
        scale: Multiply each number by this first, as 100 does to turn a share into per cent.
        combine: How the numbers of one gene or pair become one, if it has several rows or columns.
            The default is their mean.
        per_gene: Make a gene attribute from a table of pairs: the "count" of a gene's partners, or
            the "highest" or "second-highest" value among them. Partners outside the network count.
        listed: The file is a list of genes. They get 1, and all other genes get 0.
    """

    columns: Sequence[Column] = ()
    values: Sequence[Column] = ()
    log: bool = False
    scale: float = 1.0
    combine: str | None = None
    per_gene: str | None = None
    listed: bool = False


class _Rows(NamedTuple):
    """A number for each of some genes or pairs. Genes outside the network are numbered from n."""

    genes: np.ndarray
    values: Floats


class AttributeReader:
    """Finds the genes of a table once, for all the attributes that are made from it."""

    def __init__(self, source: Source, match: Matcher, recipes: Sequence[Recipe]) -> None:
        first, values = recipes[0], dict.fromkeys(v for each in recipes for v in each.values)
        width = 1 if first.listed else None
        self._table = locate(source, match, width, first.columns, list(values))
        if self._table.doubt:
            raise self._table.doubt
        self._n, self._genes = len(match.names), _numbered(self._table)
        self._numbers: dict[int, Floats] = {}
        self._notes: dict[str, None] = {}

    def headings(self) -> list[Column]:
        """The columns that hold measurements."""
        grid = self._table.grid
        places = [place for place in self._table.others if holds_measurements(self._table, place)]
        if not places:
            raise grid.source.error(f"no {grid.unit} of it holds numbers")
        return list(map(grid.key, places))

    def read(self, recipe: Recipe) -> Attribute:
        if recipe.listed:
            return np.isin(np.arange(self._n), self._genes).astype(np.float64)
        rows = self._combined(recipe)
        if recipe.per_gene:
            if rows.genes.shape[1] == 1:
                raise self._table.grid.source.error("per_gene needs a table of pairs")
            return _per_gene(rows, self._n, recipe.per_gene)
        inside = (rows.genes < self._n).all(axis=1)
        if rows.genes.shape[1] == 2:
            return PairAttribute(self._n, rows.genes[inside], rows.values[inside])
        values = np.full(self._n, np.nan)
        values[rows.genes[inside, 0]] = rows.values[inside]
        return values

    def report(self, names: Iterable[str]) -> Report:
        table = self._table
        table.values = list(self._numbers)
        how = (
            [f"values in {listing(map(table.grid.label, table.values), 6)}"] if table.values else []
        )
        return table.report("attributes", listing(names), "; ".join([*how, *self._notes]))

    def _combined(self, recipe: Recipe) -> _Rows:
        """One row for each gene or pair that has a number."""
        numbers = np.column_stack([self._column(each, recipe) for each in self._chosen(recipe)])
        usable = (self._genes[:, 0] >= 0) & (np.diff(self._genes) > 0).all(axis=1)
        rows, columns = np.nonzero(~np.isnan(numbers) & usable[:, np.newaxis])
        shape = (int(self._genes.max()) + 1,) * self._genes.shape[1]
        keys = np.ravel_multi_index(tuple(self._genes[rows].T), shape)
        order = np.argsort(keys, kind="stable")
        _, firsts, counts = np.unique(keys[order], return_index=True, return_counts=True)
        genes, values = self._genes[rows[order[firsts]]], numbers[rows, columns][order]
        if not (inside := (genes < self._n).all(axis=1)).any():
            raise self._table.grid.source.error("no row that names a node has a number")
        if not recipe.combine:
            lowest, highest = (each.reduceat(values, firsts) for each in (np.minimum, np.maximum))
            if several := int((inside & (lowest < highest)).sum()):
                noun = "gene" if genes.shape[1] == 1 else "pair"
                self._notes[
                    f"the mean is taken for {counted(several, noun)} with several values"
                ] = None
        combined = _COMBINE[recipe.combine or "mean"].reduceat(values, firsts)
        return _Rows(genes, combined / counts if recipe.combine in (None, "mean") else combined)

    def _chosen(self, recipe: Recipe) -> Sequence[Column]:
        if recipe.values:
            return recipe.values
        grid, headings = self._table.grid, self.headings()
        if len(headings) > 1:
            readings = {f"To use {each!r}": {"value": each} for each in headings[:4]}
            raise grid.source.ambiguous(f"several {grid.unit}s hold numbers", readings)
        return headings

    def _column(self, column: Column, recipe: Recipe) -> Floats:
        grid = self._table.grid
        if (place := grid.place(column)) not in self._numbers:
            self._numbers[place] = numbers_in(self._table, place)
        numbers = self._numbers[place] * recipe.scale
        wrong = np.isinf(numbers) | (recipe.log & (numbers < 0))
        for row in np.flatnonzero(wrong & (self._genes < self._n).all(axis=1))[:1].tolist():
            cause = (
                "is not finite" if np.isinf(numbers[row]) else "is negative, so log cannot be taken"
            )
            where = f"in the {grid.unit} {grid.key(place)!r}"
            raise grid.error(f"{grid.columns[place][row]!r}, {where}, {cause}", row)
        numbers[wrong] = np.nan
        return np.log1p(numbers) if recipe.log else numbers


def _numbered(table: GeneTable) -> np.ndarray:
    """The sorted numbers of each row's genes. A blank name is -1."""
    match, numbers = table.match, dict[str, int]()
    for place, name in enumerate({name: None for row in table.names for name in row}):
        node = match(name)
        numbers[name] = (
            node if node is not None else -1 if is_blank(name) else len(match.names) + place
        )
    flat = np.array([numbers[name] for row in table.names for name in row], np.int64)
    return np.sort(flat.reshape(len(table.names), -1))


def _per_gene(pairs: _Rows, n: int, summary: str) -> Floats:
    """A gene without such a partner gets 0."""
    genes, values = pairs.genes.ravel(), np.repeat(pairs.values, 2)
    counts = np.bincount(genes, minlength=n)[:n]
    if summary == "count":
        return counts.astype(np.float64)
    by_gene = np.append(values[np.lexsort((-values, genes))], [0.0, 0.0])
    place = _PLACE[summary]
    return np.where(counts > place, by_gene[np.cumsum(counts) - counts + place], 0.0)
