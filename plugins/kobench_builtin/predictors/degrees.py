"""Predictors that only count arcs. A self-loop counts at both of its ends."""

import numpy as np

import kobench
from kobench_builtin.neighbours import Floats, Pairs, arc_ends


def out_degree(graphs: kobench.GraphBatch) -> Floats:
    """The number of targets."""
    return _count(graphs, arc_ends(graphs)[0])


def in_degree(graphs: kobench.GraphBatch) -> Floats:
    """The number of regulators."""
    return _count(graphs, arc_ends(graphs)[1])


def degree_sum(graphs: kobench.GraphBatch) -> Floats:
    """Out-degree plus in-degree."""
    return out_degree(graphs) + in_degree(graphs)


def degree_difference(graphs: kobench.GraphBatch) -> Floats:
    """Out-degree minus in-degree."""
    return out_degree(graphs) - in_degree(graphs)


def source_out_degree(graphs: kobench.GraphBatch) -> Floats:
    """The out-degree of the arc's source."""
    return out_degree(graphs)[graphs.owners, graphs.sources]


def target_in_degree(graphs: kobench.GraphBatch) -> Floats:
    """Minus the in-degree of the arc's target: the fewer inputs, the more each one counts."""
    return -in_degree(graphs)[graphs.owners, graphs.targets]


def degree_product(graphs: kobench.GraphBatch) -> Floats:
    """The source's out-degree times the target's in-degree."""
    return -source_out_degree(graphs) * target_in_degree(graphs)


def node_chance(graphs: kobench.GraphBatch) -> Floats:
    """A control that gives every gene the same score."""
    return np.zeros((len(graphs), graphs.n))


def pair_chance(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """A control that gives every pair the same score."""
    return np.zeros((len(graphs), len(pairs)))


def arc_chance(graphs: kobench.GraphBatch) -> Floats:
    """A control that gives every arc the same score."""
    return np.zeros(len(graphs.sources))


def _count(graphs: kobench.GraphBatch, ends: np.ndarray) -> Floats:
    counts = np.bincount(ends, minlength=len(graphs) * graphs.n)
    return counts.reshape(len(graphs), graphs.n).astype(np.float64)
