"""Simulating a scenario, which gives each of its boards its truth."""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kobench._base.errors import InputError, listing
from kobench._base.store import digest
from kobench._base.tasks import EXPERIMENTAL, REALISED, STRUCTURAL, TASKS, kinds_of
from kobench._benchmark.planning.plan import Bench, Plan
from kobench._benchmark.truths.outcomes import Outcomes
from kobench._benchmark.truths.transfer import Side, Transfer
from kobench._data.arrays import Offsets, offsets_of
from kobench._data.attributes import Attributes
from kobench._data.batch import with_facts
from kobench._data.facts import ATTRIBUTES, LABELS
from kobench._data.graph import Graph
from kobench._plugins import handover
from kobench._scoring.folds import Genes
from kobench._scoring.labels import Labels
from kobench._scoring.sample import Sample
from kobench._simulate.chunks import HELD_OUT, Chunk, add_up

# The share of a scenario's time that goes to simulating, for the progress bar.
SHARE = 0.3


@dataclass(frozen=True)
class Truth:
    """What one board's predictors are judged against.

    Attributes:
        offsets: Where each graph's candidates start.
        sample: Its labels, and the independent units that its intervals rest on.
    """

    task: str
    name: str
    offsets: Offsets
    sample: Sample

    @property
    def labels(self) -> Labels:
        return self.sample.labels

    @property
    def kind(self) -> str:
        return TASKS[self.task].kind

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
            return f"nothing to rank, as {'every' if positive else 'no'} candidate is positive"
        return None


class Simulation:
    """A scenario's outcomes, and those of the graphs that trainable predictors learn from.

    Attributes:
        notes: What the user should know about the networks.
        names: Those of the files that the graphs are from, if any.
        sources: The simulations of the scenarios that predictors train on.
        transfers: By kind of candidate, what predictors train on if it is another scenario.
        digest: Stands for all that a predictor's row depends on, but the predictor.
        training_digest: And for what a trainable one learns from. Without a cache, both are empty.
    """

    def __init__(self, bench: Bench, plan: Plan, advance: Callable[[float], None]) -> None:
        self.plan, experiment = plan, plan.experiment
        jobs = plan.simulations(bench.registry)
        done = (d.value for d in bench.executor.stream(jobs, lambda: advance(SHARE / len(jobs))))
        made = [functools.reduce(add_up, done)] if plan.has_one_network else list(done)
        chunks, self.notes = (_drawn if plan.drawing else _given)(plan, made)
        kept = set(map(id, chunks))
        self.names = [
            network.name
            for network, chunk in zip(plan.networks, made, strict=False)
            if id(chunk) in kept
            for _ in chunk.batches
        ]
        if plan.attributes:
            chunks = [
                _with_attributes(each, plan.attributes, plan.networks[0].graph) for each in chunks
            ]
        self.sources = [Simulation(bench, each, lambda _: None) for each in plan.sources]
        kinds, pairs = kinds_of(plan.scenario.tasks), None
        if experiment and not plan.probe_sets and "pair" in kinds:
            pairs = experiment.pairs(chunks[0].batches[0][0])
        self.outcomes = Outcomes(chunks, pairs)
        self.training: Outcomes | None = None
        trainable = (each for each in bench.predictors if each.part.fit and each.kind in kinds)
        known = self.revealed(STRUCTURAL)
        if plan.drawing and any(not handover.lacking(each.part, known) for each in trainable):
            self.training = Outcomes([each.value for each in bench.executor.map(plan.training())])
        self.transfers = {kind: own for kind in kinds if (own := self._transfer(kind))}
        if any(not each.shared_genes for each in self.transfers.values()):
            self.notes.append(
                f"{plan.scenario.name} shares no gene with those that it trains on; if they only "
                "name their genes differently, give aliases, or labels will leak"
            )
        self.digest = self.training_digest = ""
        if bench.executor.cache.enabled:
            settings = plan.scenario.model_dump(
                exclude={"name", "world", "description", "params", "labels"}
            )
            labels = experiment.digest if experiment else ""
            sources = [each.digest for each in self.sources]
            sources += [each.digest for each in self.transfers.values()]
            self.digest = digest(self.outcomes.digest(), repr(settings), labels, *sources)
            self.training_digest = self.training.digest() if self.training else ""

    def revealed(self, truth: str) -> set[str]:
        """The names of the facts that predictors may have on the boards of this truth."""
        facts = handover.revealed(self.outcomes.batches)
        return facts | {LABELS} if truth == EXPERIMENTAL else facts

    @functools.cached_property
    def genes(self) -> Genes:
        """The genes of a single network, each with the group that it stays with in a fold."""
        graph, experiment = self.outcomes.single, self.plan.experiment
        assert graph is not None
        assert experiment is not None
        if self.plan.scenario.split != "families":
            return experiment.genes(graph)
        return experiment.genes(graph).in_families(experiment.pairs(graph))

    @functools.cached_property
    def truths(self) -> list[Truth]:
        """Made only when the scenario's turn comes, as their labels are the bulk of its memory."""
        truths = [
            self._truth(task, name, labels)
            for task in self.plan.scenario.tasks
            for name in self.plan.truths
            if (labels := self.labels(task, name)) is not None
        ]
        if not truths:
            raise InputError(
                f"there is nothing to score: it has no {' or '.join(self.plan.truths)} truth for "
                f"its tasks ({listing(self.plan.scenario.tasks)}). Change `tasks` or `truths`, or "
                "add `labels`: the task node takes `lethal`, and pair takes `synthetic_lethal`"
            )
        return truths

    def labels(self, task: str, truth: str) -> Labels | None:
        """Without the candidates that are labelled in the scenarios that predictors train on."""
        labels, transfer = self._all_labels(task, truth), self.transfers.get(TASKS[task].kind)
        return labels.only(~transfer.left_out) if labels and transfer else labels

    def left_out(self, task: str) -> int | None:
        """How many candidates `labels` leaves out, or None if predictors are cross-validated."""
        labels, transfer = (
            self._all_labels(task, EXPERIMENTAL),
            self.transfers.get(TASKS[task].kind),
        )
        return int(labels.total[transfer.left_out].sum()) if labels and transfer else None

    def _transfer(self, kind: str) -> Transfer | None:
        if not self.sources or self._all_labels(kind, EXPERIMENTAL) is None:
            return None
        return Transfer(self._side(kind), [each._side(kind) for each in self.sources])

    def _side(self, kind: str) -> Side:
        [graphs], labels = self.outcomes.batches, self._all_labels(kind, EXPERIMENTAL)
        assert self.plan.match is not None
        assert labels is not None
        return Side(graphs, self.plan.match, self.outcomes.members(kind, graphs[0]), labels)

    def _all_labels(self, task: str, truth: str) -> Labels | None:
        outcomes, experiment = self.outcomes, self.plan.experiment
        if truth != EXPERIMENTAL:
            return outcomes.labels(truth, task) if outcomes.has(truth) else None
        if experiment is None or (graph := outcomes.single) is None:
            return None
        kind, *_, linked = TASKS[task]
        labels = experiment.labels(kind if linked else task, graph, outcomes.members(kind, graph))
        return labels.only(outcomes.linked) if labels and linked else labels

    def _truth(self, task: str, name: str, labels: Labels) -> Truth:
        kind, graph = TASKS[task].kind, self.outcomes.single
        offsets = offsets_of(self.outcomes.sizes(kind))
        if graph is None and self.plan.drawing:
            sample = Sample(labels, offsets)
        elif graph is None:  # Several probes of one network are not independent.
            sample = Sample(labels, offsets_of(self.outcomes.chunk_sizes(kind)))
        elif name == EXPERIMENTAL:
            units = self.genes.groups[self.outcomes.members(kind, graph)]
            sample = Sample(labels, units=units, trainable=True)
        else:
            sample = Sample(labels, units=self.outcomes.members(kind, graph))
        return Truth(task, name, offsets, sample)


