"""What `predict` and `rank` return: the best genes and pairs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from kobench._base.display import Displayed
from kobench._data.arrays import Floats, Indices
from kobench._data.graph import Graph
from kobench._scoring.levels import levels_of


@dataclass(frozen=True)
class Candidate:
    """A gene or a pair. `error` is the standard error of a structural lethality."""

    genes: tuple[str, ...]
    rank: int
    score: float
    error: float | None = None


C = TypeVar("C", bound=Candidate)


@dataclass(frozen=True)
class Prediction(Displayed, Generic[C]):
    """The best genes and pairs, what each list was ranked by, and how many pairs were scored."""

    genes: list[C]
    pairs: list[C]
    genes_by: str
    pairs_by: str
    linked_pairs: int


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
