"""Reading a table of scores, and lining its rows up with the candidates that were asked for."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kobench._base.errors import InputError, listing, unknown
from kobench._base.spreadsheets import inert
from kobench._data.arrays import Floats, offsets_of
from kobench._data.graph import Graph
from kobench._tables.exchange.writing import ENDS, Block, graph_id
from kobench._tables.source import Source

_ROW = [("key", np.int64), ("line", np.int64), ("fold", np.int64), ("score", float)]


class Advice(NamedTuple):
    """What a message suggests if the scores seem to be of other graphs, or of other folds."""

    graphs: str = ""
    folds: str = ""


class ScoreFile:
    """The scores of one kind of candidate of these graphs.

    Inside, a row's *key* is a number that rises with its graph and then with its nodes.
    """

    def __init__(self, source: Source, kind: str, graphs: Sequence[Graph], advice: Advice) -> None:
        self._source, self._kind, self._graphs, self._advice = source, kind, graphs, advice
        self._ids = [graph_id(*each) for each in enumerate(graphs)]
        self._places = {str(number): place for place, number in enumerate(self._ids)}
        self._numbers: dict[tuple[str, ...], dict[str, int]] = {}
        self._firsts = offsets_of([graph.n ** len(ENDS[kind]) for graph in graphs])
        self._line, header = next(self._stream(), (1, list[str]()))
        self._headings = [cell.lower() for cell in header]

    @property
    def has_folds(self) -> bool:
        return "fold" in self._headings

    def aligned(self, asked: Sequence[Block]) -> Floats:
        """A score for each candidate. Other nodes and pairs may be in the file too."""
        return self._aligned(self._rows, self._keys(asked), "")

    def by_fold(self, asked: Sequence[Sequence[Block]]) -> Iterator[Floats]:
        """The scores of each fold, which must be of just the candidates that it holds out."""
        rows = self._rows
        for row in rows[(rows["fold"] < 1) | (rows["fold"] > len(asked))][:1]:
            cause = f"there is no fold {row['fold']}, as the folds are 1 to {len(asked)}"
            raise self._source.error(cause + self._advice.folds, row["line"])
        by_fold = [(rows[rows["fold"] == k], self._keys(own)) for k, own in enumerate(asked, 1)]
        for number, (own, wanted) in enumerate(by_fold, 1):
            for row in own[~np.isin(own["key"], wanted)][:1]:
                cause = f"{self._describe(row['key'])} is not held out in fold {number}"
                raise self._source.error(cause + self._advice.folds, row["line"])
        return (self._aligned(*each, f" in fold {k}") for k, each in enumerate(by_fold, 1))

    def _aligned(self, rows: np.ndarray, wanted: np.ndarray, where: str) -> Floats:
        rows = rows[np.argsort(rows["key"], kind="stable")]
        keys, lines = rows["key"], rows["line"]
        for twice in np.flatnonzero(keys[1:] == keys[:-1])[:1]:
            cause = f"{self._describe(keys[twice])} has a score on line {lines[twice]} already"
            raise self._source.error(cause, lines[twice + 1])
        if self._kind == "arc":
            for row in rows[~np.isin(keys, wanted)][:1]:
                raise self._source.error(
                    f"{self._describe(row['key'])} does not exist", row["line"]
                )
        if len(missing := wanted[~np.isin(wanted, keys)]):
            cause = f"no score for {self._describe(missing[0])}"
            if len(missing) > 1:
                cause += f" and {len(missing) - 1:,} more"
            place, cause = self._place_of(missing[0]), cause + where
            if not ((keys >= self._firsts[place]) & (keys < self._firsts[place + 1])).any():
                cause += self._advice.folds if where else self._advice.graphs
            raise self._source.error(cause)
        return np.asarray(rows["score"][np.searchsorted(keys, wanted)])

    def _keys(self, asked: Sequence[Block]) -> np.ndarray:
        keys = [
            self._firsts[place]
            + np.ravel_multi_index(tuple(members.T), (graph.n,) * members.shape[1])
            for place, graph, members, _ in asked
        ]
        return np.concatenate(keys)

    def _stream(self) -> Iterator[tuple[int, list[str]]]:
        return iter(self._source.table(split_spaces=False).stream())

    @functools.cached_property
    def _rows(self) -> np.ndarray:
        return np.fromiter(self._parsed(), _ROW)

    def _parsed(self) -> Iterator[tuple[int, int, int, float]]:
        wanted = ["graph", *ENDS[self._kind], "score"]
        if any(self._headings.count(name) != 1 for name in wanted):
            raise self._source.error(f"expected the columns {', '.join(wanted)}", self._line)
        columns, firsts = [self._headings.index(name) for name in wanted], self._firsts.tolist()
        fold_column = self._headings.index("fold") if self.has_folds else None
        last, numbers, rows = "", {}, self._stream()
        next(rows)
        for line, cells in rows:
            try:
                number, *names, score = (cells[column] for column in columns)
                if number != last:
                    last, place = number, self._place(number)
                    numbers = self._numbers_in(self._graphs[place])
                key = self._key(self._graphs[place], numbers, names)
                fold = 0 if fold_column is None else _fold(cells[fold_column])
                yield firsts[place] + key, line, fold, _finite(score)
            except IndexError:
                expected = listing([*wanted, "fold"] if self.has_folds else wanted)
                raise self._source.error(f"expected {expected}", line) from None
            except InputError as error:
                raise self._source.error(str(error), line) from None

    def _place(self, number: str) -> int:
        if (place := self._places.get(number.removesuffix(".0"))) is None:
            raise InputError(f"this scenario has no graph {number}{self._advice.graphs}")
        return place

    def _numbers_in(self, graph: Graph) -> dict[str, int]:
        if graph.names not in self._numbers:
            forms = (lambda name: f"{name}.0", str.strip, str, inert)
            numbers = {form(name): node for form in forms for node, name in enumerate(graph.names)}
            self._numbers[graph.names] = numbers
        return self._numbers[graph.names]

    def _key(self, graph: Graph, numbers: dict[str, int], names: Sequence[str]) -> int:
        try:
            first, last = numbers[names[0]], numbers[names[-1]]
        except KeyError as error:
            raise InputError(unknown("node", error.args[0], graph.names)) from None
        if self._kind == "pair":
            if first == last:
                raise InputError(f"{names[0]} is given twice, but a pair needs two different genes")
            first, last = min(first, last), max(first, last)
        return first if self._kind == "node" else first * graph.n + last

    def _place_of(self, key: int) -> int:
        return int(np.searchsorted(self._firsts, key, side="right")) - 1

    def _describe(self, key: int) -> str:
        graph = self._graphs[place := self._place_of(key)]
        nodes = np.unravel_index(key - self._firsts[place], (graph.n,) * len(ENDS[self._kind]))
        names = ", ".join(graph.names[node] for node in nodes)
        return f"the {self._kind} {names} of graph {self._ids[place]}"


def _fold(text: str) -> int:
    number = text.removesuffix(".0")
    if not number.isdecimal() or len(number) > 9:
        raise InputError(f"the fold {text!r} is not a whole number from 1")
    return int(number)


def _finite(text: str) -> float:
    try:
        if math.isfinite(number := float(text.replace(",", "."))):
            return number
    except ValueError:
        pass
    raise InputError(f"the score {text!r} is not a finite number")
