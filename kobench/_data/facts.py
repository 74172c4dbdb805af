"""What can be known of a network beyond its bare graph, and the names by which it is asked for."""

from collections.abc import Iterable, Mapping
from typing import Any

from kobench._base.errors import unknown

LINEAGE, SIGNS, ON, PHENOTYPE = "lineage", "signs", "on", "phenotype"
ATTRIBUTES, LABELS = "attributes", "labels"

# How a message names each fact.
FACTS = {
    LINEAGE: "a lineage",
    SIGNS: "the signs of the arcs",
    ON: "the expressed genes",
    PHENOTYPE: "a phenotype",
    ATTRIBUTES: "attributes",
    LABELS: "known labels of the same network",
}

# The facts of one graph, by name. `signs` has a value for each arc, `on` and `phenotype` have a
# mark for each node, and `attributes` is a mapping by the attributes' names.
Facts = Mapping[str, Any]


def attribute_in(fact: str) -> str | None:
    """`expression` for the fact `attributes.expression`, and None for any other kind of fact."""
    kind, _, name = fact.partition(".")
    return name if kind == ATTRIBUTES and name else None


def alternatives(facts: Iterable[str]) -> list[str]:
    """The single facts in these. A need such as "lineage or signs" is met by either."""
    return [each for fact in facts for each in str(fact).split(" or ")]


def in_words(fact: str) -> str:
    return f"the attribute {name!r}" if (name := attribute_in(fact)) else FACTS.get(fact, fact)


def check_names(facts: Iterable[str], owner: str) -> None:
    for fact in alternatives(facts):
        if not (fact in FACTS or attribute_in(fact)):
            raise ValueError(f"{owner}: {unknown('fact', fact, [*FACTS, 'attributes.NAME'])}")
