"""Betweenness of nodes and arcs, and replacement centrality, by Brandes' algorithm.

32 searches run side by side. For betweenness they start from different sources. For replacement
centrality they start from one source, each with another regulator knocked out. A set of searches
is a word of bits, and their path counts are one vector. First the *steps* that lie on a shortest
path in any of them are listed, with bits alone. The arithmetic is then two passes over that list.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import allocating, compiled, inlined, pasted, signed, unsigned
from kobench_builtin.neighbours import Floats, Neighbours, Numbers, Pairs, targets_of
from kobench_builtin.predictors.degrees import out_degree
from kobench_builtin.vectors import WIDTH, RealRows, load, masked, real_rows, reals, store

ALL = 2**WIDTH - 1
ONE = unsigned(1)
MAX_WORK = 10**12  # Well past what finishes within the default time-out.
# Past that, sources are sampled. The work is then searches × arcs, and 10⁹ takes about 15 seconds.
SAMPLED_WORK, MAX_SAMPLED_WORK = 10**9, 4 * 10**9
FEWEST_SOURCES, MOST_SOURCES = 32, 1000


class Search(NamedTuple):
    """A *visit* is a node at one distance from the source; searches may differ in that."""

    # By node.
    keeps: Numbers  # The searches in which it has its arcs.
    unseen: Numbers
    last_visit: Numbers
    total: RealRows
    # By visit.
    node: Numbers
    searches: Numbers
    paths: RealRows
    inverse: RealRows
    onward: RealRows  # Its dependency over its paths.
    # By step: (from visit, to visit, searches, arc).
    steps: Numbers


def betweenness(graphs: kobench.GraphBatch) -> Floats:
    """The share of the shortest paths that pass through the gene, summed over all pairs of ends."""
    by_node = np.zeros((len(graphs), graphs.n))
    _from_all_sources(*_prepare(graphs), by_node, np.zeros(0))
    return by_node


def edge_betweenness(graphs: kobench.GraphBatch) -> Floats:
    """The share of shortest paths along the arc, summed over all their end points."""
    by_arc = np.zeros(len(graphs.sources))
    _from_all_sources(*_prepare(graphs), np.zeros((len(graphs), graphs.n)), by_arc)
    return by_arc


def replacement_centrality(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """How much each gene's betweenness rises when the other gene is knocked out.

    The two genes' betweenness, each with the other knocked out, over that when intact.
    """
    # Regulators are numbered from 1. All other nodes are 0: they lie on no path and cut none.
    is_regulator = out_degree(graphs) > 0
    regulators, arcs = int(is_regulator.sum(axis=1).max()), int(np.diff(graphs.offsets).max())
    if regulators**2 * arcs > MAX_WORK:
        return np.array([_of_listed_pairs(graph, pairs) for graph in graphs])
    place = np.where(is_regulator, is_regulator.cumsum(axis=1), 0)
    without = np.zeros((len(graphs), place.max() + 1, place.max() + 1))
    _under_each_knockout(*_prepare(graphs), without)
    scores = np.empty((len(graphs), len(pairs)))
    _replacement(without, place, pairs.astype(np.uint32), scores)
    return scores


def _of_listed_pairs(graph: kobench.Graph, pairs: Pairs, sources: int | None = None) -> Floats:
    """Only the pairs' own genes are knocked out, and paths start from a sample of regulators."""
    regulators = np.unique(graph.sources)
    genes = np.intersect1d(pairs, regulators)
    # One search of each set keeps all genes.
    knocked_out = np.split(genes, range(WIDTH - 1, len(genes), WIDTH - 1))
    work_per_source = len(knocked_out) * len(graph.sources)
    sources = sources or min(max(SAMPLED_WORK // work_per_source, FEWEST_SOURCES), MOST_SOURCES)
    if sources * work_per_source > MAX_SAMPLED_WORK:
        raise kobench.NotApplicableError(
            f"cannot scale to the pairs of {len(genes):,} regulators in a network of "
            f"{len(graph.sources):,} arcs, even by sampling paths"
        )
    if sources < len(regulators):
        kobench.remark(
            f"sampled: only the paths that start at {sources:,} of the {len(regulators):,} "
            "regulators are counted"
        )
    starts = np.random.default_rng(0).permutation(regulators)[:sources]
    out, search = _prepare(kobench.GraphBatch.of([graph]))
    partners, after = pairs[:, ::-1], np.zeros(pairs.shape)
    for gone in knocked_out:
        _from_some_sources(out, search, gone, starts)
        own = np.isin(pairs, gone)
        after[own] = search.total[partners[own], np.searchsorted(gone, pairs[own]) + 1]
    # To knock out a gene that regulates nothing changes nothing.
    before = search.total[partners, 0]
    after = np.where(np.isin(pairs, genes), after, before).sum(axis=1)
    scores = np.zeros(len(pairs))
    np.divide(after, before.sum(axis=1), out=scores, where=before.any(axis=1))
    return scores


def _prepare(graphs: kobench.GraphBatch) -> tuple[Neighbours, Search]:
    n, width = graphs.n, min(graphs.n + 1, WIDTH)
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
    return Neighbours(targets_of(graphs).first, graphs.targets.astype(np.uint32)), search


@allocating
def _from_all_sources(out: Neighbours, s: Search, by_node: Floats, by_arc: Floats) -> None:
    for g in range(len(by_node)):
        own, regulators = _one_graph(out, s, g)
        _reset(s)
        for first in range(0, len(regulators), WIDTH):
            sources = min(WIDTH, len(regulators) - first)
            for visit in range(sources):
                s.node[visit], s.searches[visit] = regulators[first + visit], 1 << visit
            visits, steps = _search(own, s, sources)
            _accumulate(s, sources, visits, steps)
            for step in range(signed(steps) if len(by_arc) else 0):
                by_arc[s.steps[step, 3]] += _paths_along(s, step)
        for node in regulators:
            for search in range(WIDTH):
                by_node[g, node] += s.total[node, search]


@allocating
def _under_each_knockout(out: Neighbours, s: Search, without: Floats) -> None:
    """`without[g, j, i]` is the betweenness of regulator i when regulator j is knocked out."""
    for g in range(len(without)):
        own, regulators = _one_graph(out, s, g)
        for first in range(0, len(regulators) + 1, WIDTH):
            end = min(first + WIDTH, len(regulators) + 1)
            _reset(s)
            for gone in range(max(first, 1), end):
                s.keeps[regulators[gone - 1]] ^= 1 << (gone - first)
            for source in regulators:
                s.node[0], s.searches[0] = source, (1 << (end - first)) - 1
                visits, steps = _search(own, s, signed(1))
                _accumulate(s, signed(1), visits, steps)
            for gone in range(first, end):
                for place, node in enumerate(regulators):
                    without[g, gone, place + 1] = s.total[node, gone - first]


@compiled
def _from_some_sources(out: Neighbours, s: Search, gone: Pairs, sources: Pairs) -> None:
    """Search 0 is of the whole graph, and search k + 1 of the graph without `gone[k]`'s arcs."""
    _reset(s)
    for place in range(len(gone)):
        s.keeps[gone[place]] ^= 1 << (place + 1)
    for source in sources:
        s.node[0], s.searches[0] = source, (1 << (len(gone) + 1)) - 1
        visits, steps = _search(out, s, signed(1))
        _accumulate(s, signed(1), visits, steps)


@allocating
def _one_graph(out: Neighbours, s: Search, g: int) -> tuple[Neighbours, NDArray[np.intp]]:
    n = len(s.keeps)
    first = out.first[g * n : (g + 1) * n + 1]
    regulators, found = np.empty(n, np.intp), 0
    for node in range(n):
        regulators[found] = node
        found += first[node + 1] > first[node]
    return Neighbours(first, out.nodes), regulators[:found]


@inlined
def _reset(s: Search) -> None:
    for node in range(len(s.keeps)):
        s.keeps[node] = ALL
        store(s.total, node, reals(0.0))


@inlined
def _search(out: Neighbours, s: Search, sources: int) -> tuple[int, int]:
    """From the first visits, list all visits and steps by distance. Returns how many there are."""
    for node in range(len(s.unseen)):
        s.unseen[node], s.last_visit[node] = ALL, 0
    nearer, visits, steps = unsigned(0), unsigned(sources), unsigned(0)
    while nearer < visits:
        farther, first_step = visits, steps
        for visit in range(nearer, farther):
            s.unseen[s.node[visit]] &= ~s.searches[visit]
        for visit in range(nearer, farther):
            node = s.node[visit]
            leaving = s.searches[visit] & s.keeps[node]
            for arc in range(out.first[node], out.first[node + ONE]):
                target = out.nodes[arc]
                arriving = leaving & s.unseen[target]
                # Each is written first and kept only if it is real, which spares a branch.
                s.steps[steps, 0], s.steps[steps, 2], s.steps[steps, 3] = visit, arriving, arc
                steps += unsigned(arriving != 0)
        for step in range(first_step, steps):
            target = out.nodes[s.steps[step, 3]]
            is_new = s.last_visit[target] < farther
            visit = visits if is_new else unsigned(s.last_visit[target])
            s.searches[visits] = 0
            s.searches[visit] |= s.steps[step, 2]
            s.node[visit], s.last_visit[target], s.steps[step, 1] = target, visit, visit
            visits += unsigned(is_new)
        nearer = farther
    return visits, steps


@inlined
def _accumulate(s: Search, sources: int, visits: int, steps: int) -> None:
    """Count shortest paths forwards, then pass each visit's dependency backwards."""
    for visit in range(visits):
        is_source = s.searches[visit] * (visit < unsigned(sources))
        store(s.paths, visit, masked(is_source, reals(1.0)))
        store(s.onward, visit, reals(0.0))
    for step in range(steps):
        start, end, searches = s.steps[step, 0], s.steps[step, 1], s.steps[step, 2]
        store(s.paths, end, load(s.paths, end) + masked(searches, load(s.paths, start)))
    for visit in range(visits):
        store(s.inverse, visit, reals(1.0) / load(s.paths, visit))
    for back in range(steps):
        step = steps - ONE - back
        start, end, searches = s.steps[step, 0], s.steps[step, 1], s.steps[step, 2]
        share = masked(searches, load(s.inverse, end) + load(s.onward, end))
        store(s.onward, start, load(s.onward, start) + share)
    for visit in range(unsigned(sources), visits):
        node = s.node[visit]
        store(s.total, node, load(s.total, node) + load(s.paths, visit) * load(s.onward, visit))


@pasted
def _paths_along(s: Search, step: int) -> float:
    start, end, total = s.steps[step, 0], s.steps[step, 1], 0.0
    for search in range(WIDTH):
        if s.steps[step, 2] >> search & 1:
            total += s.paths[start, search] * (s.inverse[end, search] + s.onward[end, search])
    return total


@compiled
def _replacement(without: Floats, place: NDArray[np.int64], pairs: Numbers, scores: Floats) -> None:
    for g in range(len(scores)):
        for pair in range(len(pairs)):
            one, other = unsigned(place[g, pairs[pair, 0]]), unsigned(place[g, pairs[pair, 1]])
            before = without[g, 0, one] + without[g, 0, other]
            after = without[g, other, one] + without[g, one, other]
            scores[g, pair] = after / before if before else 0.0
