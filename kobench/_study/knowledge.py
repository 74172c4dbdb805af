"""What a user knows beyond the graph, and which predictor can use most of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Indices
from kobench._data.attributes import Attributes
from kobench._data.batch import GraphBatch, with_facts
from kobench._data.facts import ATTRIBUTES, FACTS, LABELS, PHENOTYPE, SIGNS
from kobench._data.graph import Graph
from kobench._data.lone_genes import with_lone_genes
from kobench._data.network import Network
from kobench._data.polarity import signs_of
from kobench._formats.attribute_loading import Loaded
from kobench._plugins import handover
from kobench._plugins.params import accepts
from kobench._plugins.predictor import KNOWLEDGE, Ranker
from kobench._plugins.registry import Choice, Registered, Registry
from kobench._study.gene_lists import GeneLists, Listed
from kobench._study.names import Names, nodes_named
from kobench._study.pair_screen import PairScreen
from kobench._tables.genes.labels import Named

SYNTHETIC_LETHAL = "synthetic_lethal"

_KINDS = ("node", "pair", "ranker")
# For each kind of candidate, the knowledge that a predictor can be trained on.
_SCREENS = {"node": "lethal", "pair": SYNTHETIC_LETHAL}
_UNRECORDED = "This method has no recorded accuracy in this setting. `kobench run` can measure it."


@dataclass(frozen=True)
class Knowledge:
    """All that the user has given.

    Attributes:
        facts: Those of `KNOWLEDGE` that are known: signs by arc, a `PairScreen`, the `Loaded`
            attributes, and the others by node.
        added: How many of the graph's last nodes are not the network's. They are genes of the
            screen of pairs, which are there to be learned from by their attributes.
    """

    graph: Graph
    facts: dict[str, Any] = field(default_factory=dict)
    viable: Bools | None = None
    added: int = 0

    @classmethod
    def of(
        cls,
        network: Network,
        lists: GeneLists | None = None,
        phenotype: Names | None = None,
        attributes: Callable[[Graph], Loaded] | None = None,
    ) -> "Knowledge":
        """`attributes` reads those of a graph."""
        listed, own_genes = lists.genes() if lists else {}, network.graph.n
        screen = lists and lists.read(SYNTHETIC_LETHAL, keep_missing=attributes is not None)
        if screen and screen.missing and attributes:
            network = with_lone_genes(network, sorted(screen.missing))
        graph, signs = network.graph, signs_of(network)
        facts: dict[str, Any] = {
            k: _marks(graph, map(graph.index, own)) for k, own in listed.items()
        }
        if phenotype is not None:
            facts[PHENOTYPE] = _marks(graph, nodes_named(graph, phenotype, "--phenotype"))
        if signs.any():
            facts[SIGNS] = signs
        if screen:
            facts[SYNTHETIC_LETHAL] = _pair_screen(graph, screen)
        if attributes:
            facts[ATTRIBUTES] = attributes(graph)
        viable = facts.pop("viable", None)
        return cls(graph, facts, viable, graph.n - own_genes)

    @property
    def in_network(self) -> Bools:
        return np.arange(self.graph.n) < self.graph.n - self.added

    @property
    def counts(self) -> dict[str, int]:
        """How many genes the user gave as lethal, viable and on, and how many tested pairs."""
        lists = {
            "lethal": self.facts.get("lethal"),
            "viable": self.viable,
            "on": self.facts.get("on"),
        }
        if screen := self.facts.get(SYNTHETIC_LETHAL):
            lists |= {SYNTHETIC_LETHAL: screen.positive, "not_synthetic_lethal": ~screen.positive}
        return {name: 0 if own is None else int(own.sum()) for name, own in lists.items()}

    def marks(self, fact: str, *, otherwise: bool) -> Bools:
        return np.asarray(self.facts.get(fact, np.full(self.graph.n, otherwise)))

    def attributes(self, kind: str) -> Attributes:
        """Those that a predictor of this kind of candidate may see."""
        loaded: Loaded = self.facts.get(ATTRIBUTES, Loaded())
        return loaded.shown_for([kind])

    def graphs(self, names: Iterable[str], kind: str) -> GraphBatch:
        """The graph with those of these facts that are known. Labels are never among them."""
        facts = {name: self.facts[name] for name in names if name in self.facts and name in FACTS}
        if facts.pop(ATTRIBUTES, None) and (shown := self.attributes(kind)):
            facts[ATTRIBUTES] = shown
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
    asked = {fact.partition(".")[0] for fact in handover.asked_by(part)}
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
    revealed = handover.revealed([known.graphs(known.facts, predictor.ranks)])
    lacking = handover.lacking(part, {LABELS, *revealed})
    return lacking and f"needs {lacking}, which you have not given"


def _pair_screen(graph: Graph, listed: Listed) -> PairScreen:
    """A pair whose rows disagree counts as untested."""

    def numbered(named: Named) -> Indices:
        nodes = [graph.index(name) for pair in sorted(named) for name in pair]
        return np.sort(np.array(nodes, np.int32).reshape(-1, 2))

    negatives = listed.negatives or set()
    if not len(positives := numbered(listed.positives - negatives)):
        raise InputError("--synthetic-lethal: none of the network's pairs is marked as positive")
    screen = PairScreen(positives, np.ones(len(positives), np.bool_))
    return screen.with_negatives(numbered(negatives - listed.positives))


def _marks(graph: Graph, nodes: Iterable[int]) -> Bools:
    return np.isin(np.arange(graph.n), list(nodes))
