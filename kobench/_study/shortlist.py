"""What `predict` and `rank` return: the best genes and pairs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kobench._data.arrays import Floats, Indices
from kobench._data.graph import Graph
from kobench._scoring.levels import levels_of


class Shortlist(NamedTuple):
    """Rows of one or two nodes, the best first."""

    nodes: Indices
    scores: Floats
    ranks: np.ndarray

    def rows(self, graph: Graph) -> Iterator[tuple[tuple[str, ...], int, float]]:
        columns = np.array(graph.names, dtype=object)[self.nodes.T].tolist()
        genes = zip(*columns, strict=True)
        return zip(genes, self.ranks.tolist(), self.scores.tolist(), strict=True)


def best(nodes: Indices, scores: Floats, top: int | None) -> Shortlist:
    """Equal scores share a rank, and keep the order of the nodes."""
    below = -levels_of(scores).of.astype(np.int64)
    order = np.argsort(below, kind="stable")[: min(top or len(scores), np.isfinite(scores).sum())]
    return Shortlist(nodes[order], scores[order], np.searchsorted(below[order], below[order]) + 1)
