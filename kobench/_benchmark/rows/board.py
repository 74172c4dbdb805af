"""From each predictor's scores to a ranked board."""

import itertools
import statistics
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from kobench._benchmark.rows.external import Imported
from kobench._benchmark.rows.train import obstacle
from kobench._benchmark.truths.simulate import Truth
from kobench._data.arrays import Floats
from kobench._data.facts import LINEAGE, alternatives
from kobench._formats.results import Board, Entry, Roc, Structural
from kobench._plugins import handover
from kobench._plugins.registry import Registered
from kobench._scoring import inference
from kobench._scoring.assessment import Assessment
from kobench._scoring.folds import Folds
from kobench._scoring.inference import Estimate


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
    repeats: Sequence[Folds],
    revealed: Collection[str],
) -> Board:
    key = truth.task, truth.name
    rows = [(each.predictor, each.rows[key]) for each in evaluations if key in each.rows]
    scored = [(predictor, row) for predictor, row in rows if isinstance(row, Assessment)]
    scored.sort(key=lambda each: (-round(each[1].auc.value, 12), each[0].label))
    entries = [_measured(each, row, handover.seen(each.part, revealed)) for each, row in scored]
    ranks, p_values = inference.rank([row.auc for _, row in scored])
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
            entry.skill = round((row.auc.value - 0.5) / (structural.ceiling - 0.5), 5) + 0.0
    if repeats and not obstacle(repeats):
        board.split, board.folds = repeats[0].by, repeats[0].count
        board.repeats = len(repeats) if len(repeats) > 1 else None
    return board


def _entry(predictor: Registered, **outcome: Any) -> Entry:
    part = predictor.part
    return Entry(
        predictor=predictor.label,
        package=predictor.origin.package,
        lineage=LINEAGE in alternatives(part.needs) or None,
        trained=part.fit is not None or None,
        baseline=part.baseline or None,
        external=isinstance(part, Imported) or None,
        **outcome,
    )


def _measured(predictor: Registered, row: Assessment, saw: list[str]) -> Entry:
    entry = _entry(predictor, status="ok", saw=saw or None)
    entry.lineage = LINEAGE in saw or None
    entry.trained = entry.trained or row.trained or None
    entry.remarks = list(row.remarks) or None
    entry.auc, entry.auc_low, entry.auc_high = _with_interval(row.auc)
    entry.average_precision, entry.average_precision_low, entry.average_precision_high = (
        _with_interval(row.average_precision)
    )
    if row.auc_by_graph is not None:
        entry.auc_by_graph = short(row.auc_by_graph)
    entry.auc_by_fold = list(map(short, row.auc_by_fold)) or None
    if row.auc_by_repeat:
        entry.auc_by_repeat = list(map(short, row.auc_by_repeat))
        entry.auc_spread = short(statistics.stdev(row.auc_by_repeat), 3)
    entry.precision_at_k = short(row.precision_at_k)
    entry.precision_by_recall = [short(value, 3) for value in row.precision_by_recall]
    entry.roc = as_roc(row.roc)
    return entry


def _with_interval(estimate: Estimate) -> Iterator[float]:
    return map(short, (estimate.value, *inference.interval(estimate)))


def as_roc(points: Floats) -> Roc:
    fpr, tpr = ([short(value, 4) for value in column] for column in points.T)
    return Roc(fpr=fpr, tpr=tpr)


def short(value: float, digits: int = 6) -> float:
    """To so many significant digits: further ones are noise, and would only clutter a diff."""
    return float(f"{value:.{digits}g}")
