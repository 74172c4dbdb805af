"""What a user knows beyond the graph, and which ranker can use most of it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kobench._base.errors import InputError, counted, listing, unknown, within
from kobench._base.log import log
from kobench._data.arrays import Bools
from kobench._data.graph import Graph
from kobench._data.network import Network
from kobench._data.selection import selected
from kobench._plugins.params import bind
from kobench._plugins.parts import Ranker
from kobench._plugins.registry import Registered, Registry
from kobench._study.names import Names, nodes_named
from kobench._study.polarity import signs_of
from kobench._tables.lists import read_list
from kobench._tables.names import Matcher
from kobench._tables.source import Source

Genes = Names | os.PathLike[str]

# What a ranker may be told, the most telling first.
TELLING = ("lethal", "phenotype", "on", "signs")


@dataclass(frozen=True)
class Knowledge:
    """`facts` holds those of `TELLING` that are known: signs by arc, and the others by node."""

    facts: dict[str, np.ndarray]
    viable: Bools | None

    @classmethod
    def of(
        cls,
        network: Network,
        on: Genes | None,
        phenotype: Names | None,
        lethal: Genes | None,
        viable: Genes | None,
    ) -> "Knowledge":
        graph, signs = network.graph, signs_of(network)
        if viable is not None and lethal is None:
            raise InputError("--viable needs --lethal beside it")
        lists = {"on": on, "lethal": lethal, "viable": viable}
        facts = {k: _listed(graph, own, f"--{k}") for k, own in lists.items() if own is not None}
        if phenotype is not None:
            facts["phenotype"] = _marks(graph, nodes_named(graph, phenotype, "--phenotype"))
        if viable is not None and (both := facts["lethal"] & facts["viable"]).any():
            names = listing(graph.names[node] for node in np.flatnonzero(both))
            log.warning(f"both lethal and viable, and so taken as untested: {names}")
            facts |= {key: facts[key] & ~both for key in ("lethal", "viable")}
        survivors = facts.pop("viable", None)
        return cls(facts | ({"signs": signs} if signs.any() else {}), survivors)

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


class Typed(list[str]):
    """The values of a repeated flag: each a file, or names between commas."""


def _listed(graph: Graph, given: Genes, flag: str) -> Bools:
    """A file or a collection may name genes that the network lacks. Typed text may not."""
    if isinstance(given, Typed):
        return np.asarray(np.any([_listed(graph, each, flag) for each in given], axis=0))
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _is_path(given, graph)):
        return _in_file(graph, Source(given), flag)
    if isinstance(given, str):
        return _marks(graph, nodes_named(graph, given, flag))
    match = Matcher(graph.names)
    with within(flag):
        nodes = {name: match(name) for name in selected(given, graph)}
    absent = [name for name, node in nodes.items() if node is None]
    if len(absent) == len(nodes):
        cause = unknown("node", absent[0], graph.names) if absent else "it names no node"
        raise InputError(f"{flag}: {cause}")
    if absent:
        log.warning(f"{flag}: not in the network, and left out: {listing(absent)}")
    return _marks(graph, (node for node in nodes.values() if node is not None))


def _in_file(graph: Graph, source: Source, flag: str) -> Bools:
    advice = f"{flag} takes a file with just its own genes, one a line"
    listed = read_list(source, graph, 1, advice=advice)
    found = counted(len(listed.found), "gene")
    log.info(f"{flag}: {found} matched, in a file of {counted(listed.rows, 'row')}")
    for warning in listed.warnings:
        log.warning(f"{source.path.name}: {warning}")
    return _marks(graph, (node for [node] in listed.found))


def _is_path(text: str, graph: Graph) -> bool:
    if text in graph:
        return False
    looks_like_one = os.sep in text or text.lower().endswith((".txt", ".csv", ".tsv", ".xlsx"))
    return os.path.exists(text) or (looks_like_one and "," not in text)  # noqa: PTH110


def _marks(graph: Graph, nodes: Iterable[int]) -> Bools:
    return np.isin(np.arange(graph.n), list(nodes))
