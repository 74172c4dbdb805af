"""Simulating a scenario, and joining its chunks into the labels of its boards."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from kobench._base.errors import InputError
from kobench._base.tasks import TASKS
from kobench._benchmark.plan import Bench, Plan
from kobench._data import candidates
from kobench._data.arrays import Floats, Indices, Offsets, offsets_of
from kobench._data.graph import GraphBatch
from kobench._scoring.metrics import Labels
from kobench._simulate.chunks import HELD_OUT, REALISED, STRUCTURAL, Chunk

# The share of a scenario's time that goes to simulating, for the progress bar.
SHARE = 0.3


@dataclass(frozen=True)
class Truth:
    """What one board's predictors are judged against."""

    task: str
    name: str
    labels: Labels
    offsets: Offsets  # Where each graph's candidates start.
    members: Indices | None  # On a single network, each candidate's nodes: they are the units.

    @functools.cached_property
    def weights(self) -> tuple[int, int]:
        """The weight of the positives, and of all candidates."""
        return int(self.labels.positive.sum()), int(self.labels.total.sum())

    @property
    def obstacle(self) -> str | None:
        """Why nothing can be ranked here, if so."""
        positive, total = self.weights
        if not total:
            return "there are no candidates"
        if positive in (0, total):
            return f"one class only: {'every' if positive else 'no'} candidate is positive"
        return None


class Outcomes:
    def __init__(self, chunks: Sequence[Chunk]) -> None:
        self.chunks = chunks
        self.batches: list[GraphBatch] = [batch for chunk in chunks for batch in chunk.batches]
        self._counts: dict[tuple[str, str], Indices] = {}

    @property
    def density(self) -> float:
        total = sum(len(batch.sources) / batch.n**2 for batch in self.batches)
        return total / sum(map(len, self.batches))

    def has(self, probe_set: str) -> bool:
        return any(probe_set in c.counts and probe_set not in c.missing for c in self.chunks)

    def sizes(self, kind: str) -> Offsets:
        return np.concatenate([candidates.sizes(kind, batch) for batch in self.batches])

    def labels(self, probe_set: str, task: str) -> Labels:
        kind, positive, among = TASKS[task]
        accepted = self._joined(probe_set, "accepted")
        if not among and (probe_set, kind) not in self._counts:
            self._counts[probe_set, kind] = np.repeat(accepted, self.sizes(kind))
        total = self._joined(probe_set, among or kind)
        return Labels(self._joined(probe_set, positive), total, int(accepted.max()))

    def frequencies(self, probe_set: str, task: str) -> Floats:
        """How often each candidate was positive when it was one; 0 if it never was."""
        positive, total, _ = self.labels(probe_set, task)
        return positive / np.maximum(total, 1)

    def truth(self, task: str, truth: str, labels: Labels) -> Truth:
        kind = TASKS[task].kind
        offsets = offsets_of(self.sizes(kind))
        single = len(offsets) == 2
        members = candidates.members(kind, self.batches[0][0]) if single else None
        return Truth(task, truth, labels, offsets, members)

    def _joined(self, probe_set: str, field: str) -> Indices:
        if (probe_set, field) not in self._counts:
            # A network without dynamics of its own has no realised counts, and weighs nothing.
            pieces = [
                chunk.counts[probe_set][field]
                if probe_set in chunk.counts
                else np.zeros_like(chunk.counts[STRUCTURAL][field])
                for chunk in self.chunks
            ]
            self._counts[probe_set, field] = np.concatenate(pieces, dtype=np.int32)
        return self._counts[probe_set, field]


def _usable(plan: Plan, chunks: Sequence[Chunk]) -> tuple[list[Chunk], list[str]]:
    """The chunks without the networks that have no function, and a note on each gap."""
    if plan.drawing:
        has_arcs = any(len(batch.sources) for chunk in chunks for batch in chunk.batches)
        unsigned = has_arcs and all(c.only_activates and REALISED in c.counts for c in chunks)
        note = (
            f"every arc that {plan.drawing.generator.label} gave is activating, so realised truth "
            "may have no positives. A matrix holds signs, and a 1 is +1; return a matrix of bools "
            "to have the signs drawn"
        )
        return list(chunks), [note] * unsigned
    kept, notes = [], []
    for network, chunk in zip(plan.networks, chunks, strict=True):
        own = chunk.missing.get(REALISED if REALISED in chunk.counts else STRUCTURAL)
        if own and not plan.experiment:
            notes.append(f"{network.name} is skipped: {own}")
            continue
        kept.append(chunk)
        if REALISED in chunk.missing:
            notes.append(f"{network.name} has no realised truth: {own}")
        if reason := chunk.missing.get(STRUCTURAL) or chunk.missing.get(HELD_OUT):
            notes.append(f"{network.name} has no structural truth: {reason}")
    if not kept:
        raise InputError(
            notes[0].replace(" is skipped", "", 1) if len(notes) == 1 else "; ".join(notes[:3])
        )
    return kept, notes


class Simulation:
    """A scenario's outcomes, and those of the graphs that trainable predictors learn from."""

    def __init__(self, bench: Bench, plan: Plan, advance: Callable[[float], None]) -> None:
        self.plan = plan
        jobs = plan.simulations(bench.registry)
        done = bench.executor.map(jobs, lambda: advance(SHARE / len(jobs)))
        chunks, self.notes = _usable(plan, [each.value for each in done])
        self.outcomes = Outcomes(chunks)
        self.training: Outcomes | None = None
        if plan.drawing and any(each.part.fit for each in bench.entrants(plan)):
            self.training = Outcomes([each.value for each in bench.executor.map(plan.training())])

    @functools.cached_property
    def truths(self) -> list[Truth]:
        """Made only when the scenario's turn comes, as their labels are the bulk of its memory."""
        outcomes, experiment, truths = self.outcomes, self.plan.experiment, []
        for task in self.plan.scenario.tasks:
            by_name = {
                name: outcomes.labels(name, task)
                for name in (STRUCTURAL, REALISED)
                if outcomes.has(name)
            }
            if experiment and (labels := experiment.labels(task, outcomes.batches[0][0])):
                by_name["experimental"] = labels
            truths += [outcomes.truth(task, name, labels) for name, labels in by_name.items()]
        return truths
