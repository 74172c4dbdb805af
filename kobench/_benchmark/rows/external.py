"""Scores that were computed elsewhere, for the graphs that `export` wrote."""

import math
import os
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import NoReturn

import numpy as np

from kobench._base.errors import InputError, a_kind_of, listing, unknown
from kobench._base.files import named
from kobench._base.spreadsheets import inert
from kobench._benchmark.truths.outcomes import Outcomes
from kobench._data.arrays import Floats, offsets_of
from kobench._data.graph import Graph
from kobench._formats.suite import Scenario
from kobench._plugins.collect import Loose
from kobench._plugins.predictor import Predictor
from kobench._tables.source import Source

Folders = Mapping[str, str | os.PathLike[str]]

ENDS = {"node": ("node",), "pair": ("a", "b"), "arc": ("source", "target")}
_CHECK = 100_000
_OTHER_GRAPHS = "were the scores made for another seed or size? Export with the flags of this run"


def graph_id(place: int, graph: Graph) -> int:
    """Its place from 1, and five digits that follow from its arcs: so scores show whose they are.

    It is odd, since some programs would write a round number as 1e+05.
    """
    check = zlib.crc32(np.array([graph.sources, graph.targets], "<i4").tobytes(), graph.n)
    return (place + 1) * _CHECK + (check % _CHECK | 1)


@dataclass(frozen=True)
class Imported(Predictor):
    """Stands on the board for a folder of scores."""

    _: KW_ONLY
    folder: Path

    def file(self, scenario: str) -> Path:
        return named(self.folder, scenario, f".{self.kind}.csv")


def as_plugin(folders: Folders | None) -> Loose:
    """A predictor for each kind of candidate that each folder has scores of."""
    if not isinstance(folders, Mapping | None):
        raise InputError(f"scores maps a name to a folder, and cannot be {a_kind_of(folders)}")
    predictors = []
    for name, given in (folders or {}).items():
        folder = Path(given).expanduser()
        if not (kinds := [kind for kind in ENDS if any(folder.glob(f"*.{kind}.csv"))]):
            cause = "it has no SCENARIO.node.csv or SCENARIO.pair.csv"
            raise InputError(f"{folder}: {cause if folder.is_dir() else 'no such folder'}")
        try:
            predictors += [Imported(name, _elsewhere, kind=kind, folder=folder) for kind in kinds]
        except ValueError as error:
            raise InputError(f"--scores: {error}") from None
    return Loose("scores", predictors)


def _elsewhere(graph: Graph) -> NoReturn:
    """Scores that were computed elsewhere."""
    raise AssertionError("they are read from their files")


def check_files(plugin: Loose, scenarios: Sequence[Scenario]) -> None:
    """Refuse a folder that has scores for none of the scenarios."""
    parts = [each for each in plugin.predictors if isinstance(each, Imported)]
    for name, folder in {each.name: each.folder for each in parts}.items():
        files = (part.file(each.name) for part in parts if part.name == name for each in scenarios)
        if not any(file.is_file() for file in files):
            names = listing(each.name for each in scenarios)
            raise InputError(f"{folder}: it has scores for none of the scenarios {names}")


def read_scores(path: Path, kind: str, outcomes: Outcomes) -> Floats:
    """One for each candidate. Where only some pairs are candidates, others may be there too."""
    return _ScoreFile(Source(path), kind, outcomes).aligned()


class _ScoreFile:
    """A row's *key* is a number that rises with its graph and then with its nodes."""

    def __init__(self, source: Source, kind: str, outcomes: Outcomes) -> None:
        self._source, self._kind, self._graphs = source, kind, outcomes.graphs
        self._ids = [graph_id(*each) for each in enumerate(self._graphs)]
        self._places = {str(number): place for place, number in enumerate(self._ids)}
        self._numbers: dict[tuple[str, ...], dict[str, int]] = {}
        self._firsts = offsets_of([graph.n ** len(ENDS[kind]) for graph in self._graphs])
        self._wanted = np.concatenate(
            [
                first + np.ravel_multi_index(tuple(members.T), (graph.n,) * members.shape[1])
                for first, graph in zip(self._firsts, self._graphs, strict=False)
                for members in [outcomes.members(kind, graph)]
            ]
        )

    def aligned(self) -> Floats:
        rows = np.fromiter(self._rows(), [("key", np.int64), ("line", np.int64), ("score", float)])
        rows = rows[np.argsort(rows["key"], kind="stable")]
        keys, lines = rows["key"], rows["line"]
        for twice in np.flatnonzero(keys[1:] == keys[:-1])[:1]:
            cause = f"{self._describe(keys[twice])} has a score on line {lines[twice]} already"
            raise self._source.error(cause, lines[twice + 1])
        for stray in np.flatnonzero(~np.isin(keys, self._wanted))[: int(self._kind == "arc")]:
            raise self._source.error(f"{self._describe(keys[stray])} does not exist", lines[stray])
        if len(missing := self._wanted[~np.isin(self._wanted, keys)]):
            more = f" and {len(missing) - 1:,} more" * (len(missing) > 1)
            place = self._place_of(missing[0])
            unheard = not ((keys >= self._firsts[place]) & (keys < self._firsts[place + 1])).any()
            advice = f"; {_OTHER_GRAPHS}" * unheard
            raise self._source.error(f"no score for {self._describe(missing[0])}{more}{advice}")
        return np.asarray(rows["score"][np.searchsorted(keys, self._wanted)])

    def _rows(self) -> Iterator[tuple[int, int, float]]:
        rows = self._source.table(split_spaces=False).stream()
        wanted, (line, header) = ["graph", *ENDS[self._kind], "score"], next(rows, (1, list[str]()))
        headings = [cell.lower() for cell in header]
        if any(headings.count(name) != 1 for name in wanted):
            raise self._source.error(f"expected the columns {', '.join(wanted)}", line)
        columns, firsts = [headings.index(name) for name in wanted], self._firsts.tolist()
        last, numbers = "", {}
        for line, cells in rows:
            try:
                number, *names, score = (cells[column] for column in columns)
                if number != last:
                    last, place = number, self._place(number)
                    numbers = self._numbers_in(self._graphs[place])
                key = self._key(self._graphs[place], numbers, names)
                yield firsts[place] + key, line, _finite(score)
            except IndexError:
                raise self._source.error(f"expected {listing(wanted)}", line) from None
            except InputError as error:
                raise self._source.error(str(error), line) from None

    def _place(self, number: str) -> int:
        if (place := self._places.get(number.removesuffix(".0"))) is None:
            raise InputError(f"this scenario has no graph {number}; {_OTHER_GRAPHS}")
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
                raise InputError(f"{names[0]} is no pair with itself")
            first, last = min(first, last), max(first, last)
        return first if self._kind == "node" else first * graph.n + last

    def _place_of(self, key: int) -> int:
        return int(np.searchsorted(self._firsts, key, side="right")) - 1

    def _describe(self, key: int) -> str:
        graph = self._graphs[place := self._place_of(key)]
        nodes = np.unravel_index(key - self._firsts[place], (graph.n,) * len(ENDS[self._kind]))
        names = ", ".join(graph.names[node] for node in nodes)
        return f"the {self._kind} {names} of graph {self._ids[place]}"


def _finite(text: str) -> float:
    try:
        if math.isfinite(number := float(text.replace(",", "."))):
            return number
    except ValueError:
        pass
    raise InputError(f"the score {text!r} is not a finite number")
