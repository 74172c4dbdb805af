"""Predictors for logical models, in which a target needs one of its k regulators, or all.

With k(t) the in-degree of t, any self-loop included, t flips without a given regulator with the
chance q(t) = min(1 / k(t), 0.999). A gene's own self-loop does not make it its own target.
Where it is known which genes are on, only their arcs count.
"""

import numpy as np

import kobench
from kobench_builtin.neighbours import Floats, Pairs, arc_ends, with_arcs, without_loops
from kobench_builtin.predictors.degrees import in_degree
from kobench_builtin.predictors.overlap import shared_targets

SUREST = 0.999
_SATURATED, _UNDERFLOW = 12.0, 300.0


def share(graphs: kobench.GraphBatch) -> Floats:
    """An estimate of the chance that the knock-out changes the state of at least one target.

    The chance that some target flips: 1 − ∏ (1 − q(t)) over its targets.
    """
    graphs = _expressed(graphs)
    return some_flip(_summed(without_loops(graphs), _hazards(graphs)))


def joint_share(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """Scores two genes that share targets with few regulators, and have few other targets.

    Σ 1 / k(t)² over common targets, times ∏ (1 − q(t)) over the targets of just one.
    """
    graphs = _expressed(graphs)
    plain, hazards = without_loops(graphs), _hazards(graphs)
    own = _summed(plain, hazards)
    apart = own[:, pairs[:, 0]] + own[:, pairs[:, 1]] - 2 * shared_targets(plain, pairs, hazards)
    return shared_targets(plain, pairs, np.maximum(in_degree(graphs), 1) ** -2.0) * no_flip(apart)


def chances(graphs: kobench.GraphBatch) -> Floats:
    """q, by target."""
    return np.minimum(1 / np.maximum(in_degree(graphs), 1), SUREST)


def some_flip(hazard: Floats) -> Floats:
    """1 − exp(−hazard). Past 0.99999 it keeps rising a little, or all hubs would tie at 1."""
    return np.asarray(-np.expm1(-hazard) + 1e-6 * np.maximum(hazard - _SATURATED, 0))


def no_flip(hazard: Floats) -> Floats:
    """exp(−hazard). Past 1e-130 it falls more slowly, or all hubs would tie at 0."""
    return np.exp(-np.minimum(hazard, _UNDERFLOW)) / np.maximum(hazard / _UNDERFLOW, 1)


def _expressed(graphs: kobench.GraphBatch) -> kobench.GraphBatch:
    on = graphs.on
    return graphs if on is None else with_arcs(graphs, on[graphs.owners, graphs.sources])


def _hazards(graphs: kobench.GraphBatch) -> Floats:
    return -np.log1p(-chances(graphs))


def _summed(graphs: kobench.GraphBatch, by_target: Floats) -> Floats:
    sources, targets = arc_ends(graphs)
    sums = np.bincount(sources, by_target.ravel()[targets], by_target.size)
    return sums.reshape(by_target.shape).astype(np.float64)
