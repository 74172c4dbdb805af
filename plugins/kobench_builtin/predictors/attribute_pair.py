"""A logistic regression for pairs, built to carry over from one screen to the next.

Screens have few positives, so the regression is told what biology expects. Each weight of a known
feature may only point the expected way, and is drawn towards a small common value, not towards 0.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors.gene_features import rounded
from kobench_builtin.predictors.pair_features import Feature, features
from kobench_builtin.predictors.scaling import Scaling

EXPECTED_WEIGHT = 0.25  # In log odds for each standard deviation.
PENALTY = 20.0
_BLOCK = 250_000  # Pairs whose shared neighbours are in memory at once.
_REASONS = 2


class Model(NamedTuple):
    network: bool
    names: Sequence[str]
    scaling: Scaling
    weights: Floats
    intercept: float

    def contributions(self, found: dict[str, Feature]) -> Floats:
        """For each pair, what each feature adds to its log odds."""
        return self.scaling.standard(_table(found, self.names)) * self.weights


def fit(graphs: Sequence[kobench.Graph], labels: Sequence[Floats], known: Sequence[Pairs]) -> Model:
    return _fit(graphs, labels, known, network=True)


def fit_without_network(
    graphs: Sequence[kobench.Graph], labels: Sequence[Floats], known: Sequence[Pairs]
) -> Model:
    return _fit(graphs, labels, known, network=False)


def attribute_pair(graph: kobench.Graph, model: Model, pairs: Pairs) -> Floats:
    """A logistic regression on the genes' attributes, their similarity and their neighbours."""
    odds = [
        model.contributions(features(graph, block, network=model.network)).sum(axis=1)
        for block in np.split(pairs, range(_BLOCK, len(pairs), _BLOCK))
    ]
    return np.asarray(special.expit(rounded(np.concatenate(odds) + model.intercept)))


def reasons(graph: kobench.Graph, pairs: Pairs, model: Model) -> list[str]:
    """The features that add most to each pair's score."""
    found = features(graph, pairs, network=model.network)
    ordered, added = [found[name] for name in model.names], model.contributions(found)
    phrases = []
    for row, best in enumerate(np.argsort(-added, axis=1, kind="stable")[:, :_REASONS]):
        own = [
            ordered[at].phrase.format(ordered[at].values[row]) for at in best if added[row, at] > 0
        ]
        phrases.append("; ".join(own) or "no feature raises its score")
    return phrases


def _fit(
    graphs: Sequence[kobench.Graph],
    labels: Sequence[Floats],
    known: Sequence[Pairs],
    *,
    network: bool,
) -> Model:
    found = [features(g, pairs, network=network) for g, pairs in zip(graphs, known, strict=True)]
    if not (names := list(found[0])):
        raise kobench.NotApplicableError("none of the attributes gives a feature of a pair")
    rows = np.vstack([_table(each, names) for each in found])
    scaling, signs = Scaling.of(rows), np.array([found[0][name].sign for name in names])
    intercept, *weights = _regress(scaling.standard(rows), np.concatenate(labels), signs)
    return Model(network, names, scaling, np.array(weights), intercept)


def _table(found: dict[str, Feature], names: Sequence[str]) -> Floats:
    return np.column_stack([found[name].values for name in names])


def _regress(rows: Floats, labels: Floats, signs: np.ndarray) -> Floats:
    """The intercept, and then the weights."""
    from scipy import optimize

    design = np.column_stack([np.ones(len(rows)), rows])
    expected = np.append(0, EXPECTED_WEIGHT * signs)
    penalty = np.append(1e-3, np.full(len(signs), PENALTY))

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds, away = design @ weights, weights - expected
        value = np.logaddexp(0, odds).sum() - labels @ odds + penalty @ away**2 / 2
        return float(value), design.T @ (special.expit(odds) - labels) + penalty * away

    bounds = optimize.Bounds(np.where(expected > 0, 0, -np.inf), np.where(expected < 0, 0, np.inf))
    found = optimize.minimize(loss, expected, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-14)
    return np.asarray(np.round(found.x, 4))
