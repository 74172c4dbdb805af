"""Betweenness of nodes and arcs, and replacement centrality, by Brandes' algorithm.

Replacement centrality needs the betweenness of one graph under each single knock-out. These
variants differ by one node's arcs, so 32 of them share each search, one in each element of a
vector. A node may lie at different distances in different variants; it is then visited once for
each, with a path count of 0 in the variants that have it elsewhere.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.predictors.arcs import Floats, Neighbours, Numbers, Pairs, targets_of
from kobench_builtin.vectors import (
    WIDTH,
    RealRows,
    load,
    real_rows,
    reals,
    some,
    store,
    where_positive,
)

inlined = kobench.jit(_nrt=False, forceinline=True)


class Search(NamedTuple):
    """Rows by node, except `paths`, which is by visit: one node at one distance."""

    keeps: RealRows  # 0 in the variant that has this node knocked out, else 1.
    unseen: RealRows
    flow: RealRows
    total: RealRows
    paths: RealRows
    visited: Numbers
    first_visit: Numbers  # By distance.
    touched: Numbers
    stamp: NDArray[np.int64]


def betweenness(graphs: kobench.GraphBatch) -> Floats:
    """The share of shortest paths through the gene, summed over all their end points."""
    return _run(graphs, variants=False)[0]


def edge_betweenness(graphs: kobench.GraphBatch) -> Floats:
    """The share of shortest paths along the arc, summed over all their end points."""
    return _run(graphs, variants=False, by_arc=True)[2]


def replacement_centrality(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """The two genes' betweenness, each with the other knocked out, over that when intact."""
    intact, without, _ = _run(graphs, variants=True)
    # Only regulators have variants. Knocking out any other node leaves the intact values.
    is_regulator = np.diff(graphs.sparse.indptr).reshape(intact.shape) > 0
    place = np.where(is_regulator, is_regulator.cumsum(axis=1), 0)
    scores = np.empty((len(graphs), len(pairs)))
    _replacement(without, place, pairs.astype(np.uint32), scores)
    return scores


def _run(
    graphs: kobench.GraphBatch, *, variants: bool, by_arc: bool = False
) -> tuple[Floats, Floats, Floats]:
    """Betweenness by node; by variant and regulator, each numbered from 1; and by arc."""
    n, out = graphs.n, targets_of(graphs)
    most = int((np.diff(out.first).reshape(-1, n) > 0).sum(axis=1).max()) if variants else 0
    intact = np.zeros((len(graphs), n))
    without = np.zeros((len(graphs), most + 1, most + 1))
    arcs = np.zeros(len(out.nodes) * by_arc)
    visits = n * min(most + 1, WIDTH) + 1
    rows = (real_rows(size) for size in (n, n, n + 1, n, visits))
    lists = (np.zeros(size, np.uint32) for size in (visits, n + 2, n + 1))
    search = Search._make([*rows, *lists, np.zeros(n + 1, np.int64)])
    _brandes(Neighbours(out.first, graphs.targets.astype(np.uint32)), search, intact, without, arcs)
    return intact, without, arcs


@kobench.jit
def _brandes(out: Neighbours, s: Search, intact: Floats, without: Floats, arcs: Floats) -> None:
    n = intact.shape[1]
    for g in range(len(intact)):
        own = Neighbours(out.first[g * n : (g + 1) * n + 1], out.nodes)
        regulators = np.flatnonzero(own.first[1:] > own.first[:-1])
        variants = min(len(regulators) + 1, without.shape[1])
        for first in range(0, variants, WIDTH):
            for node in range(n):
                store(s.keeps, node, reals(1.0))
                store(s.total, node, reals(0.0))
            for variant in range(max(first, 1), min(first + WIDTH, variants)):
                s.keeps[regulators[variant - 1], variant - first] = 0.0
            for source in regulators:
                _collect(own, s, _count_paths(own, s, source), arcs)
            for node in range(n if first == 0 else 0):
                intact[g, node] = s.total[node, 0]
            for variant in range(first, min(first + WIDTH, variants)):
                for place in range(1, variants):
                    without[g, variant, place] = s.total[regulators[place - 1], variant - first]


@inlined
def _count_paths(out: Neighbours, s: Search, source: int) -> int:
    """Visit the nodes by distance from `source`, counting shortest paths. Returns the distances."""
    n = len(s.unseen)
    for node in range(n):
        store(s.unseen, node, reals(1.0))
    store(s.unseen, source, reals(0.0))
    store(s.paths, 0, reals(1.0))
    s.visited[0], s.first_visit[0], s.first_visit[1] = source, 0, 1
    distance, visits = 0, np.uint32(1)
    while s.first_visit[distance] < visits:
        s.stamp[n] += 1
        now, touched = s.stamp[n], np.uint32(0)
        for visit in range(s.first_visit[distance], visits):
            node = s.visited[visit]
            paths = load(s.paths, visit) * load(s.keeps, node)
            for arc in range(out.first[node], out.first[node + 1]):
                target = out.nodes[arc]
                store(s.flow, target, load(s.flow, target) + paths)
                s.touched[touched] = target
                touched += np.uint32(s.stamp[target] != now)
                s.stamp[target] = now
        for index in range(touched):
            target = s.touched[index]
            paths = load(s.flow, target) * load(s.unseen, target)
            store(s.flow, target, reals(0.0))
            store(s.unseen, target, where_positive(paths, reals(0.0), load(s.unseen, target)))
            store(s.paths, visits, paths)
            s.visited[visits] = target
            visits += np.uint32(some(paths))
        distance += 1
        s.first_visit[distance + 1] = visits
    return distance


@inlined
def _collect(out: Neighbours, s: Search, distances: int, arcs: Floats) -> None:
    """From the farthest visits back, pass each one's dependency on to those before it.

    `flow` gathers (1 + dependency) / paths. A target is at most one step farther than its
    regulator, so what it holds when the regulator's turn comes is from that step alone.
    """
    for distance in range(distances - 1, -1, -1):
        visits = range(s.first_visit[distance], s.first_visit[distance + 1])
        for visit in visits:
            node, paths, onward = s.visited[visit], load(s.paths, visit), reals(0.0)
            for arc in range(out.first[node], out.first[node + 1]):
                onward += load(s.flow, out.nodes[arc])
                if len(arcs):
                    arcs[arc] += s.paths[visit, 0] * s.flow[out.nodes[arc], 0]
            onward *= load(s.keeps, node)
            if distance:
                store(s.total, node, load(s.total, node) + paths * onward)
            store(s.paths, visit, where_positive(paths, reals(1.0) / paths + onward, reals(0.0)))
        for visit in visits:
            node = s.visited[visit]
            store(s.flow, node, load(s.flow, node) + load(s.paths, visit))
    for visit in range(s.first_visit[distances]):
        store(s.flow, s.visited[visit], reals(0.0))


@kobench.jit(_nrt=False)
def _replacement(without: Floats, place: NDArray[np.int64], pairs: Numbers, scores: Floats) -> None:
    for g in range(len(scores)):
        for pair in range(len(pairs)):
            one, other = np.uint64(place[g, pairs[pair, 0]]), np.uint64(place[g, pairs[pair, 1]])
            before = without[g, 0, one] + without[g, 0, other]
            after = without[g, other, one] + without[g, one, other]
            scores[g, pair] = after / before if before else 0.0
