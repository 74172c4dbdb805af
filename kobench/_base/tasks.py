"""The questions that a leaderboard asks, and the truths that it asks them against."""

from collections.abc import Iterable
from typing import NamedTuple


class Task(NamedTuple):
    """A task in terms of a `Tally`.

    Attributes:
        kind: What its candidates are, and so which predictors take part.
        positive: The count of probes in which a candidate is positive.
        among: The count of probes in which it is a candidate at all, if not in every one.
        linked: Only the pairs that share a target are candidates.
    """

    kind: str
    positive: str
    among: str | None = None
    linked: bool = False


# Each kind has a task of its own name, which is what its predictors train on.
TASKS = {
    "node": Task("node", "lethal"),
    "pair": Task("pair", "synthetic_lethal"),
    "pair-linked": Task("pair", "synthetic_lethal", linked=True),
    "pair-viable": Task("pair", "synthetic_lethal", among="both_viable"),
    "pair-rescue": Task("pair", "synthetic_viable"),
    "arc": Task("arc", "lethal_arc"),
}

# From the most abstract to the most real.
TRUTHS = STRUCTURAL, REALISED, EXPERIMENTAL = "structural", "realised", "experimental"


def kind_of(task: str) -> str:
    """A task from a later release counts as a kind of its own."""
    return TASKS[task].kind if task in TASKS else task


def kinds_of(tasks: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(map(kind_of, tasks)))


def counts_for(tasks: Iterable[str]) -> tuple[str, ...]:
    """The fields of a `Tally` that `tasks` need."""
    fields = {
        field for task in tasks for field in (TASKS[task].positive, TASKS[task].among) if field
    }
    return tuple(sorted(fields))
