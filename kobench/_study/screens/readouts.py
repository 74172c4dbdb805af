"""What a screen reads out: `--phenotype` and `--readout`, as weighted sums of levels."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kobench._base.arguments import as_list
from kobench._base.errors import InputError, listing, unknown, within
from kobench._data.arrays import Floats, Indices
from kobench._data.boolean_form import BooleanForm
from kobench._data.selection import selected
from kobench._results.phenotype_screens import FIXED_POINT
from kobench._study.names import Names

Sums = str | Iterable[str] | Mapping[str, str | Mapping[str, float]]
Weights = Mapping[str, float]

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class _Term(NamedTuple):
    """The bits of a node whose sum is read out. `fixed_point` has neither a node nor bits."""

    node: int | None
    bits: list[int]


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
    terms = _terms(form)
    sums: dict[str, Weights] = {}
    if phenotype is not None:
        with within("--phenotype"):
            sums = {name: _checked(terms, {name: 1}) for name in selected(phenotype, graph)}
        if not sums:
            raise InputError("--phenotype names no node")
    with within("--readout"):
        for name, weights in _named_sums(terms, readout if readout is not None else ()):
            if name in sums:
                raise InputError(f"two read-outs are called {name!r}")
            sums[name] = _checked(terms, weights)
        if not sums:
            raise InputError("there is nothing to read out")
    read = (terms[name] for weights in sums.values() for name in weights)
    nodes = list(dict.fromkeys(each.node for each in read if each.node is not None))
    bits = [bit for node in nodes for bit in form.bits[node]]
    columns = {bit: place for place, bit in enumerate(bits)}
    table = np.zeros((len(sums), len(bits) + 1))
    for row, weights in zip(table, sums.values(), strict=True):
        for name, weight in weights.items():
            row[[columns[bit] for bit in terms[name].bits] or -1] += weight
    return Readouts(list(sums), nodes, np.array(bits, np.int32), table)


def _terms(form: BooleanForm) -> dict[str, _Term]:
    """All that can be read out, by name. `A:2` is 1 while A is at level 2 or above."""
    terms = {FIXED_POINT: _Term(None, [])}
    for node, name in enumerate(form.model.graph.names):
        if form.top(node) > 1:
            terms |= {f"{name}:{k}": _Term(node, [bit]) for k, bit in enumerate(form.bits[node], 1)}
    names = enumerate(form.model.graph.names)
    return terms | {name: _Term(node, form.bits[node]) for node, name in names}


def _checked(terms: Collection[str], weights: Weights) -> Weights:
    for name, weight in weights.items():
        node, _, level = name.rpartition(":")
        if name not in terms and node in terms and level.isdecimal():
            levels = [each for each in terms if each.rpartition(":")[0] == node]
            raise InputError(
                f"{name} cannot be read out; choose from {listing([node, *levels], 12)}"
            )
        if name not in terms:
            raise InputError(unknown("node", name, terms))
        if not isinstance(weight, int | float | np.number) or not abs(weight) <= 1e12:
            raise InputError(f"the weight of {name} must be a number up to 1e12, not {weight!r}")
    if not any(weights.values()):
        raise InputError("every weight is 0, so the read-out could never move")
    return weights


def _named_sums(terms: Collection[str], given: Sums) -> Iterator[tuple[str, Weights]]:
    if isinstance(given, Mapping):
        for name, own in given.items():
            yield str(name), _parse(terms, own) if isinstance(own, str) else dict(own)
        return
    for text in map(str, as_list(given)):
        name, equals, formula = map(str.strip, text.partition("="))
        yield name or formula, _parse(terms, formula if equals else name)


def _parse(terms: Collection[str], formula: str) -> Weights:
    """From `A - 0.5 * B + C / 2`. A name may hold a hyphen, so the longest that fits is taken."""
    present = sorted((name for name in terms if name in formula), key=len)
    names = "|".join(map(re.escape, reversed(present))) or "(?!)"
    term = re.compile(
        rf"\s*(?P<sign>[-+−]?)\s*(?:(?P<factor>{_NUMBER})\s*\*?\s*)??(?P<name>{names})"
        rf"(?:\s*(?P<operator>[*/])\s*(?P<number>{_NUMBER}))?\s*(?=[-+−]|$)"
    )
    weights: dict[str, float] = defaultdict(float)
    place = 0
    while place < len(formula) or not weights:
        if not (match := term.match(formula, place)):
            raise InputError(_fault(terms, formula[place:]))
        weight, number = float(match["factor"] or 1), float(match["number"] or 1)
        if match["operator"] == "/":
            number = 1 / number if number else math.inf
        weights[match["name"]] += weight * number * (1 if match["sign"] in "+" else -1)
        place = match.end()
    return weights


def _fault(terms: Collection[str], rest: str) -> str:
    word = re.search(r"[^\W\d][\w.]*", rest)
    if word and word[0] not in terms:
        return unknown("node", word[0], terms)
    return f"cannot read {rest.strip()!r}; write a sum such as 'growth = A - 0.5 * B'"
