"""Predictors of what reaches a phenotype: the sinks, unless other nodes are named.

k and q are those of `share`. Self-loops count in k, and in nothing else. A gene that is known to be
off scores 0.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.neighbours import (
    Floats,
    Neighbours,
    Pairs,
    pair_rows,
    regulators_of,
    targets_of,
    without_loops,
)
from kobench_builtin.predictors import influence
from kobench_builtin.predictors.controls import both_on, is_on
from kobench_builtin.predictors.degrees import in_degree, out_degree
from kobench_builtin.predictors.share import chances, no_flip, some_flip

LEAKY = 0.9
MOST_ROUNDS = 5000
_SETTLED = 1e-14

Marks = NDArray[np.bool_]


def flow(graphs: kobench.GraphBatch) -> Floats:
    """An estimate of the chance that the knock-out spreads along the arcs to an output.

    The chance that a sink flips: 1 − ∏ (1 − q(t) · flow(t)) over its targets.
    """
    return is_on(graphs) * flow_by(graphs, by_arc(graphs))


def joint_flow(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """Scores two genes that reach an output through different regulators of one node.

    How far the two act on different regulators of a node that flows, while neither flows.

    It is Σ D(i, u) · D(j, v) · flow(t) / k(t)² over all nodes t and their regulators u ≠ v, times
    (1 − flow(i)) (1 − flow(j)). D is the influence.
    """
    return _if_on(graphs, pairs, joint_flow_by(graphs, pairs, by_arc(graphs)))


def leaky_joint_flow(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """Like `joint-flow`, but no arc counts as certain, so no gene is taken to be lethal alone.

    An arc's chance of flipping its target is at most 0.9.
    """
    return _if_on(graphs, pairs, joint_flow_by(graphs, pairs, np.minimum(by_arc(graphs), LEAKY)))


def _if_on(graphs: kobench.GraphBatch, pairs: Pairs, scores: Floats) -> Floats:
    return scores if graphs.on is None else scores * both_on(graphs, pairs)


def by_arc(graphs: kobench.GraphBatch) -> Floats:
    return np.asarray(chances(graphs)[graphs.owners, graphs.targets])


def flow_by(graphs: kobench.GraphBatch, q: Floats) -> Floats:
    """With `q`, for each arc, the chance that its target flips without it."""
    return some_flip(_hazards(graphs, q, _marked(graphs)))


def joint_flow_by(graphs: kobench.GraphBatch, pairs: Pairs, q: Floats) -> Floats:
    plain, marked = without_loops(graphs), _marked(graphs)
    hazards, steps = _hazards(graphs, q, marked), 1 / np.maximum(in_degree(graphs), 1)
    weights = np.where(marked, 1, -np.expm1(-hazards)) * steps**2
    walk = influence.Walk(targets_of(plain), regulators_of(plain), steps.ravel())
    sums = np.zeros((len(graphs), len(pairs)))
    influence.meet(walk, weights, pair_rows(graphs.n, pairs), influence.make_room(graphs.n), sums)
    spared = no_flip(hazards)
    return np.asarray(sums * spared[:, pairs[:, 0]] * spared[:, pairs[:, 1]])


def _marked(graphs: kobench.GraphBatch) -> Marks:
    if graphs.phenotype is not None:
        return graphs.phenotype.copy()
    plain = without_loops(graphs)
    return np.asarray((in_degree(plain) > 0) & (out_degree(plain) == 0))


def _hazards(graphs: kobench.GraphBatch, q: Floats, phenotype: Marks) -> Floats:
    """−log(1 − flow)."""
    hazards, scratch = np.zeros(phenotype.shape), np.zeros((2, graphs.n))
    proper = np.where(graphs.sources == graphs.targets, 0.0, q)
    _iterate(targets_of(graphs), proper, phenotype, scratch, hazards)
    return hazards


@compiled
def _iterate(out: Neighbours, q: Floats, phenotype: Any, scratch: Floats, hazards: Floats) -> None:
    flows, passed = scratch[0], scratch[1]
    n = len(flows)
    for g in range(len(hazards)):
        if not phenotype[g].any():
            continue
        flows[:] = 0
        for _ in range(MOST_ROUNDS):
            for node in range(n):
                passed[node] = 1.0 if phenotype[g, node] else flows[node]
            rising = False
            for node in range(n):
                own = 0.0
                for arc in range(out.first[g * n + node], out.first[g * n + node + 1]):
                    own += (1 - own) * q[arc] * passed[out.nodes[arc] - g * n]
                rising |= own > flows[node] * (1 + _SETTLED)
                flows[node] = own
            if not rising:
                break
        for node in range(n):
            for arc in range(out.first[g * n + node], out.first[g * n + node + 1]):
                hazards[g, node] -= np.log1p(-q[arc] * passed[out.nodes[arc] - g * n])
