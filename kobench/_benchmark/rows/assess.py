"""From scores to metrics. This needs numba, so it is imported only when something is not cached."""

from collections.abc import Sequence

import numpy as np

from kobench._base.tasks import STRUCTURAL
from kobench._benchmark.rows.board import Assessment, short
from kobench._benchmark.rows.train import Scores
from kobench._benchmark.truths.simulate import Truth
from kobench._data.arrays import Floats, offsets_of
from kobench._formats.results import Roc, Structural
from kobench._scoring import metrics
from kobench._scoring.inference import Estimate
from kobench._scoring.labels import Labels
from kobench._scoring.levels import Levels, levels_of


def assess(
    scores: Scores, truths: Sequence[Truth], top_k: int, *, by_graph: bool
) -> dict[tuple[str, str], Assessment]:
    levels, assessments = levels_of(scores.values), {}
    for truth in truths:
        labels = truth.labels
        curve = metrics.curve_of(levels, labels)
        assessments[truth.task, truth.name] = Assessment(
            Estimate(curve.auc, _influence(levels, truth, curve), scores.refitted),
            curve.average_precision,
            metrics.precision_at(top_k, levels, labels, truth.offsets),
            _roc(curve.roc),
            metrics.auc_by_graph(levels, labels, truth.offsets) if by_graph else None,
        )
    return assessments


def references(held_out: Labels, truths: Sequence[Truth]) -> dict[tuple[str, str], Structural]:
    """Structural lethality as a predictor, from the held-out probes and from its own."""
    levels, found = levels_of(held_out.frequencies()), {}
    for truth in truths:
        curve = metrics.curve_of(levels, truth.labels)
        own = Structural(held_out=short(curve.auc), held_out_roc=_roc(curve.roc))
        if truth.name == STRUCTURAL:
            curve = metrics.curve_of(levels_of(truth.labels.frequencies()), truth.labels)
            own.in_sample, own.in_sample_roc = short(curve.auc), _roc(curve.roc)
        found[truth.task, truth.name] = own
    return found


def compile_kernels() -> None:
    labels = Labels(np.arange(2, dtype=np.int32), np.ones(2, np.int32), 1)
    toy = Truth("node", STRUCTURAL, labels, offsets_of([2]), None)
    assess(Scores(labels.frequencies(), 0.0), [toy], 1, by_graph=False)


def _influence(levels: Levels, truth: Truth, curve: metrics.Curve) -> Floats:
    """By graph or, on a single network, by unit, where a pair or an arc counts for both ends."""
    if truth.units is None:
        return metrics.influence(levels, truth.labels, curve, truth.offsets)
    each = metrics.influence(levels, truth.labels, curve)
    counted = truth.labels.total > 0
    ends = truth.units[counted]
    by_node = np.bincount(ends.ravel(), np.repeat(each[counted], ends.shape[1]))
    return np.asarray(by_node[np.bincount(ends.ravel()) > 0], np.float64)


def _roc(points: Floats) -> Roc:
    fpr, tpr = ([short(value, 4) for value in column] for column in points.T)
    return Roc(fpr=fpr, tpr=tpr)
