"""Learning from a user's own screen, and measuring on it how well that works."""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Floats, Indices, offsets_of
from kobench._data.batch import GraphBatch
from kobench._execute.executor import Executor
from kobench._plugins import calling
from kobench._plugins.reference import PartRef
from kobench._results.shortlists import Validation
from kobench._scoring import folds as splitting
from kobench._scoring import inference
from kobench._scoring.assessment import Scores
from kobench._scoring.folds import Folds, Split
from kobench._scoring.judging import Judge
from kobench._scoring.labels import Labels
from kobench._scoring.sample import Sample
from kobench._training.fits import Fit, run_fits

FOLDS = 5


class Learned(NamedTuple):
    scores: Floats
    validation: Validation | None
    obstacle: str | None  # Why there is none.


def learn(
    executor: Executor,
    predictor: PartRef,
    graphs: GraphBatch,
    lethal: Bools,
    known: Bools,
    seed: int,
) -> Learned:
    """`known` marks the genes that have a label. They may be the very genes to rank.

    A gene with a label is scored by the model that it was held out from, and any other by all.
    """
    if not lethal.any() or not (known & ~lethal).any():
        raise InputError("to learn from a screen, it must have both lethal and viable genes")
    labels = Labels(lethal.astype(np.int32), known.astype(np.int32), 1)
    nodes: Indices = np.arange(graphs.n, dtype=np.int32)
    genes = splitting.Genes(graphs[0].names, nodes)
    folds = splitting.by_genes(genes, nodes[:, np.newaxis], labels, FOLDS, seed)
    splits = [Split(known, known)] if folds.obstacle else list(folds.splits())

    def fit(number: int, split: Split) -> Fit:
        examples = calling.Examples.part_of(graphs, labels.frequencies(), split.training, None)
        own = seeding.named("rank", seed, number)
        return Fit(examples, own, [graphs], own, None)

    fits = itertools.starmap(fit, enumerate(splits))
    by_model = run_fits(executor, predictor, "node", fits).scores
    scores = _on_one_scale(by_model, [split.held_out | ~known for split in splits])
    if folds.obstacle:
        return Learned(scores, None, folds.obstacle)
    held_out = (own[split.held_out] for own, split in zip(by_model, splits, strict=True))
    return Learned(scores, validate(folds, held_out, nodes[:, np.newaxis]), None)


def _on_one_scale(by_model: Sequence[Floats], unseen: Sequence[Bools]) -> Floats:
    """Each gene's mean rank under the models that did not train on it, as a typical score there.

    The models need not agree in scale, so only each one's order decides the ranking.
    """
    own = [scores[marks] for scores, marks in zip(by_model, unseen, strict=True)]
    ranks = np.zeros(len(unseen[0]))
    for scores, marks in zip(own, unseen, strict=True):
        ranks[marks] += splitting.as_ranks(scores)
    ranks /= np.sum(unseen, axis=0)
    places = [(np.arange(len(scores)) + 0.5) / len(scores) for scores in own]
    typical = [np.interp(ranks, at, np.sort(s)) for at, s in zip(places, own, strict=True)]
    return np.asarray(np.mean(typical, axis=0))


def validate(folds: Folds, held_out: Iterable[Floats], units: Indices) -> Validation:
    """`units` has the independent unit of each gene of each candidate."""
    labels, judge = folds.labels, Judge([Scores(folds.pooled(held_out), folds)])
    sample = Sample(labels, units=units, trainable=True)
    auc, precision, *_ = judge.assess(sample, offsets_of([len(units)]), 1)
    lethal, known = int(labels.positive.sum()), int(labels.total.sum())
    return Validation(
        auc.value, *inference.interval(auc), lethal, known - lethal, precision.value, folds.by
    )
