"""Scoring arcs with a node predictor, by turning each arc into a node."""

from collections.abc import Callable
from typing import Any

import numpy as np

from kobench._base.errors import NotApplicableError
from kobench._data.arrays import Floats
from kobench._data.batch import GraphBatch
from kobench._data.graph import Graph, graph_of
from kobench._plugins import calling
from kobench._plugins.params import accepts

MAX_ARCS = 50_000_000


def line_graph(graph: Graph) -> Graph:
    """One node for each arc, and an arc from u → v to each v → w."""
    first_out = np.searchsorted(graph.sources, np.arange(graph.n + 1))
    onward = np.diff(first_out)[graph.targets]
    if onward.sum() > MAX_ARCS:
        raise NotApplicableError(
            f"the line graph has {onward.sum():,} arcs; the limit is {MAX_ARCS:,}"
        )
    sources = np.repeat(np.arange(len(onward)), onward)
    within = np.arange(len(sources)) - np.repeat(np.cumsum(onward) - onward, onward)
    return graph_of(
        len(onward), np.column_stack([sources, first_out[graph.targets][sources] + within])
    )


def arc_scorer(predictor: calling.Predictor) -> Callable[..., Floats]:
    def score(graph: Graph, seed: Any = 0) -> Floats:
        if not len(graph.sources):
            return np.zeros(0)
        batch = GraphBatch.of([line_graph(graph)])
        return calling.score(predictor, "node", [batch], np.array([seed], np.uint64))

    def seeded(graph: Graph, rng: np.random.Generator) -> Floats:
        return score(graph, rng.integers(2**63))

    return seeded if accepts(predictor._scorer({}), "rng") else score
