"""A scikit-learn estimator and a feature function, as the two steps of a trainable predictor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kobench._data.arrays import Floats
from kobench._data.graph import Graph
from kobench._plugins.alignment import rows_by_node


@dataclass(frozen=True)
class Learner:
    estimator: Any
    features: Callable[[Graph], Any]

    def fit(
        self, graphs: Sequence[Graph], labels: Sequence[Floats], rng: np.random.Generator
    ) -> Any:
        from sklearn.base import clone, is_classifier

        model = clone(self.estimator)
        unseeded = [key for key, value in model.get_params().items() if value is None]
        seed = int(rng.integers(2**31))
        model.set_params(**{key: seed for key in unseeded if key.endswith("random_state")})
        rows = np.concatenate([self._rows(graph)[0] for graph in graphs])
        targets = np.concatenate([_upper(each) if each.ndim == 2 else each for each in labels])
        if is_classifier(model):
            # Labels are frequencies; a draw from each suits any classifier, weighted or not.
            targets = rng.random(len(targets)) < targets
        return model.fit(rows, targets)

    def score(self, graph: Graph, model: Any) -> Floats:
        rows, by_pair = self._rows(graph)
        scores = _predict(model, rows) if len(rows) else np.zeros(0)
        if not by_pair:
            return scores
        matrix = np.zeros((graph.n, graph.n))
        matrix[np.triu_indices(graph.n, 1)] = scores
        return matrix + matrix.T

    def _rows(self, graph: Graph) -> tuple[Floats, bool]:
        """One row of features for each candidate, and whether the candidates are pairs."""
        features = np.asarray(rows_by_node(self.features(graph), graph), dtype=np.float64)
        if features.ndim == 3:
            return _upper(features), True
        return features[:, np.newaxis] if features.ndim == 1 else features, False


def _upper(matrix: Floats) -> Floats:
    return matrix[np.triu_indices(len(matrix), 1)]


def _predict(model: Any, rows: Floats) -> Floats:
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(rows)[:, -1])
    return np.ravel(getattr(model, "decision_function", model.predict)(rows))
