"""Experimental truth, from lists of essential genes and of synthetically lethal pairs."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from kobench._base.errors import InputError, counted
from kobench._base.log import log
from kobench._data.arrays import Bools
from kobench._data.candidates import all_pairs, pair_position
from kobench._data.graph import Graph
from kobench._formats.suite import LabelFile, LabelFiles
from kobench._scoring.metrics import Labels
from kobench._tables.lists import read_list
from kobench._tables.source import Source

# For each task: the key of its positives, the key of its negatives, and the genes in a row.
_KEYS = {"node": ("lethal", "viable", 1), "pair": ("synthetic_lethal", "not_synthetic_lethal", 2)}


@dataclass
class Experiment:
    """The listed genes and pairs by name, since nodes are renumbered before they are scored."""

    lists: dict[str, set[tuple[str, ...]]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def labels(self, task: str, graph: Graph) -> Labels | None:
        """None if the lists say nothing about `task`."""
        if task == "pair-viable" and "lethal" in self.lists:
            if (labels := self.labels("pair", graph)) is None:
                return None
            viable = ~self._marks("lethal", graph, 1)[all_pairs(graph.n)].any(axis=1)
            return Labels(labels.positive * viable, labels.total * viable, 1)
        if task not in _KEYS or _KEYS[task][0] not in self.lists:
            return None
        positives, negatives, width = _KEYS[task]
        positive = self._marks(positives, graph, width)
        counts = np.ones_like(positive)
        if negatives in self.lists:  # What both lists claim is evidence for neither.
            counts = positive ^ self._marks(negatives, graph, width)
        if width == 2:
            counts &= np.isin(np.arange(graph.n), graph.sources)[all_pairs(graph.n)].all(axis=1)
        return Labels((positive & counts).astype(np.int32), counts.astype(np.int32), 1)

    def _marks(self, key: str, graph: Graph, width: int) -> Bools:
        nodes = np.array([[graph.index(name) for name in row] for row in self.lists[key]])
        marks = np.zeros(graph.n if width == 1 else len(all_pairs(graph.n)), np.bool_)
        marks[nodes[:, 0] if width == 1 else pair_position(graph.n, *nodes.T)] = True
        return marks


def load_experiment(files: LabelFiles, folder: Path, graph: Graph) -> Experiment:
    experiment = Experiment()
    for positives, negatives, width in _KEYS.values():
        if getattr(files, negatives) and not getattr(files, positives):
            raise InputError(f"labels: {negatives} needs {positives} beside it")
        for key in (positives, negatives):
            if file := getattr(files, key):
                _add_list(experiment, key, file, folder, graph, width)
        if negatives in experiment.lists and (
            both := experiment.lists[positives] & experiment.lists[negatives]
        ):
            experiment.notes.append(
                f"{len(both):,} in both {positives} and {negatives} are left out"
            )
    for note in experiment.notes:
        log.info(note)
    return experiment


def _add_list(
    experiment: Experiment, key: str, file: LabelFile, folder: Path, graph: Graph, width: int
) -> None:
    source = Source(folder / Path(file.path).expanduser(), encoding=file.encoding, sheet=file.sheet)
    if file.columns and len(file.columns) != width:
        raise InputError(f"labels.{key}: columns must name {'one column' if width == 1 else 'two'}")
    listed = read_list(source, graph, width, file.columns or ())
    for warning in listed.warnings:
        log.warning(f"{source.path.name}: {warning}")
    experiment.lists[key] = {tuple(graph.names[node] for node in row) for row in listed.found}
    note = f"{key}: {counted(len(listed.found), 'gene' if width == 1 else 'pair')} matched"
    if width == 2:
        regulators = set(graph.sources.tolist())
        note += f" ({sum(map(regulators.issuperset, listed.found)):,} of two regulators)"
    experiment.notes.append(f"{note}, in a file of {counted(listed.rows, 'row')}")
