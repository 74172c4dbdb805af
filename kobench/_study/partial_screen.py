"""Learning from a user's own screen, and measuring on it how well that works."""

from typing import NamedTuple

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Floats, Indices
from kobench._data.graph import Graph, GraphBatch
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._plugins.reference import PartRef
from kobench._results.shortlists import Validation
from kobench._scoring import folds as splitting
from kobench._scoring import inference, metrics
from kobench._scoring.folds import Split
from kobench._scoring.labels import Labels
from kobench._scoring.levels import levels_of

FOLDS = 5


class Learned(NamedTuple):
    scores: Floats
    validation: Validation | None
    obstacle: str | None  # Why there is none.


def learn(
    executor: Executor,
    ranker: PartRef,
    graph: Graph,
    lethal: Bools,
    viable: Bools | None,
    seed: int,
) -> Learned:
    """Without `viable`, all other genes count as such, and so are the very genes to rank.

    A gene with a label is scored by the model that it was held out from, and any other by all.
    """
    known = np.ones_like(lethal) if viable is None else lethal | viable
    if not lethal.any() or not (known & ~lethal).any():
        raise InputError("learning from a screen takes both lethal genes and others")
    labels = Labels(lethal.astype(np.int32), known.astype(np.int32), 1)
    nodes: Indices = np.arange(graph.n, dtype=np.int32)
    genes = splitting.Genes(graph.names, nodes)
    folds = splitting.by_genes(genes, nodes[:, np.newaxis], labels, FOLDS, seed)
    splits = [Split(known, known)] if folds.obstacle else list(folds.splits())
    batch = GraphBatch.of([graph])

    def job(number: int, split: Split) -> Job[tuple[Floats, str]]:
        examples = calling.Examples.part_of(batch, labels.frequencies(), split.training, None)
        own = seeding.named("rank", seed, number)
        return Job(calling.fit_and_score, (ranker,), ("node", examples, own, [batch], own, None))

    by_model = [done.value[0] for done in executor.map(job(*each) for each in enumerate(splits))]
    scores = np.mean(by_model, axis=0)
    for split, own in zip(splits, by_model, strict=True):
        scores[split.held_out] = own[split.held_out]
    validation = None if folds.obstacle else _validate(scores, labels)
    return Learned(scores, validation, folds.obstacle)


def _validate(scores: Floats, labels: Labels) -> Validation:
    levels = levels_of(scores)
    curve = metrics.curve_of(levels, labels)
    influence = metrics.influence(levels, labels, curve)
    estimate = inference.Estimate(curve.auc, influence[labels.total > 0], refitted=True)
    lethal, known = int(labels.positive.sum()), int(labels.total.sum())
    return Validation(curve.auc, *inference.interval(estimate), lethal, known - lethal)
