"""A batch of graphs as flat lists of neighbours, which is what the kernels walk."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench

Floats = NDArray[np.float64]
Pairs = NDArray[np.int32]
Numbers = NDArray[np.uint32]


class Neighbours(NamedTuple):
    """Node i of graph g is number g · n + i. Its neighbours are `nodes[first[i]:first[i + 1]]`."""

    first: Numbers
    nodes: Numbers


def arc_ends(graphs: kobench.GraphBatch) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The source and the target of each arc, numbered through the batch."""
    first = graphs.owners.astype(np.intp) * graphs.n
    return first + graphs.sources, first + graphs.targets


def without_loops(graphs: kobench.GraphBatch) -> kobench.GraphBatch:
    return with_arcs(graphs, graphs.sources != graphs.targets)


def with_arcs(graphs: kobench.GraphBatch, kept: NDArray[np.bool_]) -> kobench.GraphBatch:
    offsets = np.append(0, np.cumsum(kept))[graphs.offsets]
    return kobench.GraphBatch(graphs.n, offsets, graphs.sources[kept], graphs.targets[kept])


def targets_of(graphs: kobench.GraphBatch) -> Neighbours:
    return Neighbours(
        graphs.sparse.indptr.astype(np.uint32), graphs.sparse.indices.astype(np.uint32)
    )


def regulators_of(graphs: kobench.GraphBatch) -> Neighbours:
    """Each node's regulators, in rising order."""
    by_target = graphs.sparse.tocsc()
    return Neighbours(by_target.indptr.astype(np.uint32), by_target.indices.astype(np.uint32))


def pair_rows(n: int, pairs: Pairs) -> Neighbours:
    """Sorted pairs of one graph, as the higher partners of each node."""
    first = np.searchsorted(pairs[:, 0], np.arange(n + 1))
    return Neighbours(first.astype(np.uint32), pairs[:, 1].astype(np.uint32))
