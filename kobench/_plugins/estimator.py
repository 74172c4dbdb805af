"""A scikit-learn estimator and a feature function, as the two steps of a trainable predictor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kobench._base.errors import NotApplicableError
from kobench._data.arrays import Floats, Indices
from kobench._data.candidates import all_pairs
from kobench._data.graph import Graph
from kobench._plugins.alignment import rows_in_order, unlabelled
from kobench._plugins.params import asks_for

MAX_DENSE_NODES = 4000  # Each feature of all pairs then takes 128 MB.


@dataclass(frozen=True)
class Learner:
    estimator: Any
    features: Callable[..., Any]

    def fit(
        self,
        graphs: Sequence[Graph],
        labels: Sequence[Floats],
        rng: np.random.Generator,
        known: Sequence[Any] | None = None,
    ) -> Any:
        from sklearn.base import clone, is_classifier

        model = clone(self.estimator)
        unseeded = [key for key, value in model.get_params().items() if value is None]
        seed = int(rng.integers(2**31))
        model.set_params(**{key: seed for key in unseeded if key.endswith("random_state")})
        examples = map(self._examples, graphs, labels, known or [None] * len(graphs))
        rows, targets = map(np.concatenate, zip(*examples, strict=True))
        if is_classifier(model):
            # Labels are frequencies; a draw from each suits any classifier, weighted or not.
            targets = rng.random(len(targets)) < targets
        return model.fit(rows, targets)

    def score(self, graph: Graph, model: Any, *, pairs: Indices | None = None) -> Floats:
        rows = self._rows(graph, pairs)
        flat = rows.reshape(-1, rows.shape[-1])
        return _predict(model, flat).reshape(rows.shape[:-1]) if len(flat) else np.zeros(0)

    def _examples(self, graph: Graph, labels: Floats, known: Any) -> tuple[Floats, Floats]:
        if labels.ndim == 2:
            known = all_pairs(graph.n)
            labels = labels[tuple(known.T)]
        if known is None:
            return self._rows(graph, None), labels
        if known.ndim == 2:
            return self._rows(graph, known), labels
        return self._rows(graph, None)[known], labels[known]

    def _rows(self, graph: Graph, pairs: Indices | None) -> Floats:
        """The features of each candidate, along the last axis."""
        if pairs is None:
            found = rows_in_order(self.features(graph), graph)
        elif asks_for(self.features, "pairs", after=1):
            found = rows_in_order(self.features(graph, pairs=pairs), graph, pairs)
        elif graph.n > MAX_DENSE_NODES and len(pairs) < graph.n * (graph.n - 1) // 2:
            raise NotApplicableError(
                f"n × n features take up to {MAX_DENSE_NODES:,} nodes; have them take `pairs`"
            )
        else:
            found = np.asarray(unlabelled("pair", self.features(graph), graph))[tuple(pairs.T)]
        features = np.asarray(found, dtype=np.float64)
        return features[:, np.newaxis] if features.ndim == 1 else features


def _predict(model: Any, rows: Floats) -> Floats:
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(rows)[:, -1])
    return np.ravel(getattr(model, "decision_function", model.predict)(rows))
