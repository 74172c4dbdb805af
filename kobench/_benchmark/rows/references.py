"""Structural lethality as a predictor, which gives a board its ceiling. This imports numba."""

from collections.abc import Sequence

from kobench._base.tasks import STRUCTURAL
from kobench._benchmark.rows.board import as_roc, short
from kobench._benchmark.truths.simulate import Truth
from kobench._formats.results import Structural
from kobench._scoring import metrics
from kobench._scoring.labels import Labels
from kobench._scoring.levels import levels_of


def references(held_out: Labels, truths: Sequence[Truth]) -> dict[tuple[str, str], Structural]:
    """Its AUC from the held-out probes, and on structural truth from the truth's own probes too."""
    levels, found = levels_of(held_out.frequencies()), {}
    for truth in truths:
        curve = metrics.curve_of(levels, truth.labels)
        own = Structural(held_out=short(curve.auc), held_out_roc=as_roc(curve.roc))
        if truth.name == STRUCTURAL:
            curve = metrics.curve_of(levels_of(truth.labels.frequencies()), truth.labels)
            own.in_sample, own.in_sample_roc = short(curve.auc), as_roc(curve.roc)
        found[truth.task, truth.name] = own
    return found
