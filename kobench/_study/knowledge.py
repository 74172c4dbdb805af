"""What a user knows beyond the graph, and which ranker can use most of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Bools
from kobench._data.graph import Graph
from kobench._data.network import Network
from kobench._plugins.params import bind
from kobench._plugins.parts import Ranker
from kobench._plugins.registry import Registered, Registry
from kobench._study.gene_lists import GeneLists
from kobench._study.names import Names, nodes_named
from kobench._study.polarity import signs_of

# What a ranker may be told, the most telling first.
TELLING = ("lethal", "phenotype", "on", "signs")


@dataclass(frozen=True)
class Knowledge:
    """`facts` holds those of `TELLING` that are known: signs by arc, and the others by node."""

    facts: dict[str, np.ndarray]
    viable: Bools | None

    @classmethod
    def of(cls, network: Network, lists: GeneLists, phenotype: Names | None) -> "Knowledge":
        graph, signs = network.graph, signs_of(network)
        facts = {name: _marks(graph, map(graph.index, own)) for name, own in lists.genes().items()}
        if phenotype is not None:
            facts["phenotype"] = _marks(graph, nodes_named(graph, phenotype, "--phenotype"))
        survivors = facts.pop("viable", None)
        return cls(facts | ({"signs": signs} if signs.any() else {}), survivors)

    @property
    def counts(self) -> dict[str, int]:
        """How many genes the user gave as lethal, viable and on."""
        lists = {
            "lethal": self.facts.get("lethal"),
            "viable": self.viable,
            "on": self.facts.get("on"),
        }
        return {name: 0 if own is None else int(own.sum()) for name, own in lists.items()}

    def marks(self, fact: str, n: int, *, otherwise: bool) -> Bools:
        return self.facts.get(fact, np.full(n, otherwise))


class Method(NamedTuple):
    """A ranker, and the combination of facts that it is used with."""

    registered: Registered
    uses: tuple[str, ...]

    @property
    def record(self) -> str:
        return str(self.registered.part.records[self.uses])


def choose(registry: Registry, kind: str, knowledge: Knowledge) -> Method:
    """The ranker that uses the most telling facts. A user's own wins a tie."""
    methods = [
        Method(each, uses)
        for each in registry.of_kind("ranker")
        for uses in each.part.records
        if each.part.kind == kind and knowledge.facts.keys() >= set(uses)
    ]
    if not methods:
        raise InputError(f"no ranker of {kind}s is installed")
    return max(methods, key=lambda m: ([f in m.uses for f in TELLING], not m.registered.builtin))


def informed(ranker: Ranker, facts: dict[str, np.ndarray]) -> Ranker:
    """The ranker, with each of its functions bound to the facts that it asks for."""
    return replace(ranker, score=bind(ranker.score, facts), explain=bind(ranker.explain, facts))


def _marks(graph: Graph, nodes: Iterable[int]) -> Bools:
    return np.isin(np.arange(graph.n), list(nodes))
