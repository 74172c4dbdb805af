"""From each predictor's scores to a ranked board."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from kobench._benchmark.rows.external import Imported
from kobench._benchmark.truths.simulate import Truth
from kobench._formats.results import Board, Entry, Roc, Structural
from kobench._plugins.registry import Registered
from kobench._scoring import inference
from kobench._scoring.folds import Folds
from kobench._scoring.inference import Estimate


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
        entry.rank, entry.p_next = place, None if p_value is None else short(p_value, 3)
    entries += [_entry(each, **row._asdict()) for each, row in rows if isinstance(row, Unscored)]
    positive, total = truth.weights
    board = Board(
        task=truth.task,
        truth=truth.name,
        prevalence=short(positive / total) if total else 0.0,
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
    entry.auc = short(auc)
    entry.auc_low, entry.auc_high = map(short, inference.interval(assessment.estimate))
    if assessment.auc_by_graph is not None:
        entry.auc_by_graph = short(assessment.auc_by_graph)
    entry.average_precision = short(assessment.average_precision)
    entry.precision_at_k = short(assessment.precision_at_k)
    entry.roc = assessment.roc
    return entry


def short(value: float, digits: int = 6) -> float:
    """To so many significant digits: further ones are noise, and would only clutter a diff."""
    return float(f"{value:.{digits}g}")
