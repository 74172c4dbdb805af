"""Learning from a user's own screen of pairs, and measuring on it how well that works."""

from typing import NamedTuple

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Indices
from kobench._data.batch import GraphBatch
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._plugins.reference import PartRef
from kobench._results.shortlists import Validation
from kobench._scoring import folds as splitting
from kobench._scoring.folds import Folds, Genes
from kobench._scoring.labels import Labels
from kobench._study.partial_screen import FOLDS, validate
from kobench._training.fits import Fit, run_fits


class PairScreen(NamedTuple):
    """Tested pairs, sorted, and a mark for those that are synthetically lethal."""

    pairs: Indices
    positive: Bools

    def with_negatives(self, others: Indices) -> "PairScreen":
        pairs = np.concatenate([self.pairs, others])
        positive = np.append(self.positive, np.zeros(len(others), np.bool_))
        order = np.lexsort(pairs.T[::-1])
        return PairScreen(pairs[order], positive[order])


class Learned(NamedTuple):
    model: bytes
    validation: Validation | None
    obstacle: str | None  # Why there is no validation.


def learn(
    executor: Executor, predictor: PartRef, graphs: GraphBatch, screen: PairScreen, seed: int
) -> Learned:
    """A model from all tested pairs, and the accuracy of models that each lack a part of them."""
    if screen.positive.all() or not screen.positive.any():
        raise InputError("to learn from a screen, it must have both positive and negative pairs")
    labels = Labels(screen.positive.astype(np.int32), np.ones(len(screen.pairs), np.int32), 1)

    def examples(known: Bools) -> calling.Examples:
        return calling.Examples.part_of(graphs, labels.frequencies(), known, screen.pairs)

    args = "pair", examples(labels.total > 0), seeding.named("rank", seed)
    model = executor.run(Job(calling.fit, (predictor,), args, isolated=predictor.isolated))
    genes, folds = _folds(graphs, screen.pairs, labels, seed)
    if folds.obstacle:
        return Learned(model, None, folds.obstacle)
    fits = (
        Fit(examples(split.training), own, [graphs], own, screen.pairs[split.held_out])
        for number, split in enumerate(folds.splits())
        for own in [seeding.named("rank", seed, number)]
    )
    held_out = run_fits(executor, predictor, "pair", fits).scores
    return Learned(model, validate(folds, held_out, genes.groups[screen.pairs]), None)


def _folds(graphs: GraphBatch, pairs: Indices, labels: Labels, seed: int) -> tuple[Genes, Folds]:
    """Folds of whole families, or else of genes if one family would overfill a fold."""
    genes = Genes(graphs[0].names, np.arange(graphs.n, dtype=np.int32))
    families = genes.in_families(pairs)
    if np.bincount(families.groups[pairs[:, 0]]).max() * FOLDS <= 2 * len(pairs):
        return families, splitting.by_families(families, pairs, labels, FOLDS, seed)
    return genes, splitting.by_genes(genes, pairs, labels, FOLDS, seed)
