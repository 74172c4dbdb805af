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
from kobench._formats.labels import LabelFile, LabelFiles, ListFile
from kobench._scoring.folds import Genes, linked
from kobench._scoring.labels import Labels
from kobench._tables.advice import as_suite_line, spelled
from kobench._tables.genes.groups import read_groups
from kobench._tables.genes.labels import Labelled, Named, read_labels
from kobench._tables.genes.unused import Meaning
from kobench._tables.names import Matcher
from kobench._tables.report import Report

# For each kind: the key of its positives, the key of its negatives, and the genes in a row.
_KEYS = {"node": ("lethal", "viable", 1), "pair": ("synthetic_lethal", "not_synthetic_lethal", 2)}


@dataclass
class Findings:
    """The genes or pairs that an experiment reports on.

    Attributes:
        negatives: None if all that is not positive is negative.
        any_genes: A listed pair counts even if its genes regulate nothing.
        rows: How many rows its files have, whether or not the network has their genes.
    """

    positives: Named
    negatives: Named | None = None
    any_genes: bool = False
    rows: int = 0


@dataclass
class Experiment:
    """All is kept by name, since nodes are renumbered before they are scored."""

    screens: dict[str, Findings] = field(default_factory=dict)  # By kind.
    groups: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # Labelled genes that the network lacks.

    @functools.cached_property
    def digest(self) -> str:
        screens = [
            (kind, sorted(s.positives), s.negatives and sorted(s.negatives), s.any_genes)
            for kind, s in self.screens.items()
        ]
        return digest(repr((screens, self.groups)))

    @property
    def summary(self) -> str:
        """How many genes and pairs are labelled, in words."""
        parts = []
        for kind, screen in self.screens.items():
            noun, others = "gene" if kind == "node" else "pair", screen.negatives or set()
            labelled = counted(len(screen.positives ^ others), noun)
            parts.append(f"{len(screen.positives - others):,} of {labelled} are positive")
        return ", and ".join(parts)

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
        """The labels of the candidates in `members`, or None if no file has any for `task`."""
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


def load_experiment(
    files: LabelFiles,
    locate: Callable[[str], Path],
    graph: Graph,
    match: Matcher,
    *,
    keep_missing: bool = False,
) -> Experiment:
    """Read a scenario's labels, and tell the user how.

    Args:
        locate: Finds a file by the path that the suite gives.
        match: Finds the graph's nodes by name.
        keep_missing: Keep the labels of genes that the graph lacks. The caller then has to add
            `Experiment.missing` to the graph.
    """
    loader = _Loader(locate, graph, match, keep_missing, Experiment())
    for kind, (positives, negatives, _) in _KEYS.items():
        if getattr(files, positives):
            loader.add_screen(kind, getattr(files, positives), getattr(files, negatives))
        elif getattr(files, negatives):
            raise InputError(f"labels: {negatives} needs {positives} beside it")
    if files.groups:
        loader.add_groups(files.groups)
    return loader.experiment


@dataclass
class _Loader:
    locate: Callable[[str], Path]
    graph: Graph
    match: Matcher
    keep_missing: bool
    experiment: Experiment

    def add_screen(self, kind: str, file: LabelFile, others: LabelFile | None) -> None:
        positives, negatives, width = _KEYS[kind]
        if others and file.choice.has_test and not others.choice.has_test:
            raise InputError(f"labels: {positives} has a value, which gives {negatives} already")
        found = self._read(positives, file, width, "lethal")
        screen = Findings(found.positives, found.negatives, any_genes=file.choice.has_test)
        screen.rows = found.report.facts["rows"]
        if self.keep_missing:
            self._check_kept(positives, screen, others, width, found.missing)
        clash = "with rows that disagree"
        if others:
            viable = self._read(negatives, others, width, "viable")
            screen.negatives = viable.positives
            if others.path != file.path:
                screen.rows += viable.report.facts["rows"]
            clash = f"in both {positives} and {negatives}"
        if both := screen.positives & (screen.negatives or set()):
            self.experiment.notes.append(note := f"{len(both):,} {clash} are left out")
            log.info(note)
        self.experiment.screens[kind] = screen

    def _check_kept(
        self, key: str, screen: Findings, others: LabelFile | None, width: int, missing: list[str]
    ) -> None:
        """A gene without arcs tells nothing only if it can be of either class."""
        screen.any_genes = screen.any_genes or bool(others)
        if missing and not screen.any_genes:
            outcome = "every added gene is lethal, and its lack of arcs gives that away"
            if width == 2:
                outcome = "only pairs of two regulators are candidates"
            log.warning(f'missing_genes = "keep": {key} lists positives alone, so {outcome}')

    def add_groups(self, file: ListFile) -> None:
        source = file.open(self.locate(file.path))
        match = self.match
        if self.keep_missing:
            match = Matcher([*match.names, *self.experiment.missing], match.aliases)
        with spelled(as_suite_line("labels.groups", file.as_written())):
            self.experiment.groups, report = read_groups(source, match, file.columns or ())
        self._tell(report)

    def _read(self, key: str, file: LabelFile, width: int, meaning: Meaning) -> Labelled:
        found = read_labels(
            file.open(self.locate(file.path)),
            self.match,
            width,
            file.choice,
            role=key,
            meaning=meaning,
            spell=as_suite_line(f"labels.{key}", file.as_written()),
            keep_missing=self.keep_missing,
        )
        if width == 2 and not file.choice.has_test:
            regulators = {self.graph.names[node] for node in np.unique(self.graph.sources)}
            count = sum(map(regulators.issuperset, found.positives))
            found.report.summary += f"; pairs of two regulators: {count:,}"
        self.experiment.missing = list(dict.fromkeys(self.experiment.missing + found.missing))
        self._tell(found.report)
        return found

    def _tell(self, report: Report) -> None:
        warnings = (f"warning: {report.file}: {each}" for each in report.warnings)
        self.experiment.notes += [report.line, *warnings]
        report.tell()
