"""Predictors that follow arcs further than one step."""

import numpy as np

import kobench
from kobench_builtin.compiling import allocating
from kobench_builtin.neighbours import Floats, Neighbours, targets_of
from kobench_builtin.predictors.degrees import in_degree

DAMPING = 0.85
ITERATIONS = 200  # 0.85 ** 200 is below the tolerance within which scores tie.


def reverse_pagerank(graphs: kobench.GraphBatch) -> Floats:
    """PageRank with every arc reversed, so that targets vote for their regulators."""
    ranks = np.ones((len(graphs), graphs.n))
    _pagerank(
        targets_of(graphs),
        DAMPING / np.maximum(in_degree(graphs), 1).ravel(),
        ranks.ravel(),
        graphs.n,
    )
    return np.asarray(ranks / ranks.sum(axis=1, keepdims=True))


@allocating
def _pagerank(out: Neighbours, passed_on: Floats, ranks: Floats, n: int) -> None:
    """Walks that end at a node without regulators restart anywhere, which only rescales."""
    votes = passed_on * ranks
    for base in range(0, len(ranks), n):
        for _ in range(ITERATIONS):
            change = 0.0
            for node in range(np.uint64(base), np.uint64(base + n)):
                rank = 1.0
                for arc in range(out.first[node], out.first[node + np.uint64(1)]):
                    rank += votes[out.nodes[arc]]
                change = max(change, abs(rank - ranks[node]))
                ranks[node], votes[node] = rank, rank * passed_on[node]
            if change < 1e-14:
                break


def reach(graphs: kobench.GraphBatch) -> Floats:
    """The number of other genes downstream."""
    counts = np.zeros((len(graphs), graphs.n))
    _count_reached(targets_of(graphs), counts.ravel(), graphs.n)
    return counts


@allocating
def _count_reached(out: Neighbours, counts: Floats, n: int) -> None:
    seen_from, queue = np.full(len(counts), -1), np.empty(n + 1, np.uint32)
    for source in range(len(counts)):
        seen_from[source], queue[0] = source, source
        done, found = 0, 1
        while done < found < n:
            node = queue[done]
            done += 1
            for arc in range(out.first[node], out.first[node + 1]):
                queue[found] = out.nodes[arc]
                found += seen_from[out.nodes[arc]] != source
                seen_from[out.nodes[arc]] = source
        counts[source] = found - 1
