"""Controls: what a method has to beat before its score says anything about the method."""

import numpy as np

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors.degrees import degree_sum
from kobench_builtin.predictors.pair_features import lower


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


def expression(graph: kobench.Graph) -> Floats:
    """A control that ignores the graph: the gene's expression, or the median if it is unknown."""
    return _filled(_expression(graph), _expression(graph))


def lower_expression(graph: kobench.Graph, pairs: Pairs) -> Floats:
    """A control that ignores the graph: the lower of the two genes' expression levels."""
    return _filled(lower(_expression(graph), pairs), _expression(graph))


def _expression(graph: kobench.Graph) -> Floats:
    assert graph.attributes is not None
    if isinstance(values := graph.attributes["expression"], kobench.PairAttribute):
        raise kobench.NotApplicableError(
            "needs `expression` to have a value for each gene, not for each pair"
        )
    return np.asarray(values)


def _filled(values: Floats, of_all_genes: Floats) -> Floats:
    return np.where(np.isnan(values), np.nanmedian(of_all_genes), values)
