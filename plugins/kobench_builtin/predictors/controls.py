"""Controls: what a method has to beat before its score says anything about the method."""

import numpy as np

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors.degrees import degree_sum


def preferential_attachment(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """A control for study bias: the product of the two genes' degrees."""
    degrees = degree_sum(graphs)
    return np.asarray(degrees.take(pairs[:, 0], axis=1) * degrees.take(pairs[:, 1], axis=1))


def is_on(graphs: kobench.GraphBatch) -> Floats:
    """A control that ignores the graph: 1 if the gene is expressed."""
    return np.ones((len(graphs), graphs.n)) if graphs.on is None else graphs.on.astype(np.float64)


def both_on(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """A control that ignores the graph: 1 if both genes are expressed."""
    return np.asarray(is_on(graphs)[:, pairs].prod(axis=2))
