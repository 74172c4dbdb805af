"""A kobench plugin to copy from: predictors of each kind, a generator and a functionality."""

from collections.abc import Iterator
from typing import Annotated

import networkx
import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from sklearn.linear_model import LinearRegression

import kobench

Floats = NDArray[np.float64]
State = NDArray[np.bool_]


def two_step(graph: kobench.Graph) -> Floats:
    """Number of two-step paths that leave the gene."""
    return np.asarray((graph.adjacency @ graph.adjacency).sum(axis=1))


def degree_features(graph: kobench.Graph) -> Floats:
    """A linear model of out-degree, in-degree and self-regulation."""
    arcs = graph.adjacency
    return np.column_stack([arcs.sum(axis=1), arcs.sum(axis=0), arcs.diagonal()])


def neighbours(graph: kobench.Graph) -> Iterator[tuple[int, int, float]]:
    """Pairs joined by an arc come first; the rest are left out, and tie below them."""
    for source, target in zip(graph.sources.tolist(), graph.targets.tolist(), strict=True):
        yield source, target, 1.0


def self_loop(graph: kobench.Graph) -> NDArray[np.bool_]:
    """Self-loops come first."""
    return np.equal(graph.sources, graph.targets)


def ring(
    rng: np.random.Generator,
    n: Annotated[int, Field(ge=3)] = 12,
    reach: Annotated[int, Field(ge=1)] = 3,
) -> NDArray[np.int64]:
    """Genes on a circle, each regulating some of the next few."""
    ahead = (np.arange(n) - np.arange(n)[:, np.newaxis]) % n
    near = (ahead >= 1) & (ahead <= reach)
    return np.where(near, rng.choice([-1, 0, 1], size=(n, n)), 0)


def attractor(network: kobench.Network, start: State, rng: np.random.Generator) -> list[State]:
    """The cycle or fixed point that is reached, every state of which must keep its successor."""
    seen: dict[bytes, State] = {}
    state = start
    while state.tobytes() not in seen:
        seen[state.tobytes()] = state
        state = network.step(state)
    return list(seen.values())[list(seen).index(state.tobytes()) :]


@kobench.hookimpl
def kobench_node_predictors() -> list[kobench.Predictor]:
    return [
        kobench.Predictor("two-step", two_step),
        kobench.Predictor("pagerank", networkx.pagerank, networkx=True),
        kobench.Predictor.from_estimator("linear", LinearRegression(), degree_features),
    ]


@kobench.hookimpl
def kobench_pair_predictors() -> list[kobench.Predictor]:
    return [kobench.Predictor("neighbours", neighbours)]


@kobench.hookimpl
def kobench_arc_predictors() -> list[kobench.Predictor]:
    on_arcs = kobench.Predictor("two-step", two_step).on_line_graph()
    return [kobench.Predictor("self-loop", self_loop), on_arcs]


@kobench.hookimpl
def kobench_generators() -> list[kobench.Generator]:
    return [kobench.Generator("ring", ring)]


@kobench.hookimpl
def kobench_functionalities() -> list[kobench.Functionality]:
    return [kobench.Functionality("attractor", attractor)]
