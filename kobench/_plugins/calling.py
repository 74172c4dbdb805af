"""Calling a predictor: what it is handed, and nothing more."""

import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, Self

import cloudpickle
import numpy as np

from kobench._base.errors import NotApplicableError, PluginError
from kobench._base.seeds import Seeds
from kobench._base.store import digest
from kobench._data import candidates
from kobench._data.arrays import Bools, Floats, Indices, offsets_of
from kobench._data.graph import GraphBatch, without_lineage
from kobench._plugins import scores
from kobench._plugins.guard import explain
from kobench._plugins.params import accepts, asks_for


class Predictor(Protocol):
    """What calling needs of `kobench.Predictor`, whose own methods build on this module."""

    @property
    def score(self) -> Callable[..., Any]: ...
    @property
    def fit(self) -> Callable[..., Any] | None: ...
    @property
    def batched(self) -> bool: ...
    @property
    def networkx(self) -> bool: ...
    @property
    def needs_lineage(self) -> bool: ...


class Examples(NamedTuple):
    """What a predictor may learn from. Labels that it is scored on are not in here.

    Attributes:
        labels: The frequency of each candidate of each graph, end to end.
        known: On one network, the nodes or arcs that have a label, or the pairs that `labels`
            are of. None if all have one.
    """

    batches: Sequence[GraphBatch]
    labels: Floats
    known: Bools | Indices | None = None

    @classmethod
    def part_of(
        cls, graphs: GraphBatch, labels: Floats, known: Bools, pairs: Indices | None
    ) -> Self:
        """The `known` candidates of one network, which are `pairs` if those are given."""
        if pairs is None:
            return cls([graphs], np.where(known, labels, 0.0), known)
        return cls([graphs], labels[known], pairs[known])


def score(
    predictor: Predictor,
    kind: str,
    batches: Sequence[GraphBatch],
    seeds: Seeds,
    model: bytes | None = None,
    pairs: Indices | None = None,
) -> Floats:
    """One score for each candidate of each graph, given one seed a graph.

    For a pair predictor, `pairs` narrows the candidates. Any fault becomes a `PluginError`.
    """
    results = []
    first_seeds = offsets_of([len(batch) for batch in batches])
    try:
        trained = () if model is None else (pickle.loads(model),)
        for batch, first in zip(batches, first_seeds, strict=False):
            graphs = batch if predictor.needs_lineage else without_lineage(batch)
            asked = candidates.NO_PAIRS
            if kind == "pair":
                asked = candidates.all_pairs(graphs.n) if pairs is None else pairs
            results += _score(predictor, kind, graphs, asked, seeds[first:], trained)
    except (KeyboardInterrupt, NotApplicableError):
        raise
    except BaseException as error:
        raise _fault(error) from error
    return np.concatenate(results)


def _score(
    predictor: Predictor,
    kind: str,
    graphs: GraphBatch,
    pairs: Indices,
    seeds: Seeds,
    trained: tuple[Any, ...],
) -> list[Floats]:
    call = _seeded(predictor.score)
    if predictor.batched and kind == "pair" and accepts(predictor.score, "pairs"):
        returned = call(seeds[0], graphs, *trained, pairs=pairs)
        return [scores.listed_scores(returned, graphs, pairs)]
    if predictor.batched:
        return [scores.batch_scores(kind, call(seeds[0], graphs, *trained), graphs, pairs)]
    results = []
    listed = kind == "pair" and asks_for(predictor.score, "pairs", after=1 + len(trained))
    for graph, seed in zip(graphs, seeds, strict=False):
        shown = graph.to_networkx() if predictor.networkx else graph
        if listed:
            found = scores.listed_scores(call(seed, shown, *trained, pairs=pairs), graph, pairs)
        else:
            found = scores.graph_scores(kind, call(seed, shown, *trained), graph, pairs)
        results.append(found.copy())  # A predictor may hand back the same buffer every time.
    return results


def fit(predictor: Predictor, kind: str, examples: Examples, seed: Seeds) -> bytes:
    """Train a predictor, and return its model."""
    assert predictor.fit is not None
    batches = examples.batches
    shown = batches if predictor.needs_lineage else map(without_lineage, batches)
    graphs = [graph for batch in shown for graph in batch]
    labels, known = [examples.labels], [examples.known]
    if examples.known is None:
        ends = np.cumsum(np.concatenate([candidates.sizes(kind, batch) for batch in batches]))
        labels = np.split(examples.labels, ends[:-1])
        known = [
            candidates.all_pairs(graph.n) if kind == "pair" else np.ones(len(own), np.bool_)
            for graph, own in zip(graphs, labels, strict=True)
        ]
    options = {"known": known} if accepts(predictor.fit, "known") else {}
    if kind == "pair" and not options:
        labels = [_square(graph.n, row) for graph, row in zip(graphs, labels, strict=True)]
    try:
        inputs = [graph.to_networkx() for graph in graphs] if predictor.networkx else graphs
        model: bytes = cloudpickle.dumps(_seeded(predictor.fit)(seed[0], inputs, labels, **options))
    except (KeyboardInterrupt, NotApplicableError):
        raise
    except BaseException as error:
        raise PluginError(f"fit: {_fault(error)}") from error
    return model


def fit_and_score(
    predictor: Predictor,
    kind: str,
    examples: Examples,
    seed: Seeds,
    batches: Sequence[GraphBatch],
    seeds: Seeds,
    pairs: Indices | None,
) -> tuple[Floats, str]:
    """`fit`, then `score`. Returns the scores, and a digest by which to tell models apart."""
    model = fit(predictor, kind, examples, seed)
    return score(predictor, kind, batches, seeds, model, pairs), digest(model)


def _square(n: int, by_pair: Floats) -> Floats:
    matrix = np.zeros((n, n))
    matrix[tuple(candidates.all_pairs(n).T)] = by_pair
    return matrix + matrix.T


def _seeded(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function` with a seed as its first argument, which it gets as `rng` if it wants one."""
    wants_rng = accepts(function, "rng")

    def call(seed: np.uint64, *args: Any, **kwargs: Any) -> Any:
        if wants_rng:
            kwargs["rng"] = np.random.default_rng(seed)
        return function(*args, **kwargs)

    return call


def _fault(error: BaseException) -> PluginError:
    if isinstance(error, ValueError) and "read-only" in str(error):
        return PluginError(f"wrote into its input; copy it first. {explain(error)}")
    return PluginError(explain(error))
