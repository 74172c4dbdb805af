"""A predictor that sees how the genes arose by duplication, or how alike their sequences are."""

import numpy as np

import kobench
from kobench_builtin.compiling import allocating, pasted, signed
from kobench_builtin.neighbours import Floats, Pairs


def evolutionary_distance(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """How closely the genes are related, by the tree of duplications or by sequence identity.

    Minus the number of edges between the two genes in the tree of duplications.

    Real genes come with no such tree, so there it is their sequence identity in per cent, minus
    100. Two genes with no known identity are as far apart as can be.
    """
    if graphs.lineages is None:
        known = [(graph.attributes or {})["identity"][pairs] for graph in graphs]
        return np.asarray(np.nan_to_num(known) - 100)
    if not _are_trees(graphs.lineages):
        raise kobench.NotApplicableError("a lineage is not a tree with one root")
    scores = np.empty((len(graphs), len(pairs)))
    _closeness(graphs.lineages, pairs.copy(), scores)
    return scores


def _are_trees(parents: Pairs) -> bool:
    size = parents.shape[1]
    if parents.min() < -1 or parents.max() >= size:
        return False
    ancestors = np.where(parents < 0, np.arange(size), parents)
    for _ in range(size.bit_length()):  # Each round goes twice as far up.
        ancestors = np.take_along_axis(ancestors, ancestors, axis=1)
    roots = parents.argmin(axis=1, keepdims=True)
    return bool((ancestors == roots).all() and (parents.min(axis=1) < 0).all())


@allocating
def _closeness(lineages: Pairs, pairs: Pairs, scores: Floats) -> None:
    size = lineages.shape[1]
    distance, path = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for g in range(len(scores)):
        for pair in range(len(pairs)):
            if pair == 0 or pairs[pair, 0] != pairs[pair - 1, 0]:
                _mark_ancestors(lineages[g], pairs[pair, 0], distance)
            scores[g, pair] = -_distance_of(lineages[g], pairs[pair, 1], distance, path)


@pasted
def _mark_ancestors(parent: Pairs, leaf: int, distance: np.ndarray) -> None:
    """Their distances from `leaf`. Those of all other nodes are not known yet, and -1."""
    for node in range(len(parent)):
        distance[node] = -1
    above, steps = signed(leaf), 0
    while above >= 0:
        distance[above] = steps
        above, steps = signed(parent[above]), steps + 1


@pasted
def _distance_of(parent: Pairs, leaf: int, distance: np.ndarray, path: np.ndarray) -> int:
    """Climb to a node whose distance is known, and note those on the way."""
    above, steps = signed(leaf), 0
    while distance[above] < 0:
        path[steps] = above
        above, steps = signed(parent[above]), steps + 1
    for step in range(steps):
        distance[path[step]] = distance[above] + steps - step
    return signed(distance[leaf])
