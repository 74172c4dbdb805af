"""What a screen reads out: `--phenotype` and `--readout`, as weighted sums of levels."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kobench._base.arguments import as_list
from kobench._base.errors import InputError, unknown, within
from kobench._data.arrays import Floats, Indices
from kobench._data.boolean_form import BooleanForm
from kobench._data.graph import Graph
from kobench._data.selection import selected
from kobench._results.phenotype_screens import FIXED_POINT
from kobench._study.names import Names

Sums = str | Iterable[str] | Mapping[str, str | Mapping[str, float]]
Weights = Mapping[str, float]

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Readouts:
    """The read-outs of a screen, by name.

    Attributes:
        nodes: The nodes of the model that any of them reads.
        bits: The bits of those nodes.
        weights: Read-outs × bits, with a last column for ending in a fixed point.
    """

    names: list[str]
    nodes: list[int]
    bits: Indices
    weights: Floats

    @property
    def ranges(self) -> Floats:
        """How far each can move at most."""
        return np.asarray(np.abs(self.weights).sum(axis=1))

    @property
    def count_fixed_points(self) -> bool:
        return bool(self.weights[:, -1].any())


def readouts_of(form: BooleanForm, phenotype: Names | None, readout: Sums | None) -> Readouts:
    graph = form.model.graph
    sums: dict[str, Weights] = {}
    if phenotype is not None:
        with within("--phenotype"):
            sums = {name: _checked(graph, {name: 1}) for name in selected(phenotype, graph)}
        if not sums:
            raise InputError("--phenotype names no node")
    with within("--readout"):
        for name, weights in _named_sums(graph, readout if readout is not None else ()):
            if name in sums:
                raise InputError(f"two read-outs are called {name!r}")
            sums[name] = _checked(graph, weights)
        if not sums:
            raise InputError("there is nothing to read out")
    read = dict.fromkeys(name for weights in sums.values() for name in weights)
    nodes = [graph.index(name) for name in read if name in graph]
    columns = [graph.names[node] for node in nodes for _ in form.bits[node]]
    last = None if FIXED_POINT in graph else FIXED_POINT
    table = [[own.get(name or "", 0) for name in [*columns, last]] for own in sums.values()]
    bits = np.array([bit for node in nodes for bit in form.bits[node]], np.int32)
    return Readouts(list(sums), nodes, bits, np.array(table, np.float64))


def _checked(graph: Graph, weights: Weights) -> Weights:
    for name, weight in weights.items():
        if name not in graph and name != FIXED_POINT:
            raise InputError(unknown("node", name, [*graph.names, FIXED_POINT]))
        if not isinstance(weight, int | float | np.number) or not abs(weight) <= 1e12:
            raise InputError(f"the weight of {name} must be a number up to 1e12, not {weight!r}")
    if not any(weights.values()):
        raise InputError("every weight is 0, so the read-out could never move")
    return weights


def _named_sums(graph: Graph, given: Sums) -> Iterator[tuple[str, Weights]]:
    if isinstance(given, Mapping):
        for name, own in given.items():
            yield str(name), _parse(graph, own) if isinstance(own, str) else dict(own)
        return
    for text in map(str, as_list(given)):
        name, equals, formula = map(str.strip, text.partition("="))
        yield name or formula, _parse(graph, formula if equals else name)


def _parse(graph: Graph, formula: str) -> Weights:
    """From `A - 0.5 * B + C / 2`. A name may hold a hyphen, so the longest that fits is taken."""
    present = sorted((name for name in (*graph.names, FIXED_POINT) if name in formula), key=len)
    names = "|".join(map(re.escape, reversed(present))) or "(?!)"
    term = re.compile(
        rf"\s*(?P<sign>[-+−]?)\s*(?:(?P<factor>{_NUMBER})\s*\*?\s*)??(?P<name>{names})"
        rf"(?:\s*(?P<operator>[*/])\s*(?P<number>{_NUMBER}))?\s*(?=[-+−]|$)"
    )
    weights: dict[str, float] = defaultdict(float)
    place = 0
    while place < len(formula) or not weights:
        if not (match := term.match(formula, place)):
            raise InputError(_fault(graph, formula[place:]))
        weight, number = float(match["factor"] or 1), float(match["number"] or 1)
        if match["operator"] == "/":
            number = 1 / number if number else math.inf
        weights[match["name"]] += weight * number * (1 if match["sign"] in "+" else -1)
        place = match.end()
    return weights


def _fault(graph: Graph, rest: str) -> str:
    word = re.search(r"[^\W\d][\w.]*", rest)
    if word and word[0] not in graph and word[0] != FIXED_POINT:
        return unknown("node", word[0], graph.names)
    return f"cannot read {rest.strip()!r}; write a sum such as 'growth = A - 0.5 * B'"
