"""Cross-validating a trainable predictor on the networks that it is scored on."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.tasks import EXPERIMENTAL
from kobench._benchmark.planning.plan import Bench
from kobench._benchmark.truths.outcomes import Outcomes
from kobench._benchmark.truths.simulate import Simulation
from kobench._benchmark.truths.transfer import Transfer, has_both_classes
from kobench._data.arrays import Bools
from kobench._plugins.calling import Examples
from kobench._plugins.params import accepts
from kobench._plugins.registry import Registered
from kobench._scoring import folds as splitting
from kobench._scoring.assessment import Scores
from kobench._scoring.folds import Folds, Split
from kobench._simulate.chunks import Chunk
from kobench._training.fits import Fit, run_fits

_SPLITS = {
    "genes": splitting.by_genes,
    "families": splitting.by_families,
    "pairs": splitting.by_pairs,
}


class Scored(NamedTuple):
    """A predictor's scores for each repeat, what it remarked, and how long it took."""

    repeats: list[Scores]
    remarks: Sequence[str] = ()
    seconds: float = 0.0


def make_folds(simulation: Simulation, kind: str, truth: str) -> list[Folds]:
    """A set of folds for each repeat; none if predictors are not cross-validated here."""
    plan, outcomes, scenario = simulation.plan, simulation.outcomes, simulation.plan.scenario
    if plan.drawing or plan.sources or (labels := simulation.labels(kind, truth)) is None:
        return []
    seeds = splitting.repeat_seeds(scenario.seed, scenario.repeats or 1)
    if (graph := outcomes.single) is None:
        genes, sizes = list(map(_genes, outcomes.chunks)), outcomes.chunk_sizes(kind)
        return [splitting.by_networks(genes, sizes, labels, scenario.folds, each) for each in seeds]
    if truth != EXPERIMENTAL:
        return []
    by = "genes" if (scenario.split, kind) == ("pairs", "node") else scenario.split
    members = outcomes.members(kind, graph)
    return [_SPLITS[by](simulation.genes, members, labels, scenario.folds, each) for each in seeds]


def _genes(chunk: Chunk) -> tuple[str, ...]:
    """A network without names is a copy only of one with the same arcs, which has its seed."""
    return chunk.batches[0][0]._names or (str(chunk.seeds[0]),)


def obstacle(repeats: Sequence[Folds]) -> str | None:
    return next(filter(None, (folds.obstacle for folds in repeats)), None)


def all_splits(repeats: Sequence[Folds]) -> Iterator[Split]:
    """In the order in which folds are numbered, in `auc_by_fold` and by `export`."""
    return (split for folds in repeats for split in folds.splits())


def cross_validate(
    bench: Bench,
    simulation: Simulation,
    predictor: Registered,
    repeats: Sequence[Folds],
    advance: Callable[[float], None],
) -> Scored:
    """For each repeat, each candidate's score from the one model that it was held out from."""
    outcomes, kind = simulation.outcomes, predictor.kind
    purpose, splits = f"{kind} {predictor.part.name}", list(all_splits(repeats))
    graph, frequencies = outcomes.single, repeats[0].labels.frequencies()
    pairs = outcomes.members(kind, graph) if graph and kind == "pair" else None

    def fit(number: int, split: Split) -> Fit:
        if graph:
            examples = Examples.part_of(outcomes.batches[0], frequencies, split.training, pairs)
            scored = outcomes
        else:
            training, scored = (_networks(outcomes, kind, marks) for marks in split)
            examples = Examples(training.batches, frequencies[split.training])
        seed = seeding.named("fit", simulation.plan.scenario.seed, purpose, number)
        asked = None if pairs is None else pairs[split.held_out]
        return Fit(examples, seed, scored.batches, seeding.branch(scored.seeds, purpose), asked)

    fits = (fit(*each) for each in enumerate(splits))
    reference = bench.registry.reference(predictor)
    by_model, remarks, seconds = run_fits(
        bench.executor, reference, kind, fits, lambda: advance(1 / len(splits))
    )
    # On one network, a model of genes scores them all, and only the held-out ones count.
    held_out = (
        scores[split.held_out] if graph and pairs is None else scores
        for split, scores in zip(splits, by_model, strict=True)
    )
    return Scored(pooled(repeats, held_out), remarks, seconds)


def needs_whole_networks(predictor: Registered, instead: str) -> str:
    """Why a predictor is skipped whose `fit` takes no `known`. Only its author can change that."""
    reason = f"learns only from other, fully labelled networks, and {instead}"
    if predictor.part.fallback:
        return reason
    return f"{reason}; add a `known` parameter to its `fit` to train on part of one"


def transfer_obstacle(predictor: Registered, transfer: Transfer) -> str | None:
    """Why the predictor cannot train on the other scenarios, if so."""
    part = predictor.part
    assert part.fit is not None
    if not (accepts(part.fit, "known") or transfer.labels_everything):
        return needs_whole_networks(predictor, "those in `train_on` are only partly labelled")
    if part.needs_labels and not has_both_classes(transfer.carried()):
        return (
            "needs labels on its own network, which lacks the genes that are labelled for training"
        )
    if not has_both_classes(transfer.examples()):
        return "the labels to train on are all of one class"
    return None


def train_elsewhere(bench: Bench, simulation: Simulation, predictor: Registered) -> Scored:
    """The scores of one model, which learns from the labels of other scenarios."""
    outcomes, kind = simulation.outcomes, predictor.kind
    transfer, purpose = simulation.transfers[kind], f"{kind} {predictor.part.name}"
    fit = Fit(
        transfer.carried() if predictor.part.needs_labels else transfer.examples(),
        seeding.named("fit", simulation.plan.scenario.seed, purpose),
        outcomes.batches,
        seeding.branch(outcomes.seeds, purpose),
        outcomes.pairs if kind == "pair" else None,
    )
    fitted = run_fits(bench.executor, bench.registry.reference(predictor), kind, [fit])
    return Scored([Scores(fitted.scores[0])], fitted.remarks, fitted.seconds)


def pooled(repeats: Sequence[Folds], by_split: Iterator[np.ndarray]) -> list[Scores]:
    """Each repeat's scores, from those of each split's held-out candidates."""
    return [
        Scores(folds.pooled([next(by_split) for _ in folds.splits()]), folds) for folds in repeats
    ]


def _networks(outcomes: Outcomes, kind: str, marked: Bools) -> Outcomes:
    """Those of a collection whose candidates are marked."""
    owners = np.repeat(np.arange(len(outcomes.chunks)), outcomes.chunk_sizes(kind))
    return Outcomes([outcomes.chunks[owner] for owner in np.unique(owners[marked])])
