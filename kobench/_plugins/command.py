"""A program in any language as a trainable predictor. It gets one fold as a folder of CSV files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from kobench._base.errors import InputError
from kobench._base.store import as_bytes
from kobench._data import candidates
from kobench._data.arrays import Floats, Indices
from kobench._data.graph import Graph
from kobench._plugins.calling import AllAtOnce
from kobench._plugins.program import Program
from kobench._tables.exchange import writing
from kobench._tables.exchange.scores import Advice, ScoreFile
from kobench._tables.exchange.writing import Block, Table
from kobench._tables.source import Source

ANSWER = "scores.csv"
_TABLES = ("nodes", "arcs", "node-attributes", "pair-attributes", "train", "test")
FILES = (ANSWER, *(f"{name}.csv" for name in _TABLES))


class Training(NamedTuple):
    """The program trains and scores in one go, so this stands in for its model."""

    graphs: Sequence[Graph]
    labels: Sequence[Floats]
    known: Sequence[Any]


def keep_training(
    graphs: Sequence[Graph], labels: Sequence[Floats], known: Sequence[Any]
) -> Training:
    return Training(graphs, labels, known)


@dataclass(frozen=True)
class RunsProgram(AllAtOnce):
    program: Program

    def __call__(
        self, kind: str, graphs: Sequence[Graph], pairs: Indices | None, model: Training
    ) -> Floats:
        # Cross-validation on one network trains and scores on the same graph.
        one_network = len(graphs) == 1 and _same(graphs, model.graphs)
        every = list(graphs) if one_network else [*model.graphs, *graphs]
        asked = [
            Block(place, graph, candidates.members(kind, graph) if pairs is None else pairs)
            for place, graph in enumerate(graphs, len(every) - len(graphs))
        ]
        tested = np.ones(sum(len(each.members) for each in asked), np.bool_)
        if one_network and kind != "pair":
            tested = ~model.known[0]
            asked = [asked[0]._replace(members=asked[0].members[tested])]
        scores = np.zeros(len(tested))
        if tested.any():
            tables = {"train": _training(kind, model), "test": Table(kind, lambda: asked)}
            scores[tested] = self._run(kind, every, asked, writing.graph_tables(every) | tables)
        return scores

    def _run(
        self, kind: str, graphs: Sequence[Graph], asked: Sequence[Block], tables: dict[str, Table]
    ) -> Floats:
        with self.program.folder() as folder:
            for name, table in tables.items():
                with (folder / f"{name}.csv").open("wb") as file:
                    file.writelines(table.text())
            self.program.run(folder)
            if not (folder / ANSWER).is_file():
                raise self.program.error(f"wrote no {ANSWER} into its working folder", folder)
            try:
                source = Source(folder / ANSWER)
                source.path = Path(ANSWER)
                return ScoreFile(source, kind, graphs, Advice()).aligned(asked)
            except InputError as error:
                raise self.program.error(f"gave a malformed answer: {error}", folder) from None


def _same(these: Sequence[Graph], those: Sequence[Graph]) -> bool:
    """Whether they have the same arcs, names and facts."""
    return as_bytes(list(these)) == as_bytes(list(those))


def _training(kind: str, model: Training) -> Table:
    blocks, labels = [], []
    for place, (graph, own, known) in enumerate(zip(*model, strict=True)):
        of_pairs = kind == "pair"
        blocks.append(
            Block(place, graph, known if of_pairs else candidates.members(kind, graph)[known])
        )
        labels.append(own if of_pairs else own[known])
    return writing.labelled(kind, blocks, labels)
