"""Experimental truth, from lists of essential genes and of synthetically lethal pairs."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from kobench._base.errors import InputError, counted
from kobench._base.log import log
from kobench._base.store import digest
from kobench._data.arrays import Bools, Indices, frozen
from kobench._data.candidates import all_pairs
from kobench._data.graph import Graph
from kobench._formats.suite import LabelFile, LabelFiles, ListFile
from kobench._scoring.folds import Genes, linked
from kobench._scoring.labels import Labels
from kobench._tables import lists
from kobench._tables.source import Source

Named = set[tuple[str, ...]]

# For each kind: the key of its positives, the key of its negatives, and the genes in a row.
_KEYS = {"node": ("lethal", "viable", 1), "pair": ("synthetic_lethal", "not_synthetic_lethal", 2)}


@dataclass
class Findings:
    """The genes or pairs that an experiment reports on.

    Attributes:
        negatives: None if all that is not positive is negative.
        any_genes: A listed pair counts even if its genes regulate nothing.
    """

    positives: Named
    negatives: Named | None = None
    any_genes: bool = False


@dataclass
class Experiment:
    """All is kept by name, since nodes are renumbered before they are scored."""

    screens: dict[str, Findings] = field(default_factory=dict)  # By kind.
    groups: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @functools.cached_property
    def digest(self) -> str:
        screens = [
            (kind, sorted(s.positives), s.negatives and sorted(s.negatives), s.any_genes)
            for kind, s in self.screens.items()
        ]
        return digest(repr((screens, self.groups)))

    def most_pairs(self, graph: Graph) -> int:
        """A bound on `len(self.pairs(graph))` that costs no memory."""
        if (screen := self.screens.get("pair")) is None:
            return 0
        if screen.negatives is None:
            return math.comb(len(np.unique(graph.sources)), 2)
        return len(screen.positives | screen.negatives)

    def pairs(self, graph: Graph) -> Indices:
        """The pairs that can be candidates, sorted."""
        screen = self.screens.get("pair", Findings(set(), set()))
        if screen.negatives is None:
            regulators = np.unique(graph.sources)
            return frozen(regulators[all_pairs(len(regulators))], np.int32)
        keys = np.unique(_keys(_numbered(screen.positives | screen.negatives, graph, 2), graph))
        return frozen(np.column_stack(np.divmod(keys, graph.n)), np.int32)

    def labels(self, task: str, graph: Graph, members: Indices) -> Labels | None:
        """For candidates of these `members`. None if the lists say nothing about `task`."""
        if task == "pair-viable" and self.screens.keys() == _KEYS.keys():
            nodes = np.arange(graph.n, dtype=np.int32)[:, np.newaxis]
            lethal = _marks(self.screens["node"].positives, graph, nodes)
            labels = self.labels("pair", graph, members)
            return labels and labels.only(~lethal[members[:, 0]] & ~lethal[members[:, 1]])
        if (screen := self.screens.get(task)) is None:
            return None
        positive = _marks(screen.positives, graph, members)
        counts = np.ones_like(positive)
        if screen.negatives is not None:  # What is claimed both ways is evidence for neither.
            counts = positive ^ _marks(screen.negatives, graph, members)
        if task == "pair" and not screen.any_genes:
            counts &= np.isin(np.arange(graph.n), graph.sources)[members].all(axis=1)
        return Labels((positive & counts).astype(np.int32), counts.astype(np.int32), 1)

    def genes(self, graph: Graph) -> Genes:
        """A gene that is in two groups joins them. One that is in none is a group of its own."""
        links = [pair for group in self.groups for pair in itertools.pairwise(group)]
        return Genes(graph.names, linked(graph.n, _numbered(links, graph, 2)))


def _numbered(rows: Iterable[tuple[str, ...]], graph: Graph, width: int) -> Indices:
    nodes = [graph.index(name) for row in rows for name in row]
    return np.sort(np.array(nodes, np.int32).reshape(-1, width))


def _keys(members: Indices, graph: Graph) -> np.ndarray:
    return np.asarray(np.ravel_multi_index(tuple(members.T), (graph.n,) * members.shape[1]))


def _marks(listed: Named, graph: Graph, members: Indices) -> Bools:
    return np.isin(_keys(members, graph), _keys(_numbered(listed, graph, members.shape[1]), graph))


def load_experiment(files: LabelFiles, locate: Callable[[str], Path], graph: Graph) -> Experiment:
    """`locate` finds a file by the path that the suite gives."""
    loader = _Loader(locate, graph, Experiment())
    for kind, (positives, negatives, _) in _KEYS.items():
        if getattr(files, positives):
            loader.add_screen(kind, getattr(files, positives), getattr(files, negatives))
        elif getattr(files, negatives):
            raise InputError(f"labels: {negatives} needs {positives} beside it")
    if files.groups:
        loader.add_groups(files.groups)
    for note in loader.experiment.notes:
        log.info(note)
    return loader.experiment


@dataclass
class _Loader:
    locate: Callable[[str], Path]
    graph: Graph
    experiment: Experiment

    def add_screen(self, kind: str, file: LabelFile, others: ListFile | None) -> None:
        positives, negatives, width = _KEYS[kind]
        if file.value is None:
            found = self._list(positives, file, width)
            screen = Findings(found, self._list(negatives, others, width) if others else None)
            clash = f"in both {positives} and {negatives}"
        elif others:
            raise InputError(f"labels: {positives} has a value, which gives {negatives} already")
        else:
            screen = self._table(positives, file, file.value, width)
            clash = "with values on both sides of the cut-off"
        if both := screen.positives & (screen.negatives or set()):
            self.experiment.notes.append(f"{len(both):,} {clash} are left out")
        self.experiment.screens[kind] = screen

    def add_groups(self, file: ListFile) -> None:
        groups = lists.read_groups(self._open("groups", file, 2), self.graph, file.columns or ())
        self.experiment.groups = [[self.graph.names[node] for node in own] for own in groups]
        genes = counted(len({node for own in groups for node in own}), "gene")
        self.experiment.notes.append(f"groups: {genes} matched, in {counted(len(groups), 'group')}")

    def _list(self, key: str, file: ListFile, width: int) -> Named:
        source = self._open(key, file, width)
        listed = lists.read_list(source, self.graph, width, file.columns or ())
        note = f"{key}: {counted(len(listed.found), 'gene' if width == 1 else 'pair')} matched"
        if width == 2:
            regulators = set(self.graph.sources.tolist())
            note += f" ({sum(map(regulators.issuperset, listed.found)):,} of two regulators)"
        self._report(source, f"{note}, in a file of {counted(listed.rows, 'row')}", listed.warnings)
        return self._by_name(listed.found)

    def _table(self, key: str, file: LabelFile, value: lists.Column, width: int) -> Findings:
        source = self._open(key, file, width)
        table = lists.read_values(source, self.graph, width, value, file.columns or ())
        least = -math.inf if file.at_least is None else file.at_least
        most = math.inf if file.at_most is None else file.at_most
        verdicts = {nodes: {least <= v <= most for v in own} for nodes, own in table.values.items()}
        positives, negatives = (
            self._by_name(nodes for nodes, own in verdicts.items() if verdict in own)
            for verdict in (True, False)
        )
        tested = counted(len(verdicts), "gene" if width == 1 else "pair")
        note = f"{key}: {len(positives):,} of {tested} matched pass the cut-off"
        note += f", in a file of {counted(table.rows, 'row')}"
        note += f"; {counted(table.blank, 'row')} without a value left out" * bool(table.blank)
        self._report(source, note, table.warnings)
        return Findings(positives, negatives, any_genes=True)

    def _open(self, key: str, file: ListFile, width: int) -> Source:
        source = Source(self.locate(file.path), encoding=file.encoding, sheet=file.sheet)
        if file.columns and len(file.columns) != width:
            raise InputError(
                f"labels.{key}: columns must name {'one column' if width == 1 else 'two'}"
            )
        return source

    def _report(self, source: Source, note: str, warnings: list[str]) -> None:
        self.experiment.notes.append(note)
        for warning in warnings:
            log.warning(f"{source.path.name}: {warning}")

    def _by_name(self, rows: Iterable[tuple[int, ...]]) -> Named:
        return {tuple(self.graph.names[node] for node in row) for row in rows}
