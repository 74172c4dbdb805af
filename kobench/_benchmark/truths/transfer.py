"""Training on the labels of other scenarios, and leaving out the candidates that they label."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kobench._base.store import digest
from kobench._data.arrays import Bools, Indices
from kobench._data.batch import GraphBatch
from kobench._plugins.calling import Examples
from kobench._scoring.labels import Labels
from kobench._tables.names import Matcher


class Side(NamedTuple):
    """One scenario's network, with the labels of one kind of candidate.

    Attributes:
        match: Finds its genes by name or alias, in the numbering from before they were shuffled.
        members: The one or two nodes of each candidate.
    """

    graphs: GraphBatch
    match: Matcher
    members: Indices
    labels: Labels

    @property
    def known(self) -> Bools:
        return np.asarray(self.labels.total > 0)

    def nodes_of(self, other: "Side") -> Indices:
        """For each node of `other`, the same gene's node in this network, or -1."""
        graph, found = self.graphs[0], map(self.match, other.graphs[0].names)
        names = self.match.names
        return np.array([-1 if at is None else graph.index(names[at]) for at in found], np.int32)


class Transfer:
    """From the `sources` that predictors train on to the `target` that they are scored on.

    Attributes:
        left_out: The target's candidates that have a label in some source too.
        shared_genes: How many of the target's genes are in some source.
    """

    def __init__(self, target: Side, sources: Sequence[Side]) -> None:
        self._target, self.sources = target, sources
        # Either side's aliases may tie two names together.
        self._forth = [target.nodes_of(each) for each in sources]
        self._back = [each.nodes_of(target) for each in sources]
        for forth, back in zip(self._forth, self._back, strict=True):
            _complete(forth, back)
            _complete(back, forth)
        self.left_out: Bools = np.zeros(len(target.members), np.bool_)
        for source, forth, back in zip(sources, self._forth, self._back, strict=True):
            labelled = source.members[source.known]
            self.left_out |= np.isin(_keys(target.members), _keys(forth[labelled]))
            self.left_out |= np.isin(_keys(back[target.members]), _keys(labelled))
        self.left_out &= target.known
        self.shared_genes = int((np.max(self._back, axis=0) >= 0).sum())

    @property
    def digest(self) -> str:
        """Stands for which genes of the two sides are the same."""
        return digest(*(each.tobytes() for each in (*self._forth, *self._back)))

    @property
    def labels_everything(self) -> bool:
        """Whether a `fit` can do without being told which candidates have a label."""
        return all(each.members.shape[1] == 1 and each.known.all() for each in self.sources)

    def examples(self) -> Examples:
        """Each source's own network, with its labels."""
        parts = [
            Examples.part_of(s.graphs, s.labels.frequencies(), s.known, _pairs(s.members))
            for s in self.sources
        ]
        return Examples(
            [batch for each in parts for batch in each.batches],
            np.concatenate([each.labels for each in parts]),
            [known for each in parts for known in each.known or ()],
        )

    def carried(self) -> Examples:
        """The sources' labels on the target's network, for a model that holds for one network.

        A candidate on which the sources disagree has no label.
        """
        sides = list(zip(self.sources, self._forth, strict=True))
        members = np.sort(np.concatenate([forth[s.members[s.known]] for s, forth in sides]))
        values = np.concatenate([s.labels.frequencies()[s.known] for s, _ in sides])
        inside = (members[:, 0] >= 0) & (np.diff(members) > 0).all(axis=1)
        members, row = np.unique(members[inside], axis=0, return_inverse=True)
        labels = np.bincount(row.ravel(), values[inside]) / np.bincount(row.ravel())
        agreed, graphs = np.isin(labels, (0, 1)), self._target.graphs
        if members.shape[1] == 2:
            return Examples.part_of(graphs, labels, agreed, members)
        by_node, known = np.zeros(graphs.n), np.zeros(graphs.n, np.bool_)
        by_node[members[:, 0]], known[members[:, 0]] = labels, agreed
        return Examples.part_of(graphs, by_node, known, None)


def has_both_classes(examples: Examples) -> bool:
    labelled = sum(len(k) if k.ndim == 2 else int(k.sum()) for k in examples.known or ())
    return bool(0 < examples.labels.sum() < labelled)


def _complete(one_way: Indices, other_way: Indices) -> None:
    """Add to one mapping of nodes what the reverse mapping knows."""
    nodes = np.flatnonzero(other_way >= 0)
    gaps = one_way[other_way[nodes]] < 0
    one_way[other_way[nodes[gaps]]] = nodes[gaps]


def _keys(members: Indices) -> np.ndarray:
    """A number for each row, whatever the order of its nodes. It is negative if one of them is."""
    return np.asarray((members.min(axis=1).astype(np.int64) << 32) + members.max(axis=1))


def _pairs(members: Indices) -> Indices | None:
    return members if members.shape[1] == 2 else None
