"""What any predictor must do on any graph."""

from collections.abc import Sequence

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import NotApplicableError
from kobench._data import candidates
from kobench._data.arrays import Bools, Floats, Indices
from kobench._data.batch import GraphBatch
from kobench._data.graph import Graph
from kobench._plugins import calling, made_up
from kobench._plugins.params import accepts
from kobench._plugins.predictor import Predictor, Ranker

_SEEDS = seeding.spawn(seeding.named("contract"), range(2))
MOST_PAIRED, MOST_TRAINING = 200, 10_000_000


def trial_model(predictor: Predictor, kind: str, graphs: Sequence[Graph]) -> bytes | None:
    """A model to check a trainable predictor with. Its labels are noise: only the form counts."""
    if predictor.fit is None or _trains_alone(predictor, graphs):
        return None
    batches = [
        GraphBatch.of([made_up.furnished(predictor, graph)]) for graph in graphs if graph.n > 2
    ]
    count = sum(int(candidates.sizes(kind, batch).sum()) for batch in batches)
    if count > MOST_TRAINING:
        raise NotApplicableError(
            "there are too many pairs to train on; add a `known` parameter to its `fit`"
        )
    labels = np.random.default_rng(_SEEDS).random(count)
    return calling.fit(predictor, kind, calling.Examples(batches, labels), _SEEDS)


def _trains_alone(predictor: Predictor, graphs: Sequence[Graph]) -> bool:
    """Whether it is fitted to part of the very graph that it scores, as on an experiment."""
    assert predictor.fit is not None
    return predictor.needs_labels or (len(graphs) == 1 and accepts(predictor.fit, "known"))


def predictor_fault(
    predictor: Predictor, graph: Graph, kind: str, model: bytes | None
) -> str | None:
    """How the predictor breaks the contract on this graph. Shape and the like raise instead."""
    graph, members = made_up.furnished(predictor, graph), _members(kind, graph)
    on_own_labels = predictor.fit is not None and model is None

    takes_lethal = any("lethal" in known for known in predictor.records) and not predictor.fit
    lethal = _lethal(graph) if takes_lethal else None

    def fitted(members: Indices, batch: GraphBatch) -> bytes | None:
        return _own_model(predictor, kind, batch, members) if on_own_labels else model

    def scores(members: Indices, *graphs: Graph) -> Floats:
        batch, pairs = GraphBatch.of(graphs), members if kind == "pair" else None
        return calling.score(
            predictor, kind, [batch], _SEEDS, fitted(members, batch), pairs, lethal
        )

    first = scores(members, graph)
    if not _same(first, scores(members, graph)):
        return "is not repeatable: a second call gave other scores; draw from `rng` alone"
    if predictor.explain:
        batch = GraphBatch.of([graph])
        needed = fitted(members, batch) if accepts(predictor.explain, "model") else None
        calling.reasons(predictor, batch, members, _lethal(graph), needed)
    if accepts(predictor.score, "rng") or on_own_labels or takes_lethal:
        return None  # Its draws, or the labels, need not follow the nodes.
    empty = made_up.furnished(predictor, Graph(graph.n, names=graph._names))
    alone = isinstance(predictor, Ranker)  # Its keywords are those of a single graph.
    if not alone and not _same(first, scores(members, graph, empty)[: len(first)]):
        return "depends on the other graphs of its batch"
    nodes = np.arange(graph.n, dtype=np.int32)
    for new in (nodes[::-1], np.roll(nodes, 1), np.random.default_rng(0).permutation(nodes)):
        moved = np.sort(new[members], axis=1) if kind == "pair" else new[members]
        order = np.lexsort(moved.T[::-1])
        if not _same(first[order], scores(moved[order], made_up.renumbered(graph, new))):
            return "is not invariant under relabelling: its scores change when nodes are renumbered"
    return None


def _members(kind: str, graph: Graph) -> Indices:
    """The candidates to test. In a large network, pairs come from a sample of the nodes."""
    if kind != "pair" or graph.n <= MOST_PAIRED:
        return candidates.members(kind, graph)
    sample = np.sort(np.random.default_rng(_SEEDS).choice(graph.n, MOST_PAIRED, replace=False))
    return np.asarray(sample[candidates.all_pairs(MOST_PAIRED)], np.int32)


def _own_model(predictor: Predictor, kind: str, graphs: GraphBatch, members: Indices) -> bytes:
    """Fitted to two thirds of one graph's candidates, every other of which is positive."""
    places = np.arange(len(members))
    if len(members) < 3:
        raise NotApplicableError("a run never trains on labels that are all the same")
    pairs = members if kind == "pair" else None
    examples = calling.Examples.part_of(graphs, (places % 2).astype(float), places % 3 < 2, pairs)
    return calling.fit(predictor, kind, examples, _SEEDS)


def _same(one: Floats, other: Floats) -> bool:
    scale = np.abs(one[np.isfinite(one)]).max(initial=0.0)
    return np.allclose(one, other, rtol=1e-5, atol=1e-7 * scale + 1e-12)


def _lethal(graph: Graph) -> Bools:
    return np.asarray(np.arange(graph.n) % 2 == 1)
