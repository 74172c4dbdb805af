"""From each predictor's scores to a ranked board."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from kobench._benchmark.simulate import Truth
from kobench._data.arrays import Floats
from kobench._formats.results import Board, Entry, Roc, Structural
from kobench._plugins.registry import Registered
from kobench._scoring import inference, metrics
from kobench._scoring.inference import Estimate
from kobench._scoring.levels import Levels


class Assessment(NamedTuple):
    estimate: Estimate
    average_precision: float
    precision_at_k: float
    roc: Roc


@dataclass
class Evaluation:
    """How one predictor fared in one scenario."""

    predictor: Registered
    status: Literal["ok", "failed", "timeout", "skipped"] = "ok"
    message: str | None = None
    seconds: float = 0.0
    assessments: dict[tuple[str, str], Assessment] = field(default_factory=dict)


def assess(levels: Levels, truth: Truth, top_k: int) -> Assessment:
    labels = truth.labels
    curve = metrics.curve_of(levels, labels)
    return Assessment(
        Estimate(curve.auc, _influence(levels, truth, curve)),
        curve.average_precision,
        metrics.precision_at(top_k, levels, labels, truth.offsets),
        _roc(curve.roc),
    )


def _influence(levels: Levels, truth: Truth, curve: metrics.Curve) -> Floats:
    """By graph or, on a single network, by node, where a pair or an arc counts for both ends."""
    if truth.members is None:
        return metrics.influence(levels, truth.labels, curve, truth.offsets)
    each = metrics.influence(levels, truth.labels, curve, np.arange(len(levels.of) + 1))
    counted = truth.labels.total > 0
    ends = truth.members[counted]
    by_node = np.bincount(ends.ravel(), np.repeat(each[counted], ends.shape[1]))
    return np.asarray(by_node[np.bincount(ends.ravel()) > 0], np.float64)


def reference(truth: Truth, held_out: Levels, in_sample: Levels | None) -> Structural:
    curve = metrics.curve_of(held_out, truth.labels)
    structural = Structural(held_out=_short(curve.auc), held_out_roc=_roc(curve.roc))
    if in_sample is not None:
        curve = metrics.curve_of(in_sample, truth.labels)
        structural.in_sample, structural.in_sample_roc = _short(curve.auc), _roc(curve.roc)
    return structural


def make_board(
    truth: Truth,
    evaluations: Sequence[Evaluation],
    structural: Structural | None,
    published: Mapping[str, float] | None,
) -> Board:
    key = truth.task, truth.name
    scored = [each for each in evaluations if key in each.assessments]
    scored.sort(
        key=lambda each: (-round(each.assessments[key].estimate.auc, 12), each.predictor.label)
    )
    ranks, p_values = inference.rank([each.assessments[key].estimate for each in scored])
    entries = []
    for place, evaluation in enumerate(scored):
        entry = _measured(_entry(evaluation), evaluation.assessments[key])
        entry.rank = ranks[place]
        entry.p_next = _short(p_values[place], 3) if place < len(p_values) else None
        entries.append(entry)
    for evaluation in evaluations:
        if key not in evaluation.assessments:
            entries.append(_entry(evaluation))
            if evaluation.status == "ok":
                entries[-1].status, entries[-1].message = "skipped", truth.obstacle
    positive, total = truth.weights
    board = Board(
        task=truth.task,
        truth=truth.name,
        prevalence=_short(positive / total) if total else 0.0,
        candidates=int(np.count_nonzero(truth.labels.total)),
        positives=round(positive / truth.labels.whole, 3),
        message=truth.obstacle,
        published=dict(published) if published else None,
        structural=structural,
        entries=entries,
    )
    if structural and board.has_skill:
        for entry, evaluation in zip(board.entries, scored, strict=False):
            gain = evaluation.assessments[key].estimate.auc - 0.5
            entry.skill = round(gain / (structural.ceiling - 0.5), 5) + 0.0
    return board


def _entry(evaluation: Evaluation) -> Entry:
    part = evaluation.predictor.part
    return Entry(
        predictor=evaluation.predictor.label,
        package=evaluation.predictor.origin.package,
        status=evaluation.status,
        message=evaluation.message,
        lineage=part.needs_lineage or None,
        trained=part.fit is not None or None,
    )


def _measured(entry: Entry, assessment: Assessment) -> Entry:
    auc = assessment.estimate.auc
    entry.auc = _short(auc)
    entry.auc_low, entry.auc_high = map(_short, inference.interval(assessment.estimate))
    entry.average_precision = _short(assessment.average_precision)
    entry.precision_at_k = _short(assessment.precision_at_k)
    entry.roc = assessment.roc
    return entry


def _roc(points: Floats) -> Roc:
    fpr, tpr = ([_short(value, 4) for value in column] for column in points.T)
    return Roc(fpr=fpr, tpr=tpr)


def _short(value: float, digits: int = 6) -> float:
    """To so many significant digits: further ones are noise, and would only clutter a diff."""
    return float(f"{value:.{digits}g}")
