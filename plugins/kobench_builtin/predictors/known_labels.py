"""The two plainest uses of known labels: spreading them over the graph, and ignoring the graph."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors import undirected

DAMPING = 0.8
_FAINT = 1e-9  # Where no label reaches, the share of positives overall stands in.


def fit_propagation(
    graphs: Sequence[kobench.Graph], labels: Sequence[Floats], known: Sequence[NDArray[np.bool_]]
) -> Floats:
    step = undirected.normalised(undirected.edges(graphs[0]))
    positive, total = undirected.spread(step, np.column_stack([labels[0], known[0]]), DAMPING).T
    return np.asarray((positive + _FAINT * labels[0].sum() / known[0].sum()) / (total + _FAINT))


def propagation(graph: kobench.Graph, scores: Floats) -> Floats:
    """Spreads the known labels over the network: a gene near known lethal genes scores high.

    The known positives spread over the undirected graph, over all known genes spread alike.

    To spread x is to take Σ (0.8 S)ᵏ x over k = 1 to 30, where S = D^-½ A D^-½.
    """
    return scores


def fit_label_degree(
    graphs: Sequence[kobench.Graph], labels: Sequence[Floats], known: Sequence[Pairs]
) -> Floats:
    return np.bincount(known[0].ravel(), np.repeat(labels[0], 2), graphs[0].n).astype(np.float64)


def label_degree(graph: kobench.Graph, degrees: Floats, pairs: Pairs) -> Floats:
    """A control that ignores the graph: how many known lethal partners the two genes have.

    The score is the product of (the gene's known positive pairs + ½) over the two genes.
    """
    return np.asarray((degrees[pairs] + 0.5).prod(axis=1))
