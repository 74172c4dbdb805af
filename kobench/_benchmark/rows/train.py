"""Cross-validating a trainable predictor on the networks that it is scored on."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.tasks import EXPERIMENTAL
from kobench._benchmark.planning.plan import Bench
from kobench._benchmark.truths.outcomes import Outcomes
from kobench._benchmark.truths.simulate import Simulation
from kobench._data.arrays import Bools, Floats
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._plugins.calling import Examples
from kobench._plugins.registry import Registered
from kobench._scoring import folds as splitting
from kobench._scoring.folds import Folds, Split
from kobench._simulate.chunks import Chunk


class Scores(NamedTuple):
    """One score for each candidate. `refitted` if they come from several models."""

    values: Floats
    seconds: float
    refitted: bool = False


def make_folds(simulation: Simulation, kind: str, truth: str) -> Folds | None:
    """None where networks are drawn, and on one network where the truth is simulated."""
    plan, outcomes = simulation.plan, simulation.outcomes
    if plan.drawing or (labels := simulation.labels(kind, truth)) is None:
        return None
    size = plan.scenario.folds, plan.scenario.seed
    if (graph := outcomes.single) is None:
        genes = [_genes(chunk) for chunk in outcomes.chunks]
        return splitting.by_networks(genes, outcomes.sizes(kind), labels, *size)
    if plan.experiment is None or truth != EXPERIMENTAL:
        return None
    by_pairs = kind == "pair" and plan.scenario.split == "pairs"
    split = splitting.by_pairs if by_pairs else splitting.by_genes
    return split(plan.experiment.genes(graph), outcomes.members(kind, graph), labels, *size)


def _genes(chunk: Chunk) -> tuple[str, ...]:
    """A network without names is a copy only of one with the same arcs, which has its seed."""
    return chunk.batches[0][0]._names or (str(chunk.seeds[0]),)


def cross_validate(
    bench: Bench,
    simulation: Simulation,
    predictor: Registered,
    folds: Folds,
    advance: Callable[[float], None],
) -> Scores:
    """Each candidate's score from the one model that it was held out from."""
    outcomes, kind = simulation.outcomes, predictor.kind
    purpose = f"{kind} {predictor.part.name}"
    parts, splits = (bench.registry.reference(predictor),), list(folds.splits())
    frequencies = folds.labels.frequencies()

    def job(number: int, split: Split) -> Job[Any]:
        seed = seeding.named("fit", simulation.plan.scenario.seed, purpose, number)
        examples = _examples(outcomes, kind, frequencies, split.training)
        chunks, pairs = _held_out(outcomes, kind, split.held_out)
        batches = [chunk.batches[0] for chunk in chunks]
        seeds = seeding.branch(np.concatenate([chunk.seeds for chunk in chunks]), purpose)
        # What a plugin keeps in a variable while it fits one fold, it would know in the next.
        args = (kind, examples, seed, batches, seeds, pairs)
        return Job(calling.fit_and_score, parts, args, bulk=True, isolated=not predictor.builtin)

    done = bench.executor.map(
        (job(*each) for each in enumerate(splits)), lambda: advance(1 / len(splits))
    )
    refitted = len({model for (_, model), _ in done}) > 1
    values = np.zeros(len(frequencies))
    for split, ((scores, _), _) in zip(splits, done, strict=True):
        own = scores if len(scores) == split.held_out.sum() else scores[split.held_out]
        values[split.held_out] = splitting.as_ranks(own) if refitted and not folds.even else own
    return Scores(values, sum(each.seconds for each in done), refitted)


def _examples(outcomes: Outcomes, kind: str, frequencies: Floats, training: Bools) -> Examples:
    if (graph := outcomes.single) is None:
        batches = [chunk.batches[0] for chunk in _networks(outcomes, kind, training)]
        return Examples(batches, frequencies[training])
    pairs = outcomes.members(kind, graph) if kind == "pair" else None
    return Examples.part_of(outcomes.batches[0], frequencies, training, pairs)


def _held_out(outcomes: Outcomes, kind: str, held_out: Bools) -> tuple[list[Chunk], Any]:
    """The networks to score and, on a single one, the pairs."""
    if (graph := outcomes.single) is None:
        return _networks(outcomes, kind, held_out), None
    return list(outcomes.chunks), outcomes.members(kind, graph)[
        held_out
    ] if kind == "pair" else None


def _networks(outcomes: Outcomes, kind: str, marked: Bools) -> list[Chunk]:
    """Those of a collection whose candidates are marked."""
    owners = np.repeat(np.arange(len(outcomes.chunks)), outcomes.sizes(kind))
    return [outcomes.chunks[owner] for owner in np.unique(owners[marked])]
