"""From the edges that a file lists to a network, saying what was merged or dropped."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import kobench

Undirected = Literal["drop", "both", "all"] | None

# Cytoscape's codes for protein-protein and genetic interactions, and a plain line.
UNDIRECTED = ("pp", "gl", "--", "undirected")

_DIGITS = re.compile(r"\W*\d[\deE\W]*")


class Edge(NamedTuple):
    """`effect` is the file's own text for the sign or the weight."""

    source: str
    target: str
    effect: str = ""
    directed: bool = True


def is_number(text: str) -> bool:
    return _DIGITS.fullmatch(text) is not None and kobench.parse_sign(text) is not None


def is_effect(text: str) -> bool:
    """Whether `text` could stand for a sign, an unknown one too, or for a kind of edge."""
    return kobench.parse_sign(text) is not None or text.lower() in (*UNDIRECTED, "pd")


def examples(texts: Iterable[str]) -> str:
    shown = list(texts)
    return ", ".join(shown[:3]) + ", …" * (len(shown) > 3)


def assemble(
    source: kobench.Source,
    edges: Sequence[Edge],
    nodes: Iterable[str] = (),
    *,
    undirected: Undirected = None,
    numbers_are_signs: bool = False,
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
) -> kobench.Network:
    """Weights that are all positive say nothing about signs, unless `numbers_are_signs`."""
    names = {*nodes, *(edge.source for edge in edges), *(edge.target for edge in edges)}
    if not names:
        raise source.error("it lists no node and no arc")
    notes, warnings = list(notes), list(warnings)
    effects = Counter(edge.effect for edge in edges)
    signs = {effect: kobench.parse_sign(effect) for effect in effects}
    numbers = set(filter(is_number, effects))
    zeros = {effect for effect in numbers if not signs[effect]}
    if zeros:
        warnings.append(f"rows of weight 0, dropped: {sum(effects[each] for each in zeros):,}")
    signed = any(
        sign and (sign < 0 or effect.startswith("+") or effect not in numbers)
        for effect, sign in signs.items()
    )
    levels = sorted(numbers - zeros)
    # A column of signs that holds 1 and 2 is in some code, and 2 may well mean inhibition.
    coded = numbers_are_signs and not all(level.rstrip("0").rstrip(".,") == "1" for level in levels)
    if levels and not signed and (coded or not numbers_are_signs):
        signs = dict.fromkeys(signs, 0)
        unused = f"no value is negative ({examples(levels)}), so they are not taken as signs"
        (warnings if coded else notes).append(unused)
    present = _directed(source, [e for e in edges if e.effect not in zeros], undirected, warnings)
    arcs = [(edge.source, edge.target, signs[edge.effect] or 0) for edge in present]
    network = kobench.Network.from_arcs(arcs, names)
    warnings += _merges(arcs, network)
    strange = Counter(edge.effect for edge in present if not is_effect(edge.effect))
    if strange and signed:
        words = examples(repr(word) for word, _ in strange.most_common())
        warnings.append(
            f"rows whose sign is not understood, so unknown: {strange.total():,} ({words})"
        )
    return replace(network, notes=tuple(notes), warnings=tuple(warnings))


def _directed(
    source: kobench.Source, edges: list[Edge], undirected: Undirected, warnings: list[str]
) -> list[Edge]:
    if undirected == "all":
        return edges + [Edge(e.target, e.source, e.effect) for e in edges if e.source != e.target]
    arcs, lines = list[Edge](), list[Edge]()
    for edge in edges:
        (arcs if edge.directed and edge.effect.lower() not in UNDIRECTED else lines).append(edge)
    if not lines:
        return arcs
    if undirected == "both":
        warnings.append(f"undirected edges, each made two arcs: {len(lines):,}")
        back = [Edge(e.target, e.source, e.effect) for e in lines if e.source != e.target]
        return arcs + lines + back
    if not arcs and undirected is None:
        raise source.error("all its edges are undirected; --undirected both makes each two arcs")
    warnings.append(f"undirected edges, dropped: {len(lines):,} (--undirected both keeps them)")
    return arcs


def _merges(arcs: list[tuple[str, str, int]], network: kobench.Network) -> list[str]:
    known = defaultdict(set)
    for source, target, sign in arcs:
        if sign:
            known[source, target].add(sign)
    conflicts = sorted(f"{u} → {v}" for (u, v), signs in known.items() if len(signs) > 1)
    distinct = len(network.signs)
    counts = {
        "duplicate arcs, merged": len(arcs) - distinct,
        "arcs with conflicting signs, so unknown": len(conflicts),
        "arcs of unknown sign": distinct - len(known) if known else 0,
    }
    return [
        f"{what}: {count:,}" + f" ({examples(conflicts)})" * ("conflicting" in what)
        for what, count in counts.items()
        if count
    ]
