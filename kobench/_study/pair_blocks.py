"""The pairs that `rank` considers, cut into blocks so that no job holds them all."""

from dataclasses import dataclass

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Indices
from kobench._data.graph import Graph

MAX_PAIRS = 1_000_000_000
PAIRS_PER_BLOCK = 8_000_000


@dataclass(frozen=True)
class PairBlocks:
    """Pairs of `eligible` nodes; if `linked`, only those with a common target.

    Attributes:
        partner: If given, only the pairs that it is in.
        listed: If given, only these pairs, which are sorted.
        tested: Pairs to leave out.
        size: About how many pairs a block has.
    """

    graph: Graph
    eligible: Bools
    linked: bool
    partner: int | None
    listed: Indices | None = None
    tested: Indices | None = None
    size: int = PAIRS_PER_BLOCK

    def blocks(self) -> list[Indices]:
        """The lower nodes of each block's pairs, or the partner."""
        nodes = np.flatnonzero(self.eligible).astype(np.int32)
        if self.partner is not None:
            return [nodes[nodes == self.partner]]
        most = np.arange(len(nodes))[::-1].astype(np.float64)
        if self.listed is not None:
            most = np.bincount(self.listed[:, 0], minlength=self.graph.n)[nodes].astype(np.float64)
        elif self.linked:
            arcs = self.graph.sparse[nodes]
            most = np.minimum(most, arcs @ (arcs.sum(axis=0) - 1))
        if most.sum() > MAX_PAIRS:
            raise InputError(
                f"there are up to {most.sum():,.0f} pairs to rank, and the limit is {MAX_PAIRS:,}; "
                "name a gene with --with"
            )
        return np.split(nodes, np.flatnonzero(np.diff(np.cumsum(most) // self.size)) + 1)

    def pairs(self, block: Indices) -> Indices:
        """Sorted, the lower node first."""
        if self.listed is None:
            pairs = self._of_graph(block)
        else:
            leading = self.listed[:, :1] if self.partner is None else self.listed
            inside = np.isin(leading, block).any(axis=1) & self.eligible[self.listed].all(axis=1)
            pairs = self.listed[inside]
        if self.tested is None:
            return pairs
        weights = np.array([self.graph.n, 1], np.int64)
        return np.asarray(pairs[~np.isin(pairs @ weights, self.tested @ weights)])

    def _of_graph(self, block: Indices) -> Indices:
        nodes, arcs = np.flatnonzero(self.eligible).astype(np.int32), self.graph.sparse
        rows: np.ndarray
        columns: np.ndarray
        if self.linked:
            shared = (arcs[block] @ arcs[nodes].T).tocsr()
            shared.sort_indices()
            rows, columns = shared.nonzero()
        else:
            rows, columns = np.nonzero((block[:, np.newaxis] < nodes) | (self.partner is not None))
        pairs = np.column_stack([block[rows], nodes[columns]])
        if self.partner is None:
            return np.asarray(pairs[pairs[:, 0] < pairs[:, 1]])
        return np.sort(pairs[pairs[:, 0] != pairs[:, 1]])
