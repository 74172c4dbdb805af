"""Predictors that count triangles in the undirected graph. Protein complexes are full of them."""

import numpy as np
from scipy import sparse

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.neighbours import Floats, Neighbours
from kobench_builtin.predictors import undirected
from kobench_builtin.predictors.undirected import Matrix

DAMPING = 0.9


def clustering(graphs: kobench.GraphBatch) -> Floats:
    """The share of the pairs of the gene's neighbours that are linked to each other."""
    return coefficients(undirected.edges(graphs)).reshape(len(graphs), graphs.n)


def neighbourhood_overlap(graphs: kobench.GraphBatch) -> Floats:
    """How many of its neighbours the gene shares with each neighbour (summed Jaccard index)."""
    return np.reshape(jaccard(undirected.edges(graphs)).sum(axis=1), (len(graphs), graphs.n))


def module_density(graphs: kobench.GraphBatch) -> Floats:
    """How tightly knit the network is around the gene, measured along a random walk from it.

    The mean log neighbourhood overlap along a random walk from the gene.

    With x = log(1 + overlap) and P the step to a random neighbour, it is 0.1 Σ (0.9 P)ᵏ x over
    k = 0 to 30.
    """
    edges = undirected.edges(graphs)
    own = np.log1p(jaccard(edges).sum(axis=1))
    walked = own + undirected.spread(undirected.averaging(edges), own, DAMPING)
    return np.reshape((1 - DAMPING) * walked, (len(graphs), graphs.n))


def coefficients(edges: Matrix) -> Floats:
    degrees = edges.sum(axis=1)
    return np.asarray(_triangles(edges).sum(axis=1) / np.maximum(degrees * (degrees - 1), 1))


def jaccard(edges: Matrix) -> Matrix:
    """For each edge, its ends' common neighbours over all their neighbours."""
    common, degrees = _triangles(edges), np.diff(edges.indptr)
    common.data /= np.repeat(degrees, degrees) + degrees[edges.indices] - common.data
    return common


def _triangles(edges: Matrix) -> Matrix:
    counts = np.zeros(edges.nnz)
    _count_common(undirected.neighbours(edges), np.full(edges.shape[0], -1), counts)
    return sparse.csr_array((counts, edges.indices.copy(), edges.indptr.copy()), edges.shape)


@compiled
def _count_common(graph: Neighbours, beside: np.ndarray, counts: Floats) -> None:
    for node in range(len(beside)):
        own = range(graph.first[node], graph.first[node + 1])
        for edge in own:
            beside[graph.nodes[edge]] = node
        for edge in own:
            other, common = np.int64(graph.nodes[edge]), 0
            for onward in range(graph.first[other], graph.first[other + 1]):
                common += beside[graph.nodes[onward]] == node
            counts[edge] = common
