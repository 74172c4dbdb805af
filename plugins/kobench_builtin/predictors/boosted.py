"""Gradient boosting on the graph and the known labels of one network."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors.gene_features import (
    Surroundings,
    labels_around,
    rounded,
    surroundings,
)

MOST_NEGATIVE_PAIRS = 25_000
_PAIR_FOLDS = 5


def fit_node(
    graphs: Sequence[kobench.Graph],
    labels: Sequence[Floats],
    known: Sequence[NDArray[np.bool_]],
    rng: np.random.Generator,
) -> Floats:
    return blend(node_features(graphs[0], labels[0], known[0], rng), labels[0], known[0], rng)


def node_features(
    graph: kobench.Graph, positive: Floats, known: NDArray[np.bool_], rng: np.random.Generator
) -> Floats:
    around = surroundings(graph)
    nearby = labels_around(around, positive, known.astype(np.float64), rng)
    return np.column_stack([around.shape, nearby, around.place])


def blend(
    features: Floats, positive: Floats, mask: NDArray[np.bool_], rng: np.random.Generator
) -> Floats:
    """Each gene's chance to be positive, from two learners that train on the genes in `mask`."""
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    features = rounded(features)
    trees = _trees(rng, max_iter=300, learning_rate=0.03, max_leaf_nodes=15, min_samples_leaf=30)
    line = make_pipeline(StandardScaler(), LogisticRegression(C=0.01, max_iter=1000))
    odds = [
        each.fit(features[mask], positive[mask]).decision_function(features)
        for each in (trees, line)
    ]
    return np.asarray(special.expit(rounded((2 * odds[0] + odds[1]) / 3)))


def boosted_node(graph: kobench.Graph, scores: Floats) -> Floats:
    """Boosted trees and a logistic regression on the network and the labels near a gene."""
    return scores


class PairModel(NamedTuple):
    """Two sets of trees, since a gene's own record is of no use for genes that have none."""

    genes: Floats
    record: Floats  # By gene: its known positive pairs, and all its known pairs.
    with_record: Any
    without: Any


def fit_pair(
    graphs: Sequence[kobench.Graph],
    labels: Sequence[Floats],
    known: Sequence[Pairs],
    rng: np.random.Generator,
) -> PairModel:
    graph, [positive], [pairs] = surroundings(graphs[0]), labels, known
    record = _record(graphs[0].n, pairs, positive)
    tested = (record[:, 1] > 0).astype(np.float64)
    nearby = labels_around(graph, record[:, 0] / np.maximum(record[:, 1], 1), tested, rng)
    genes = np.column_stack(
        [graph.shape[:, :6], nearby[:, :1], nearby[:, 1::2], graph.place[:, :8]]
    )

    # Pairs take turns to be hidden, so that no pair's own label is in its genes' record.
    turn, records = rng.permutation(len(pairs)) % _PAIR_FOLDS, np.zeros((len(pairs), 2, 2))
    for hidden in (turn == each for each in range(_PAIR_FOLDS)):
        records[hidden] = _record(len(record), pairs[~hidden], positive[~hidden])[pairs[hidden]]

    negatives = rng.permutation(np.flatnonzero(positive == 0))
    rows = np.sort(np.append(np.flatnonzero(positive), negatives[:MOST_NEGATIVE_PAIRS]))
    plain = _pair_features(graph, genes, pairs[rows])
    full = np.hstack([plain, _rates(records[rows])])
    leaf = max(len(rows) // 8, 1)  # In a small screen, larger leaves would allow no split.
    with_record = _trees(rng, max_iter=150, learning_rate=0.05, min_samples_leaf=min(leaf, 40))
    # Deep trees would learn the training genes by heart.
    without = _trees(
        rng, max_iter=60, learning_rate=0.05, max_depth=3, min_samples_leaf=min(leaf, 200)
    )
    targets = positive[rows]
    return PairModel(genes, record, with_record.fit(full, targets), without.fit(plain, targets))


def boosted_pair(graph: kobench.Graph, model: PairModel, pairs: Pairs) -> Floats:
    """Boosted trees on the network around both genes, and on their known lethal partners."""
    plain, records = _pair_features(surroundings(graph), model.genes, pairs), model.record[pairs]
    scores: Floats = model.without.predict_proba(plain)[:, 1]
    if (seen := records[:, :, 1].all(axis=1)).any():
        full = np.hstack([plain[seen], _rates(records[seen])])
        scores[seen] = model.with_record.predict_proba(full)[:, 1]
    return scores


def _trees(rng: np.random.Generator, **settings: float) -> Any:
    from sklearn.ensemble import HistGradientBoostingClassifier

    return HistGradientBoostingClassifier(
        max_features=0.15,
        l2_regularization=5,
        max_bins=63,
        early_stopping=False,
        random_state=int(rng.integers(2**31)),
        **settings,
    )


def _record(n: int, pairs: Pairs, positive: Floats) -> Floats:
    ends = pairs.ravel()
    return np.column_stack(
        [np.bincount(ends, np.repeat(positive, 2), n), np.bincount(ends, None, n)]
    )


def _rates(records: Floats) -> Floats:
    """From pairs × genes × record: the lower and higher log share of positives, and their sum."""
    shares = np.sort(np.log((records[:, :, 0] + 0.5) / (records[:, :, 1] + 1)))
    return rounded(np.column_stack([shares, shares.sum(axis=1)]))


def _pair_features(graph: Surroundings, genes: Floats, pairs: Pairs) -> Floats:
    one, other = pairs.T
    common = [m[one].multiply(m[other]).sum(axis=1) for m in (graph.edges, graph.arcs)]
    degrees = graph.edges.sum(axis=1)
    features = np.column_stack(
        [
            np.minimum(genes[one], genes[other]),
            np.maximum(genes[one], genes[other]),
            *common,
            common[0] / np.maximum(degrees[one] + degrees[other] - common[0], 1),
            graph.edges[one, other],
            np.einsum("ij,ij->i", graph.place[one], graph.place[other]),
        ]
    )
    return rounded(features)
