"""Handing facts to a predictor: those that it has asked for, and no others.

`run`, `compare`, `rank`, `predict` and `check` all go through here.
"""

from collections.abc import Collection, Sequence
from typing import Any, Protocol

from kobench._data.attributes import Attributes
from kobench._data.batch import GraphBatch, with_facts
from kobench._data.facts import (
    ATTRIBUTES,
    LABELS,
    LINEAGE,
    Facts,
    alternatives,
    attribute_in,
    in_words,
)


class Asking(Protocol):
    @property
    def needs(self) -> Sequence[str]: ...
    @property
    def uses(self) -> Sequence[str]: ...


def asked_by(predictor: Asking) -> set[str]:
    return set(alternatives([*predictor.needs, *predictor.uses]))


def revealed(batches: Sequence[GraphBatch]) -> set[str]:
    """The names of the facts that all of these graphs have."""
    return set.intersection(*map(_revealed, batches))


def _revealed(batch: GraphBatch) -> set[str]:
    facts = batch._facts[0] if batch._facts else {}
    names = {*facts, *(f"{ATTRIBUTES}.{name}" for name in facts.get(ATTRIBUTES, ()))}
    return names if batch.lineages is None else names | {LINEAGE}


def lacking(predictor: Asking, known: Collection[str]) -> str | None:
    """What the predictor needs and is not among the `known` facts, in words."""
    needs = [alternatives([need]) for need in predictor.needs]
    missing = [" or ".join(map(in_words, each)) for each in needs if set(each).isdisjoint(known)]
    return " and ".join(missing) or None


def seen(predictor: Asking, known: Collection[str]) -> list[str]:
    """The names of the `known` facts that the predictor gets. Each attribute is named singly."""
    asked = asked_by(predictor)
    return sorted(
        fact
        for fact in set(known) - {ATTRIBUTES, LABELS}
        if fact in asked or (attribute_in(fact) and ATTRIBUTES in asked)
    )


def shown(predictor: Asking, graphs: GraphBatch) -> GraphBatch:
    """The graphs as the predictor sees them."""
    asked = asked_by(predictor)
    lineages = graphs.lineages if LINEAGE in asked else None
    if graphs._facts is None:
        return with_facts(graphs, [_narrowed({}, asked)] * len(graphs), lineages)
    return with_facts(graphs, [_narrowed(facts, asked) for facts in graphs._facts], lineages)


def _narrowed(facts: Facts, asked: Collection[str]) -> Facts:
    """A fact that is asked for and not known is None."""
    kept: dict[str, Any] = {name: facts.get(name) for name in asked if not attribute_in(name)}
    if ATTRIBUTES not in asked and (names := set(filter(None, map(attribute_in, asked)))):
        everything = facts.get(ATTRIBUTES, {})
        kept[ATTRIBUTES] = Attributes({k: own for k, own in everything.items() if k in names})
    return kept
