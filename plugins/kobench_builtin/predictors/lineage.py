"""A predictor that sees how the genes arose by duplication."""

import numpy as np

import kobench
from kobench_builtin.neighbours import Floats, Pairs


def evolutionary_distance(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """Minus the number of edges between the two genes in the tree of duplications."""
    assert graphs.lineages is not None
    scores = np.empty((len(graphs), len(pairs)))
    _closeness(graphs.lineages, pairs.copy(), scores)
    return scores


@kobench.jit
def _closeness(lineages: Pairs, pairs: Pairs, scores: Floats) -> None:
    size = lineages.shape[1]
    depth, distance = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for g in range(len(scores)):
        parent = lineages[g]
        for node in range(size):
            depth[node], above = 0, parent[node]
            while above >= 0 and depth[node] < size:
                depth[node], above = depth[node] + 1, parent[above]
        from_root = np.argsort(depth)
        for pair in range(len(pairs)):
            if pair == 0 or pairs[pair, 0] != pairs[pair - 1, 0]:
                _distances(parent, depth, from_root, pairs[pair, 0], distance)
            scores[g, pair] = -distance[pairs[pair, 1]]


@kobench.jit(_nrt=False)
def _distances(
    parent: Pairs, depth: np.ndarray, from_root: np.ndarray, leaf: int, distance: np.ndarray
) -> None:
    """Up from `leaf` to the root, and from each of those ancestors down to all other nodes."""
    for node in range(len(parent)):
        distance[node] = -1
    above = leaf
    for steps in range(depth[leaf] + 1):
        distance[above], above = steps, parent[above]
    for node in from_root:
        distance[node] = distance[parent[node]] + 1 if distance[node] < 0 else distance[node]
