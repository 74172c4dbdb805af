"""Predictors that compare the neighbours of two genes."""

import numpy as np

import kobench
from kobench_builtin.compiling import allocating
from kobench_builtin.neighbours import (
    Floats,
    Neighbours,
    Pairs,
    pair_rows,
    regulators_of,
    targets_of,
)
from kobench_builtin.predictors.degrees import in_degree, out_degree


def common_targets(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """The number of targets that both genes regulate."""
    return shared_targets(graphs, pairs, np.ones((len(graphs), graphs.n)))


def adamic_adar(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """Common targets, each weighted by 1 / log(its in-degree)."""
    return shared_targets(graphs, pairs, 1 / np.log(np.maximum(in_degree(graphs), 2)))


def resource_allocation(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """Common targets, each weighted by 1 / its in-degree."""
    return shared_targets(graphs, pairs, 1 / np.maximum(in_degree(graphs), 1))


def out_overlap(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """The Jaccard index of the two sets of targets."""
    return _jaccard(common_targets(graphs, pairs), out_degree(graphs), pairs)


def in_overlap(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """The Jaccard index of the two sets of regulators."""
    common = np.empty((len(graphs), len(pairs)))
    ones = np.ones(len(graphs) * graphs.n)
    _shared(regulators_of(graphs), targets_of(graphs), ones, pair_rows(graphs.n, pairs), common)
    return _jaccard(common, in_degree(graphs), pairs)


def shared_targets(graphs: kobench.GraphBatch, pairs: Pairs, weights: Floats) -> Floats:
    """For each pair, the sum of the weights of its common targets."""
    sums = np.empty((len(graphs), len(pairs)))
    rows = pair_rows(graphs.n, pairs)
    _shared(targets_of(graphs), regulators_of(graphs), weights.ravel(), rows, sums)
    return sums


def _jaccard(common: Floats, degrees: Floats, pairs: Pairs) -> Floats:
    union = degrees.take(pairs[:, 0], axis=1) + degrees.take(pairs[:, 1], axis=1) - common
    return np.divide(common, np.maximum(union, 1), out=common)


@allocating
def _shared(
    out: Neighbours, back: Neighbours, weights: Floats, pairs: Neighbours, sums: Floats
) -> None:
    n = len(pairs.first) - 1
    totals = np.zeros(len(weights))
    for g in range(len(sums)):
        base = np.uint32(g * n)
        for node in range(n):
            if pairs.first[node] == pairs.first[node + 1]:
                continue
            totals[base : base + n] = 0
            for middle in out.nodes[out.first[base + node] : out.first[base + node + 1]]:
                for position in range(back.first[middle], back.first[middle + 1]):
                    totals[back.nodes[position]] += weights[middle]
            for pair in range(pairs.first[node], pairs.first[node + 1]):
                sums[g, pair] = totals[base + pairs.nodes[pair]]
