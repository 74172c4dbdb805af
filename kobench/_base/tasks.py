"""The questions that a leaderboard asks, and the truths that it asks them against."""

from collections.abc import Iterable
from typing import NamedTuple


class Task(NamedTuple):
    """A task in terms of a `Tally`.

    Attributes:
        kind: What its candidates are, and so which predictors take part.
        positive: The count of probes in which a candidate is positive.
        among: The count of probes in which it is a candidate at all, if not in every one.
    """

    kind: str
    positive: str
    among: str | None = None


# The first task of each kind is its main one: summaries show it, and predictors train on it.
TASKS = {
    "node": Task("node", "lethal"),
    "pair": Task("pair", "synthetic_lethal"),
    "pair-viable": Task("pair", "synthetic_lethal", among="both_viable"),
    "pair-rescue": Task("pair", "synthetic_viable"),
    "arc": Task("arc", "lethal_arc"),
}

# From the most abstract to the most real.
TRUTHS = ("structural", "realised", "experimental")


def kind_of(task: str) -> str:
    """A task from a later release counts as a kind of its own."""
    return TASKS[task].kind if task in TASKS else task


def kinds_of(tasks: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(map(kind_of, tasks)))


def counts_for(tasks: Iterable[str]) -> tuple[str, ...]:
    """The fields of a `Tally` that `tasks` need."""
    fields = {field for task in tasks for field in TASKS[task][1:] if field}
    return tuple(sorted(fields))
