"""What any predictor must do on any graph."""

from collections.abc import Sequence

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import NotApplicableError
from kobench._data import candidates
from kobench._data.arrays import Floats, Indices
from kobench._data.graph import Graph, GraphBatch
from kobench._plugins import calling
from kobench._plugins.params import accepts
from kobench._plugins.parts import Predictor

_SEEDS = seeding.spawn(seeding.named("contract"), range(2))


def trial_model(predictor: Predictor, kind: str, graphs: Sequence[Graph]) -> bytes | None:
    """A model to check a trainable predictor with. Its labels are noise: only the form counts."""
    if predictor.fit is None or predictor.needs_labels:
        return None
    batches = [GraphBatch.of([_with_lineage(graph)]) for graph in graphs if graph.n > 2]
    count = sum(int(candidates.sizes(kind, batch).sum()) for batch in batches)
    labels = np.random.default_rng(_SEEDS).random(count)
    return calling.fit(predictor, kind, calling.Examples(batches, labels), _SEEDS)


def predictor_fault(
    predictor: Predictor, graph: Graph, kind: str, model: bytes | None
) -> str | None:
    """How the predictor breaks the contract on this graph. Shape and the like raise instead."""

    def scores(*graphs: Graph) -> Floats:
        batch = GraphBatch.of(graphs)
        fitted = _own_model(predictor, kind, batch) if predictor.needs_labels else model
        return calling.score(predictor, kind, [batch], _SEEDS, fitted)

    graph = _with_lineage(graph)
    first = scores(graph)
    if not _same(first, scores(graph)):
        return "is not repeatable: a second call gave other scores; draw from `rng` alone"
    if accepts(predictor.score, "rng") or predictor.needs_labels:
        return None  # Its draws, or the labels, need not follow the nodes.
    if not _same(first, scores(graph, _with_lineage(Graph(graph.n)))[: len(first)]):
        return "depends on the other graphs of its batch"
    nodes = np.arange(graph.n, dtype=np.int32)
    for new in (nodes[::-1], np.roll(nodes, 1), np.random.default_rng(0).permutation(nodes)):
        moved = new[candidates.members(kind, graph)]
        moved = np.sort(moved, axis=1) if kind == "pair" else moved
        if not _same(first[np.lexsort(moved.T[::-1])], scores(_renumbered(graph, new))):
            return "is not invariant under relabelling: its scores change with the nodes' numbers"
    return None


def _own_model(predictor: Predictor, kind: str, graphs: GraphBatch) -> bytes:
    """Fitted to two thirds of one graph's candidates, every other of which is positive."""
    members = candidates.members(kind, graphs[0])
    places = np.arange(len(members))
    if len(members) < 3:
        raise NotApplicableError("no run trains on labels of one class")
    pairs = members if kind == "pair" else None
    examples = calling.Examples.part_of(graphs, (places % 2).astype(float), places % 3 < 2, pairs)
    return calling.fit(predictor, kind, examples, _SEEDS)


def _same(one: Floats, other: Floats) -> bool:
    scale = np.abs(one[np.isfinite(one)]).max(initial=0.0)
    return np.allclose(one, other, rtol=1e-5, atol=1e-7 * scale + 1e-12)


def _with_lineage(graph: Graph) -> Graph:
    """Each node is a copy of the one before it."""
    n = graph.n
    lineage = [*range(n, 2 * n - 1), 2 * n - 2, -1, *range(n, 2 * n - 2)] if n > 1 else [-1]
    return Graph(n, np.column_stack([graph.sources, graph.targets]), lineage=lineage)


def _renumbered(graph: Graph, new: Indices) -> Graph:
    assert graph.lineage is not None
    lineage = np.concatenate([graph.lineage[np.argsort(new)], graph.lineage[graph.n :]])
    return Graph(
        graph.n, np.column_stack([new[graph.sources], new[graph.targets]]), lineage=lineage
    )
