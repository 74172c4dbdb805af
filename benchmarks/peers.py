"""How many times faster kobench is than its peers, each pair timed side by side."""

import importlib
import os
import subprocess
from statistics import geometric_mean
from typing import Any

import numpy as np

import kobench

from .common import DENSITIES, all_pairs, best_times, builtin, prober, random_graphs


def _betweenness(peer: Any, n: int, arcs: list[tuple[int, int]]) -> list[float]:
    if peer.__name__ == "igraph":
        return list(peer.Graph(n, arcs, directed=True).betweenness())
    if peer.__name__ == "networkx":
        graph = peer.empty_graph(n, peer.DiGraph)
        graph.add_edges_from(arcs)
        return list(peer.betweenness_centrality(graph, normalized=False).values())
    graph = peer.PyDiGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from_no_data(arcs)
    return list(peer.digraph_betweenness_centrality(graph, normalized=False).values())


def _replacement_centrality(peer: Any, graph: kobench.Graph) -> Any:
    arcs = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    rows = [
        _betweenness(peer, graph.n, [a for a in arcs if a[0] != gone])
        for gone in range(-1, graph.n)
    ]
    intact, without = np.array(rows[0]), np.array(rows[1:])
    before = intact + intact[:, np.newaxis]
    return np.divide(without + without.T, before, out=np.zeros_like(before), where=before > 0)


class ReplacementCentrality:
    params = ("rustworkx", "igraph", "networkx")
    param_names = ("peer",)
    unit = "times faster"

    def track_speedup(self, name: str) -> float:
        peer, graphs, pairs = (
            importlib.import_module(name),
            random_graphs(1000, 20, 0.23),
            all_pairs(20),
        )
        score = builtin("pair_predictors", "replacement-centrality").score
        some = [graphs[index] for index in range(10 if name == "networkx" else 100)]
        expected = _replacement_centrality(peer, some[0])[tuple(pairs.T)]
        np.testing.assert_allclose(score(graphs, pairs)[0], expected)
        ours, theirs = best_times(
            lambda: score(graphs, pairs),
            lambda: [_replacement_centrality(peer, each) for each in some],
        )
        return theirs / len(some) / (ours / len(graphs))


class ScalarProbe:
    """Against a compiled program that probes one network at a time, named by KOBENCH_SCALAR.

    It is called as `PROGRAM N P GRAPHS PROBES`, and ends its output with its nanoseconds a probe.
    """

    params = (1000, 32_000)
    param_names = ("probes",)
    unit = "times faster"

    def setup(self, _: int) -> None:
        if not os.environ.get("KOBENCH_SCALAR"):
            raise NotImplementedError  # asv's way to skip.

    def track_speedup(self, probes: int) -> float:
        return geometric_mean(self._speedup(p, probes) for p in DENSITIES)

    def _speedup(self, p: float, probes: int) -> float:
        count = 2_000_000 // probes
        command = [os.environ["KOBENCH_SCALAR"], "20", str(p), str(count // 2), str(probes)]
        theirs: list[float] = []
        ours, _ = best_times(
            prober(random_graphs(count, 20, p), probes, all_pairs(20)),
            lambda: theirs.append(float(subprocess.check_output(command).split()[-1])),
            rounds=9,  # A busy neighbour on the core slows vector code far more than the program.
        )
        return min(theirs) / (ours / count / probes * 1e9)
