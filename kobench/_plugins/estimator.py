"""A scikit-learn estimator and a feature function, as the two steps of a trainable predictor."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from kobench._base.errors import NotApplicableError
from kobench._data.arrays import Floats, Indices
from kobench._data.candidates import all_pairs
from kobench._data.graph import Graph
from kobench._plugins.alignment import rows_in_order, unlabelled
from kobench._plugins.params import asks_for
from kobench._plugins.scores import is_sparse

MAX_DENSE_NODES = 4000  # Each feature of all pairs then takes 128 MB.
_BITS = 36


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
        blocks, by_graph = zip(*examples, strict=True)
        rows = sparse.vstack(blocks, "csr") if is_sparse(blocks[0]) else np.vstack(blocks)
        targets = np.concatenate(by_graph)
        if is_classifier(model):
            # Labels are frequencies; a draw from each suits any classifier, weighted or not.
            targets = rng.random(len(targets)) < targets
        with _global_seed(seed):
            return model.fit(_taken_by(model, rows), targets)

    def score(self, graph: Graph, model: Any, *, pairs: Indices | None = None) -> Floats:
        rows = self._rows(graph, pairs)
        if 0 in rows.shape[:-1]:
            return np.zeros(0)
        flat = rows.reshape(-1, rows.shape[-1]) if rows.ndim > 2 else rows
        with _global_seed(0):
            return _predict(model, _taken_by(model, flat)).reshape(rows.shape[:-1])

    def _examples(self, graph: Graph, labels: Floats, known: Any) -> tuple[Any, Floats]:
        if labels.ndim == 2:
            known = all_pairs(graph.n)
            labels = labels[tuple(known.T)]
        if known is None:
            return self._rows(graph, None), labels
        if known.ndim == 2:
            return self._rows(graph, known), labels
        return self._rows(graph, None)[known], labels[known]

    def _rows(self, graph: Graph, pairs: Indices | None) -> Any:
        """The features of each candidate, along the last axis of a dense or a CSR array."""
        if pairs is None:
            found = rows_in_order(self.features(graph), graph)
        elif asks_for(self.features, "pairs", after=1):
            found = rows_in_order(self.features(graph, pairs=pairs), graph, pairs)
        elif graph.n > MAX_DENSE_NODES and len(pairs) < graph.n * (graph.n - 1) // 2:
            raise NotApplicableError(
                f"n × n features take up to {MAX_DENSE_NODES:,} nodes; add a parameter `pairs`"
            )
        else:
            square = unlabelled("pair", self.features(graph), graph)
            square = sparse.csr_array(square) if is_sparse(square) else np.asarray(square)
            found = square[pairs[:, 0], pairs[:, 1]] if len(pairs) else np.zeros(0)
        if is_sparse(found) and found.ndim == 2:
            matrix = sparse.csr_array(found, dtype=np.float64, copy=True)
            matrix.data = _rounded(matrix.data)
            return matrix
        features = _rounded(np.asarray(found.toarray() if is_sparse(found) else found, np.float64))
        return features[:, np.newaxis] if features.ndim == 1 else features


def _rounded(values: Floats) -> Floats:
    """To about 11 digits. CPUs differ in the last bits, and that is enough to change a tree."""
    fractions, exponents = np.frexp(values)
    return np.asarray(np.ldexp(np.round(np.ldexp(fractions, _BITS)), exponents - _BITS))


def _taken_by(model: Any, rows: Any) -> Any:
    """Sparse rows stay sparse if the estimator can take them so."""
    from sklearn.utils import get_tags

    if not is_sparse(rows):
        return rows
    if hasattr(model, "__sklearn_tags__") and get_tags(model).input_tags.sparse:
        return rows
    return rows.toarray()


@contextlib.contextmanager
def _global_seed(seed: int) -> Iterator[None]:
    """What has no `random_state` in `get_params`, such as a splitter, draws from numpy's own."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed)  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _predict(model: Any, rows: Floats) -> Floats:
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(rows)[:, -1])
    return np.ravel(getattr(model, "decision_function", model.predict)(rows))
