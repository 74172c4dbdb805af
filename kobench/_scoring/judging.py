"""From scores to all that a row of a board says of them. Importing this imports numba."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np

from kobench._data.arrays import Floats, Offsets
from kobench._scoring import metrics
from kobench._scoring.assessment import Assessment, Scores
from kobench._scoring.inference import Estimate
from kobench._scoring.levels import Levels, levels_of
from kobench._scoring.sample import Sample


class Judge:
    """One predictor's scores, sorted once for all the boards that they stand on."""

    def __init__(self, repeats: Sequence[Scores]) -> None:
        self._repeats = [(each, levels_of(each.values)) for each in repeats]

    def assess(
        self, sample: Sample, offsets: Offsets, top_k: int, *, by_graph: bool = False
    ) -> Assessment:
        """`offsets` says where each graph's candidates start. Several repeats give their mean."""
        each = [_assess(*repeat, sample, offsets, top_k, by_graph) for repeat in self._repeats]
        if len(each) == 1:
            return each[0]
        by_graphs = [own.auc_by_graph for own in each if own.auc_by_graph is not None]
        return each[0]._replace(
            auc=Estimate.mean([own.auc for own in each]),
            average_precision=Estimate.mean([own.average_precision for own in each]),
            precision_at_k=fmean(own.precision_at_k for own in each),
            precision_by_recall=np.mean([own.precision_by_recall for own in each], axis=0),
            auc_by_graph=fmean(by_graphs) if by_graphs else None,
            auc_by_fold=[auc for own in each for auc in own.auc_by_fold],
            auc_by_repeat=[own.auc.value for own in each],
        )


def _assess(
    scores: Scores, levels: Levels, sample: Sample, offsets: Offsets, top_k: int, by_graph: bool
) -> Assessment:
    labels, folds = sample.labels, scores.folds
    curve = metrics.curve_of(levels, labels)
    precision = metrics.precision_of(curve)
    on_auc, on_precision = metrics.influence(levels, labels, curve, precision, sample.offsets)
    held_out = folds.held_out if folds else None
    by_fold = (
        metrics.auc_among(levels, labels, np.flatnonzero(split.held_out))
        for split in (folds.splits() if folds else ())
    )
    narrow: Floats = on_precision.astype(np.float32)  # It is cached for every row and graph.
    return Assessment(
        sample.estimate(curve.auc, on_auc.copy(), held_out),
        sample.estimate(curve.average_precision, narrow, held_out),
        metrics.precision_at(top_k, levels, labels, offsets),
        curve.roc,
        precision.by_recall,
        metrics.auc_by_graph(levels, labels, offsets) if by_graph else None,
        [auc for auc in by_fold if auc is not None],
    )
