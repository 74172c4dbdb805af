"""What can be knocked out, in the order that scores and labels share."""

import functools

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Indices, Offsets, frozen
from kobench._data.batch import GraphBatch
from kobench._data.graph import Graph

NO_PAIRS: Indices = frozen(np.zeros((0, 2)), np.int32)
MAX_LINKED_PAIRS = 50_000_000


@functools.lru_cache(maxsize=1)
def all_pairs(n: int) -> Indices:
    """Every unordered pair, one a row, sorted, the lower node first."""
    return frozen(np.column_stack(np.triu_indices(n, 1)), np.int32)


def pair_position(n: int, one: np.ndarray, other: np.ndarray) -> Offsets:
    """Where pairs of distinct nodes stand in `all_pairs(n)`."""
    low, high = np.minimum(one, other).astype(np.int64), np.maximum(one, other)
    position: Offsets = low * (2 * n - low - 1) // 2 + high - low - 1
    return position


def linked_pairs(graph: Graph) -> Indices:
    """The pairs with a common target, the only ones that the slack rule can find lethal."""
    from scipy.sparse import triu

    in_degrees = np.bincount(graph.targets).astype(np.int64)
    regulators = len(np.unique(graph.sources))
    most = min(int((in_degrees * (in_degrees - 1)).sum()), regulators * (regulators - 1)) // 2
    if most > MAX_LINKED_PAIRS:
        raise InputError(
            f"up to {most:,} pairs of regulators share a target; the limit is {MAX_LINKED_PAIRS:,}"
        )
    shared = triu(graph.sparse @ graph.sparse.T, 1, format="csr")
    shared.sort_indices()
    return frozen(np.column_stack(shared.nonzero()), np.int32)


def sizes(kind: str, graphs: GraphBatch) -> Offsets:
    """How many candidates of a kind each graph has."""
    if kind == "arc":
        return np.diff(graphs.offsets)
    return np.full(len(graphs), graphs.n if kind == "node" else graphs.n * (graphs.n - 1) // 2)


def members(kind: str, graph: Graph) -> Indices:
    """The nodes that make up each candidate, one candidate a row."""
    if kind == "node":
        return np.arange(graph.n, dtype=np.int32)[:, np.newaxis]
    return all_pairs(graph.n) if kind == "pair" else np.column_stack([graph.sources, graph.targets])


def share_a_target(graphs: GraphBatch, pairs: Indices | None = None) -> Bools:
    """Whether each pair has a common target: the given pairs, or else all pairs of each graph."""
    arcs = graphs.sparse
    if pairs is not None:
        return np.asarray(arcs[pairs[:, 0]].multiply(arcs[pairs[:, 1]]).sum(axis=1) > 0)
    one, other = (arcs @ arcs.T).nonzero()
    (owners, one), other = np.divmod(one[one < other], graphs.n), other[one < other] % graphs.n
    marks = np.zeros((len(graphs), graphs.n * (graphs.n - 1) // 2), np.bool_)
    marks[owners, pair_position(graphs.n, one, other)] = True
    return marks.ravel()
