"""Picking the best genes or pairs from their scores."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kobench._data.arrays import Bools, Floats, Indices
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


def best(nodes: Indices, scores: Floats, top: int | None, able: Bools | None = None) -> Shortlist:
    """Equal scores share a rank, and keep the order of the nodes.

    A candidate with a node that is not `able` to be lethal scores 0 and comes last, even where
    others score below 0. One that a predictor left out is not listed.
    """
    listed = np.isfinite(scores)
    nodes, scores = nodes[listed], scores[listed]
    below = -levels_of(scores).of.astype(np.int64)
    if able is not None and (unable := ~able[nodes].all(axis=1)).any():
        below[unable], scores[unable] = 1, 0.0
    order = np.argsort(below, kind="stable")[: top or None]
    return Shortlist(nodes[order], scores[order], np.searchsorted(below[order], below[order]) + 1)
