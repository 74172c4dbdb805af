"""Scores that were computed elsewhere, for the graphs that `export` wrote."""

import functools
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np

from kobench._base.errors import InputError, a_kind_of, listing
from kobench._base.files import named
from kobench._base.tasks import EXPERIMENTAL
from kobench._benchmark.rows import train
from kobench._benchmark.truths.simulate import Simulation
from kobench._data.arrays import Bools, Floats
from kobench._data.graph import Graph
from kobench._formats.suite import Scenario
from kobench._plugins.collect import Loose
from kobench._plugins.predictor import Predictor
from kobench._scoring.assessment import Scores
from kobench._scoring.folds import Folds
from kobench._tables.exchange.scores import Advice, ScoreFile
from kobench._tables.exchange.writing import ENDS, Block, Table, labelled
from kobench._tables.source import Source

Folders = Mapping[str, str | os.PathLike[str]]

_ADVICE = Advice(
    graphs="; were the scores made for another seed or size? Export with the flags of this run",
    folds="; were the scores made for other folds? Export with the flags of this run",
)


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
            raise InputError(f"{folder}: {_why_no_scores(folder)}")
        try:
            predictors += [Imported(name, _elsewhere, kind=kind, folder=folder) for kind in kinds]
        except ValueError as error:
            raise InputError(f"--scores: {error}") from None
    return Loose("scores", predictors)


def _why_no_scores(folder: Path) -> str:
    if not folder.exists():
        return "no such folder"
    cause = "it has no" if folder.is_dir() else "--scores takes a folder with the files"
    return (
        f"{cause} SCENARIO.node.csv or SCENARIO.pair.csv; `kobench export` writes the rows that "
        "those have to score"
    )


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


def graphs_of(simulation: Simulation) -> list[Graph]:
    """The graphs that `export` writes: the scenario's own, and then any that it trains on."""
    return [graph for each in (simulation, *simulation.sources) for graph in each.outcomes.graphs]


@dataclass
class Rounds:
    """What another program is to train on and to score, fold by fold.

    Attributes:
        truth: The truth whose labels it trains on. Of several, it is the most real.
        repeats: The sets of folds. There are none if it trains on other scenarios.
    """

    simulation: Simulation
    kind: str
    truth: str | None = None
    repeats: Sequence[Folds] = ()

    @property
    def obstacle(self) -> str | None:
        return train.obstacle(self.repeats)

    def held_out(self) -> list[list[Block]]:
        if self.kind in self.simulation.transfers:
            return [self._blocks(self._scored())]
        splits = () if self.obstacle else train.all_splits(self.repeats)
        return [self._blocks(split.held_out) for split in splits]

    def tables(self) -> Iterator[tuple[Table, Table]]:
        """The training rows and the test rows of each fold."""
        for blocks, training in zip(self.held_out(), self._training(), strict=False):
            yield training, Table(self.kind, functools.partial(list, blocks))

    def scores(self, by_fold: Iterator[Floats]) -> list[Scores]:
        if self.repeats:
            return train.pooled(self.repeats, by_fold)
        values = np.zeros(len(scored := self._scored()))
        values[scored] = next(by_fold)
        return [Scores(values)]

    def _training(self) -> Iterator[Table]:
        if transfer := self.simulation.transfers.get(self.kind):
            sides = list(enumerate(transfer.sources, 1))
            blocks = [Block(place, s.graphs[0], s.members[s.known]) for place, s in sides]
            yield labelled(self.kind, blocks, [s.labels.frequencies()[s.known] for _, s in sides])
        for split in train.all_splits(self.repeats):
            blocks = self._blocks(split.training)
            labels = self.repeats[0].labels.frequencies()[split.training]
            ends = np.cumsum([len(each.members) for each in blocks])
            yield labelled(self.kind, blocks, np.split(labels, ends[:-1]))

    def _scored(self) -> Bools:
        labels = self.simulation.labels(self.kind, EXPERIMENTAL)
        assert labels is not None
        return np.asarray(labels.total > 0)

    def _blocks(self, marked: Bools) -> list[Block]:
        ends = np.cumsum([len(each.members) for each in self._candidates])
        parts = zip(self._candidates, np.split(marked, ends[:-1]), strict=True)
        return [each._replace(members=each.members[own]) for each, own in parts if own.any()]

    @functools.cached_property
    def _candidates(self) -> list[Block]:
        return _candidates(self.simulation, self.kind)


def rounds(simulation: Simulation, kind: str) -> Rounds:
    if kind in simulation.transfers:
        return Rounds(simulation, kind, EXPERIMENTAL)
    for truth in reversed(simulation.plan.truths):
        if repeats := train.make_folds(simulation, kind, truth):
            return Rounds(simulation, kind, truth, repeats)
    return Rounds(simulation, kind)


def _candidates(simulation: Simulation, kind: str) -> list[Block]:
    outcomes = simulation.outcomes
    return [
        Block(at, graph, outcomes.members(kind, graph)) for at, graph in enumerate(outcomes.graphs)
    ]


class Read(NamedTuple):
    """A file's scores for each repeat, and the truth that they were trained on, if any."""

    scores: list[Scores]
    trained_on: str | None


def read_scores(path: Path, kind: str, simulation: Simulation) -> Read:
    source = Source(path)
    file = ScoreFile(source, kind, graphs_of(simulation), _ADVICE)
    if not file.has_folds:
        return Read([Scores(file.aligned(_candidates(simulation, kind)))], None)
    expected = rounds(simulation, kind)
    if not (held_out := expected.held_out()):
        cause = expected.obstacle or "predictors are not cross-validated on it"
        raise source.error(f"it has a column `fold`, but the scenario has no folds: {cause}")
    return Read(expected.scores(file.by_fold(held_out)), expected.truth)
