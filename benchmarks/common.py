"""The inputs that the benchmarks share."""

import importlib.metadata
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import kobench

PAPER_PREDICTORS = (
    "out-degree",
    "in-degree",
    "degree-sum",
    "degree-difference",
    "betweenness",
    "out-overlap",
    "in-overlap",
    "replacement-centrality",
    "evolutionary-distance",
)
DENSITIES = (0.14, 0.23, 0.35)


def builtin(hook: str, name: str) -> Any:
    """A built-in part, through its entry point."""
    points = importlib.metadata.distribution("kobench").entry_points.select(group="kobench")
    hooks = (getattr(point.load(), f"kobench_{hook}", list) for point in points)
    return next(part for offer in hooks for part in offer() if part.name == name)


def seeds(count: int, stream: int = 0) -> NDArray[np.uint64]:
    return np.random.default_rng(stream).integers(2**64, size=count, dtype=np.uint64)


def random_graphs(count: int, n: int, p: float) -> kobench.GraphBatch:
    graphs: kobench.GraphBatch = builtin("generators", "random").draw(seeds(count), n=n, p=p).graphs
    return graphs


def all_pairs(n: int) -> NDArray[np.int32]:
    return np.column_stack(np.triu_indices(n, 1)).astype(np.int32)


def linked_pairs(graph: kobench.Graph) -> NDArray[np.int32]:
    shared = sparse.triu(graph.sparse @ graph.sparse.T, 1, format="csr")
    shared.sort_indices()
    return np.column_stack(shared.nonzero()).astype(np.int32)


def prober(
    graphs: kobench.GraphBatch,
    probes: int,
    pairs: NDArray[np.int32],
    functionality: str = "fixed-point",
) -> Callable[[], kobench.Tally]:
    """A call that counts all that the default tasks need, with its code loaded already."""
    kernel = builtin("functionalities", functionality).kernel
    networks = kobench.NetworkBatch(graphs, np.zeros(len(graphs.sources), np.int8))
    wanted = ("lethal", "synthetic_lethal", "both_viable")
    kernel(networks, kobench.Probing(seeds(len(graphs), 1), 1, pairs, wanted))
    return lambda: kernel(networks, kobench.Probing(seeds(len(graphs), 1), probes, pairs, wanted))


def best_times(*calls: Callable[[], object], rounds: int = 3) -> list[float]:
    """The least seconds of each call. They take turns, so that a busy spell hits all alike."""
    times = np.empty((rounds, len(calls)))
    for turn, place in np.ndindex(times.shape):
        start = time.perf_counter()
        calls[place]()
        times[turn, place] = time.perf_counter() - start
    return [float(each) for each in times.min(axis=0)]
