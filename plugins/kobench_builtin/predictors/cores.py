"""The k-core: what is left of the undirected graph once nodes of lower degree are peeled away."""

import numpy as np

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.neighbours import Floats, Neighbours
from kobench_builtin.predictors import undirected


def k_core(graphs: kobench.GraphBatch) -> Floats:
    """The largest k such that the gene is in a group whose members all have k neighbours in it."""
    return core_numbers(undirected.edges(graphs)).reshape(len(graphs), graphs.n)


def core_numbers(edges: undirected.Matrix) -> Floats:
    degrees = np.diff(edges.indptr).astype(np.int64)
    order = np.argsort(degrees, kind="stable")
    firsts = np.searchsorted(degrees[order], np.arange(degrees.max() + 1))
    _peel(undirected.neighbours(edges), degrees, order, np.argsort(order), firsts)
    return np.asarray(degrees, np.float64)


@compiled
def _peel(
    graph: Neighbours,
    degrees: np.ndarray,
    order: np.ndarray,
    places: np.ndarray,
    firsts: np.ndarray,
) -> None:
    """Take nodes away by rising degree, as Batagelj and Zaveršnik do. `order` stays sorted."""
    for place in range(len(order)):
        node = order[place]
        for other in graph.nodes[graph.first[node] : graph.first[node + 1]]:
            if degrees[other] > degrees[node]:
                front = firsts[degrees[other]]
                displaced = order[front]
                order[front], order[places[other]] = other, displaced
                places[displaced], places[other] = places[other], front
                firsts[degrees[other]] += 1
                degrees[other] -= 1
