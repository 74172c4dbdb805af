"""Calling a predictor: what it is handed, and nothing more."""

import abc
import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, Self

import cloudpickle
import numpy as np

from kobench._base import remarks
from kobench._base.errors import NotApplicableError, PluginError
from kobench._base.seeds import Seeds
from kobench._data import candidates
from kobench._data.arrays import Bools, Floats, Indices, offsets_of
from kobench._data.batch import GraphBatch
from kobench._data.facts import Facts
from kobench._data.graph import Graph
from kobench._plugins import handover, scores
from kobench._plugins.guard import blame, explain
from kobench._plugins.params import accepts, asks_for, bind
from kobench._plugins.program import ProgramError


class Predictor(handover.Asking, Protocol):
    """What calling needs of `kobench.Predictor`, whose own methods build on this module."""

    @property
    def explain(self) -> Callable[..., Sequence[str]] | None: ...
    @property
    def fit(self) -> Callable[..., Any] | None: ...
    @property
    def batched(self) -> bool: ...
    @property
    def networkx(self) -> bool: ...
    def _scorer(self, known: Facts) -> Callable[..., Any]: ...


class AllAtOnce(abc.ABC):
    """A `score` that is too dear to call for each graph, such as one that starts a program."""

    @abc.abstractmethod
    def __call__(
        self, kind: str, graphs: Sequence[Graph], pairs: Indices | None, model: Any
    ) -> Floats:
        """One score for each candidate of each graph, end to end."""


class Examples(NamedTuple):
    """What a predictor may learn from. Labels that it is scored on are not in here.

    Attributes:
        labels: The frequency of each candidate of each graph, end to end.
        known: For each graph, the nodes or arcs that have a label, or the pairs that `labels`
            are of. None if all have one.
    """

    batches: Sequence[GraphBatch]
    labels: Floats
    known: Sequence[Bools | Indices] | None = None

    @classmethod
    def part_of(
        cls, graphs: GraphBatch, labels: Floats, known: Bools, pairs: Indices | None
    ) -> Self:
        """The `known` candidates of one network, which are `pairs` if those are given."""
        if pairs is None:
            return cls([graphs], np.where(known, labels, 0.0), [known])
        return cls([graphs], labels[known], [pairs[known]])


def score(
    predictor: Predictor,
    kind: str,
    batches: Sequence[GraphBatch],
    seeds: Seeds,
    model: bytes | None = None,
    pairs: Indices | None = None,
    lethal: Bools | None = None,
) -> Floats:
    """One score for each candidate of each graph, given one seed a graph.

    For a pair predictor, `pairs` narrows the candidates. `lethal` is for a `Ranker` that takes a
    user's own screen. Any fault becomes a `PluginError`.
    """
    results = []
    first_seeds = offsets_of([len(batch) for batch in batches])
    try:
        trained = () if model is None else (pickle.loads(model),)
        if isinstance(at_once := predictor._scorer({}), AllAtOnce):
            shown = [graph for batch in batches for graph in handover.shown(predictor, batch)]
            return at_once(kind, shown, pairs, *trained)
        for batch, first in zip(batches, first_seeds, strict=False):
            graphs = handover.shown(predictor, batch)
            scorer = predictor._scorer(_keywords(graphs, lethal))
            asked = candidates.NO_PAIRS
            if kind == "pair":
                asked = candidates.all_pairs(graphs.n) if pairs is None else pairs
            results += _score(predictor, scorer, kind, graphs, asked, seeds[first:], trained)
    except (KeyboardInterrupt, NotApplicableError):
        raise
    except BaseException as error:
        raise _fault(error) from error
    return np.concatenate(results)


def score_with_remarks(*args: Any) -> tuple[Floats, list[str]]:
    """`score`, and what the predictor remarked meanwhile."""
    with remarks.listening() as heard:
        return score(*args), heard


def _score(
    predictor: Predictor,
    scorer: Callable[..., Any],
    kind: str,
    graphs: GraphBatch,
    pairs: Indices,
    seeds: Seeds,
    trained: tuple[Any, ...],
) -> list[Floats]:
    call = _seeded(scorer)
    if predictor.batched and kind == "pair" and accepts(scorer, "pairs"):
        returned = call(seeds[0], graphs, *trained, pairs=pairs)
        return [scores.listed_scores(returned, graphs, pairs)]
    if predictor.batched:
        return [scores.batch_scores(kind, call(seeds[0], graphs, *trained), graphs, pairs)]
    results = []
    listed = kind == "pair" and asks_for(scorer, "pairs", after=1 + len(trained))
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
    graphs = [graph for batch in batches for graph in handover.shown(predictor, batch)]
    if (known := examples.known) is not None:
        labels = np.split(examples.labels, np.cumsum(list(map(len, known)))[:-1])
    else:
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
) -> Floats:
    return score(predictor, kind, batches, seeds, fit(predictor, kind, examples, seed), pairs)


def reasons(
    predictor: Predictor,
    graphs: GraphBatch,
    nodes: Indices,
    lethal: Bools | None = None,
    model: bytes | None = None,
) -> list[str]:
    """Why each row of one or two nodes of a single graph scores as it does."""
    assert predictor.explain is not None
    shown = handover.shown(predictor, graphs)
    with blame("explain"):
        keywords = {**_keywords(shown, lethal), "model": model and pickle.loads(model)}
        found = list(map(str, bind(predictor.explain, keywords)(shown[0], nodes)))
    if len(found) != len(nodes):
        raise PluginError(f"explain gave {len(found):,} reasons for {len(nodes):,} rows")
    return found


def _keywords(graphs: GraphBatch, lethal: Bools | None) -> Facts:
    """What is known of a graph that has been handed over, for functions that take it by name."""
    assert graphs._facts
    facts = {**graphs._facts[0], "lethal": lethal}
    return {name: value for name, value in facts.items() if value is not None}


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
    if isinstance(error, ProgramError):
        return PluginError(str(error))
    if isinstance(error, ValueError) and "read-only" in str(error):
        return PluginError(f"wrote into its input; copy it first. {explain(error)}")
    return PluginError(explain(error))
