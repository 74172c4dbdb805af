"""What a user knows beyond the graph, and which predictor can use most of it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Bools
from kobench._data.batch import GraphBatch, with_facts
from kobench._data.facts import FACTS, LABELS, PHENOTYPE, SIGNS
from kobench._data.graph import Graph
from kobench._data.network import Network
from kobench._data.polarity import signs_of
from kobench._plugins import handover
from kobench._plugins.params import accepts
from kobench._plugins.predictor import KNOWLEDGE, Ranker
from kobench._plugins.registry import Choice, Registered, Registry
from kobench._study.gene_lists import GeneLists
from kobench._study.names import Names, nodes_named

_KINDS = ("node", "pair", "ranker")
# For each kind of candidate, the knowledge that a predictor can be trained on.
_SCREENS = {"node": "lethal", "pair": "synthetic_lethal"}
_UNRECORDED = "No accuracy is on record for it with what you know; `kobench run` measures one."


@dataclass(frozen=True)
class Knowledge:
    """`facts` holds those of `KNOWLEDGE` that are known: signs by arc, and the others by node."""

    graph: Graph
    facts: dict[str, Any] = field(default_factory=dict)
    viable: Bools | None = None

    @classmethod
    def of(
        cls, network: Network, lists: GeneLists | None = None, phenotype: Names | None = None
    ) -> "Knowledge":
        graph, signs = network.graph, signs_of(network)
        listed = lists.genes() if lists else {}
        facts: dict[str, Any] = {
            k: _marks(graph, map(graph.index, own)) for k, own in listed.items()
        }
        if phenotype is not None:
            facts[PHENOTYPE] = _marks(graph, nodes_named(graph, phenotype, "--phenotype"))
        if signs.any():
            facts[SIGNS] = signs
        viable = facts.pop("viable", None)
        return cls(graph, facts, viable)

    @property
    def counts(self) -> dict[str, int]:
        """How many genes the user gave as lethal, viable and on."""
        lists = {
            "lethal": self.facts.get("lethal"),
            "viable": self.viable,
            "on": self.facts.get("on"),
        }
        return {name: 0 if own is None else int(own.sum()) for name, own in lists.items()}

    def marks(self, fact: str, *, otherwise: bool) -> Bools:
        return np.asarray(self.facts.get(fact, np.full(self.graph.n, otherwise)))

    def graphs(self, names: Iterable[str]) -> GraphBatch:
        """The graph with those of these facts that are known. Labels are never among them."""
        facts = {name: self.facts[name] for name in names if name in self.facts and name in FACTS}
        lineage = self.graph.lineage
        return with_facts(
            GraphBatch.of([self.graph]), [facts], None if lineage is None else [lineage]
        )


class Method(NamedTuple):
    """A predictor, the knowledge that it gets, and how well it did with that."""

    registered: Registered
    uses: frozenset[str]
    record: str


def choose(registry: Registry, kind: str, known: Knowledge) -> Method:
    """Of those with reasons and a record, the predictor that uses the most telling knowledge."""
    methods = [
        Method(each, frozenset(uses), record)
        for each in registry.of_kind(*_KINDS)
        if each.ranks == kind and each.part.explain and not _obstacle(each, known)
        for uses, record in each.part.records.items()
        if known.facts.keys() >= set(uses)
    ]
    if not methods:
        raise InputError(f"no predictor of {kind}s that `rank` can use is installed")
    best = max(methods, key=lambda each: (_telling(each.uses), not each.registered.part.fallback))
    return best if isinstance(best.registered.part, Ranker) else _method(best.registered, known)


def named(registry: Registry, names: Sequence[Choice], known: Knowledge) -> dict[str, Method]:
    """The methods that the user asked for, by kind."""
    chosen: dict[str, Registered] = {}
    for each in registry.select(_KINDS, names, "node or pair predictor"):
        other = chosen.setdefault(each.ranks, each)
        if other.label != each.label:
            raise InputError(f"{other.label} and {each.label} both rank {each.ranks}s")
        if obstacle := _obstacle(each, known):
            raise InputError(f"{each.label} {obstacle}")
    return {kind: _method(each, known) for kind, each in chosen.items()}


def _method(predictor: Registered, known: Knowledge) -> Method:
    part = predictor.part
    asked = {fact.partition(".")[0] for fact in (*part.needs, *part.uses)}
    if part.fit or any("lethal" in uses for uses in part.records):
        asked.add(_SCREENS[predictor.ranks])
    uses = frozenset(asked & known.facts.keys())
    fitting = [each for each in part.records if uses >= set(each)]
    return Method(
        predictor, uses, part.records[max(fitting, key=_telling)] if fitting else _UNRECORDED
    )


def _telling(uses: Iterable[str]) -> list[bool]:
    return [fact in uses for fact in KNOWLEDGE]


def _obstacle(predictor: Registered, known: Knowledge) -> str | None:
    """Why the predictor cannot rank with what is known, if it cannot."""
    part, screen = predictor.part, _SCREENS[predictor.ranks]
    if part.fit and not (accepts(part.fit, "known") or isinstance(part, Ranker)):
        return "needs graphs to train on, which a file does not give"
    if part.fit and screen not in known.facts:
        return f"needs labels to train on; give them to `rank --{screen.replace('_', '-')}`"
    lacking = handover.lacking(part, {LABELS, *handover.revealed([known.graphs(known.facts)])})
    return lacking and f"needs {lacking}, which you have not given"


def _marks(graph: Graph, nodes: Iterable[int]) -> Bools:
    return np.isin(np.arange(graph.n), list(nodes))
