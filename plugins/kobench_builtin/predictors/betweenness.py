"""Betweenness of nodes and arcs, and replacement centrality, by Brandes' algorithm.

Replacement centrality needs the betweenness of one graph under each single knock-out. These
variants differ by one node's arcs, so 32 of them share each search: a set of variants is a word of
bits, and their path counts are one vector. A search first lists the *steps* that lie on a shortest
path in any variant, with bits alone. The arithmetic is then two plain passes over that list.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.predictors.arcs import Floats, Neighbours, Numbers, Pairs, targets_of
from kobench_builtin.vectors import WIDTH, RealRows, load, masked, real_rows, reals, store

inlined = kobench.jit(_nrt=False, forceinline=True)
ONE = np.uint64(1)


class Search(NamedTuple):
    """A *visit* is a node at one distance from the source; variants may differ in that."""

    # By node.
    keeps: Numbers  # The variants in which it has its arcs.
    unseen: Numbers
    last_visit: Numbers
    total: RealRows
    # By visit.
    node: Numbers
    variants: Numbers
    paths: RealRows
    inverse: RealRows
    onward: RealRows  # Its dependency over its paths.
    # By step: (from visit, to visit, variants, arc).
    steps: Numbers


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
    width = min(most + 1, WIDTH)
    visits, steps = n * width + 1, int(np.diff(graphs.offsets).max()) * width + 1
    search = Search._make(
        [
            *np.zeros((3, n), np.uint32),
            real_rows(n),
            *np.zeros((2, visits), np.uint32),
            *(real_rows(visits) for _ in range(3)),
            np.zeros((steps, 4), np.uint32),
        ]
    )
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
            present = (1 << min(WIDTH, variants - first)) - 1
            for node in range(n):
                s.keeps[node] = present
                store(s.total, node, reals(0.0))
            for variant in range(max(first, 1), min(first + WIDTH, variants)):
                s.keeps[regulators[variant - 1]] ^= 1 << (variant - first)
            for source in regulators:
                visits, steps = _search(own, s, source, present)
                _accumulate(s, visits, steps, arcs)
            for node in range(n if first == 0 else 0):
                intact[g, node] = s.total[node, 0]
            for variant in range(first, min(first + WIDTH, variants)):
                for place in range(1, variants):
                    without[g, variant, place] = s.total[regulators[place - 1], variant - first]


@inlined
def _search(out: Neighbours, s: Search, source: int, present: int) -> tuple[Any, Any]:
    """List visits and steps by distance. Each is written first, and kept only if it is real."""
    for node in range(len(s.unseen)):
        s.unseen[node], s.last_visit[node] = present, 0
    s.node[0], s.variants[0] = source, present
    nearer, visits, steps = np.uint64(0), ONE, np.uint64(0)
    while nearer < visits:
        farther, first_step = visits, steps
        for visit in range(nearer, farther):
            s.unseen[s.node[visit]] &= ~s.variants[visit]
        for visit in range(nearer, farther):
            node = s.node[visit]
            leaving = s.variants[visit] & s.keeps[node]
            for arc in range(out.first[node], out.first[node + ONE]):
                target = out.nodes[arc]
                arriving = leaving & s.unseen[target]
                s.steps[steps, 0], s.steps[steps, 2], s.steps[steps, 3] = visit, arriving, arc
                steps += np.uint64(arriving != 0)
        for step in range(first_step, steps):
            target = out.nodes[s.steps[step, 3]]
            is_new = s.last_visit[target] < farther
            visit = visits if is_new else np.uint64(s.last_visit[target])
            s.variants[visits] = 0
            s.variants[visit] |= s.steps[step, 2]
            s.node[visit], s.last_visit[target], s.steps[step, 1] = target, visit, visit
            visits += np.uint64(is_new)
        nearer = farther
    return visits, steps


@inlined
def _accumulate(s: Search, visits: Any, steps: Any, arcs: Floats) -> None:
    """Count shortest paths forwards, then pass each visit's dependency backwards."""
    for visit in range(visits):
        store(s.paths, visit, reals(1.0 if visit == 0 else 0.0))
        store(s.onward, visit, reals(0.0))
    for step in range(steps):
        start, end, variants = s.steps[step, 0], s.steps[step, 1], s.steps[step, 2]
        store(s.paths, end, load(s.paths, end) + masked(variants, load(s.paths, start)))
    for visit in range(visits):
        store(s.inverse, visit, reals(1.0) / load(s.paths, visit))
    for back in range(steps):
        step = steps - ONE - back
        start, end, variants = s.steps[step, 0], s.steps[step, 1], s.steps[step, 2]
        share = masked(variants, load(s.inverse, end) + load(s.onward, end))
        store(s.onward, start, load(s.onward, start) + share)
        if len(arcs):
            arcs[s.steps[step, 3]] += s.paths[start, 0] * (s.inverse[end, 0] + s.onward[end, 0])
    for visit in range(ONE, visits):
        node = s.node[visit]
        store(s.total, node, load(s.total, node) + load(s.paths, visit) * load(s.onward, visit))


@kobench.jit(_nrt=False)
def _replacement(without: Floats, place: NDArray[np.int64], pairs: Numbers, scores: Floats) -> None:
    for g in range(len(scores)):
        for pair in range(len(pairs)):
            one, other = np.uint64(place[g, pairs[pair, 0]]), np.uint64(place[g, pairs[pair, 1]])
            before = without[g, 0, one] + without[g, 0, other]
            after = without[g, other, one] + without[g, one, other]
            scores[g, pair] = after / before if before else 0.0