def _with_attributes(chunk: Chunk, attributes: Attributes, given: Graph) -> Chunk:
    """The chunk's graphs are the `given` one, with its nodes shuffled."""
    shuffled = chunk.batches[0][0]
    facts = {ATTRIBUTES: attributes.renumbered(np.array(list(map(shuffled.index, given.names))))}
    batches = [
        with_facts(each, [{**(each._facts or [{}])[0], **facts}], each.lineages)
        for each in chunk.batches
    ]
    return replace(chunk, batches=batches)


def _drawn(plan: Plan, chunks: Sequence[Chunk]) -> tuple[list[Chunk], list[str]]:
    has_arcs = any(len(batch.sources) for chunk in chunks for batch in chunk.batches)
    unsigned = has_arcs and all(c.only_activates and REALISED in c.counts for c in chunks)
    note = (
        f"every arc that {plan.scenario.generator} gave is activating, so realised truth may have "
        "no positives. A matrix holds signs, and a 1 is +1; return a matrix of bools to have the "
        "signs drawn"
    )
    return list(chunks), [note] if unsigned else []


def _given(plan: Plan, chunks: Sequence[Chunk]) -> tuple[list[Chunk], list[str]]:
    """The chunks without the networks that have no function, and a note on each gap."""
    kept, notes = [], []
    for network, chunk in zip(plan.networks, chunks, strict=True):
        own = chunk.missing.get(REALISED if REALISED in chunk.counts else STRUCTURAL)
        if not chunk.counts:
            own = network.unsimulable or "realised truth needs signs or rules"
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


def in_short(notes: Sequence[str]) -> list[str]:
    """The notes, but only one for many networks that are skipped for the same reason."""
    skipped = defaultdict(list)
    for note in notes:
        name, _, reason = note.partition(" is skipped: ")
        skipped[reason].append(name)
    many = {reason: names for reason, names in skipped.items() if reason and len(names) > 3}
    merged = [f"skipped {listing(names, 3)}: {reason}" for reason, names in many.items()]
    return merged + [note for note in notes if note.partition(" is skipped: ")[2] not in many]
