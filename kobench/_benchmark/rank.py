"""From each predictor's scores to a ranked board."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from kobench._benchmark.external import Imported
from kobench._benchmark.simulate import Truth
from kobench._data.arrays import Floats
from kobench._formats.results import Board, Entry, Roc, Structural
from kobench._plugins.registry import Registered
from kobench._scoring import inference, metrics
from kobench._scoring.folds import Folds
from kobench._scoring.inference import Estimate
from kobench._scoring.levels import Levels


class Assessment(NamedTuple):
    estimate: Estimate
    average_precision: float
    precision_at_k: float
    roc: Roc
    auc_by_graph: float | None


class Unscored(NamedTuple):
    status: Literal["failed", "timeout", "skipped"]
    message: str


@dataclass
class Evaluation:
    """How one predictor fared in one scenario, by task and truth. No `seconds` if it never ran."""

    predictor: Registered
    rows: dict[tuple[str, str], Assessment | Unscored] = field(default_factory=dict)
    seconds: float | None = None


def assess(
    levels: Levels, truth: Truth, top_k: int, *, refitted: bool, by_graph: bool
) -> Assessment:
    labels = truth.labels
    curve = metrics.curve_of(levels, labels)
    return Assessment(
        Estimate(curve.auc, _influence(levels, truth, curve), refitted),
        curve.average_precision,
        metrics.precision_at(top_k, levels, labels, truth.offsets),
        _roc(curve.roc),
        metrics.auc_by_graph(levels, labels, truth.offsets) if by_graph else None,
    )


def _influence(levels: Levels, truth: Truth, curve: metrics.Curve) -> Floats:
    """By graph or, on a single network, by unit, where a pair or an arc counts for both ends."""
    if truth.units is None:
        return metrics.influence(levels, truth.labels, curve, truth.offsets)
    each = metrics.influence(levels, truth.labels, curve)
    counted = truth.labels.total > 0
    ends = truth.units[counted]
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
    folds: Folds | None,
) -> Board:
    key = truth.task, truth.name
    rows = [(each.predictor, each.rows[key]) for each in evaluations if key in each.rows]
    scored = [(predictor, row) for predictor, row in rows if isinstance(row, Assessment)]
    scored.sort(key=lambda each: (-round(each[1].estimate.auc, 12), each[0].label))
    entries = [_measured(_entry(predictor, status="ok"), row) for predictor, row in scored]
    ranks, p_values = inference.rank([row.estimate for _, row in scored])
    for entry, place, p_value in itertools.zip_longest(entries, ranks, p_values):
        entry.rank, entry.p_next = place, None if p_value is None else _short(p_value, 3)
    entries += [_entry(each, **row._asdict()) for each, row in rows if isinstance(row, Unscored)]
    positive, total = truth.weights
    board = Board(
        task=truth.task,
        truth=truth.name,
        prevalence=_short(positive / total) if total else 0.0,
        candidates=int(np.count_nonzero(truth.labels.total)),
        positives=round(positive / truth.labels.whole, 3),
        message=truth.obstacle,
        structural=structural,
        entries=entries,
    )
    if structural and board.has_skill:
        for entry, (_, row) in zip(board.entries, scored, strict=False):
            entry.skill = round((row.estimate.auc - 0.5) / (structural.ceiling - 0.5), 5) + 0.0
    if folds and not folds.obstacle:
        board.split, board.folds = folds.by, folds.count
    return board


def _entry(predictor: Registered, **outcome: Any) -> Entry:
    part = predictor.part
    return Entry(
        predictor=predictor.label,
        package=predictor.origin.package,
        lineage=part.needs_lineage or None,
        trained=part.fit is not None or None,
        baseline=part.baseline or None,
        external=isinstance(part, Imported) or None,
        **outcome,
    )


def _measured(entry: Entry, assessment: Assessment) -> Entry:
    auc = assessment.estimate.auc
    entry.auc = _short(auc)
    entry.auc_low, entry.auc_high = map(_short, inference.interval(assessment.estimate))
    if assessment.auc_by_graph is not None:
        entry.auc_by_graph = _short(assessment.auc_by_graph)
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
