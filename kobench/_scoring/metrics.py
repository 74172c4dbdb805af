"""How well one set of scores ranks one set of labels."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench._base.jit import jit
from kobench._data.arrays import Floats, Indices, Offsets
from kobench._scoring.labels import Labels
from kobench._scoring.levels import Levels
from kobench._scoring.prefetch import AHEAD, prefetch

ROC_POINTS, RECALLS = 24, 50


class Curve(NamedTuple):
    """A ranking's quality.

    Attributes:
        roc: Rows of (false positive rate, true positive rate).
        above: By level, the weight of the positives and the negatives above it, ties as half.
    """

    auc: float
    average_precision: float
    roc: Floats
    above: Floats
    positives: float
    negatives: float


def curve_of(levels: Levels, labels: Labels) -> Curve:
    """Pooled over all candidates, with a tie counting one half. Needs both classes."""
    weights, roc = np.zeros((levels.size, 2), np.int64), np.zeros((2 * ROC_POINTS + 3, 2))
    classes = _weigh_levels(levels.of, labels.positive, labels.total, weights)
    above = weights.view(np.float64)
    auc, average_precision, points = _sweep(weights, *classes, above, roc)
    return Curve(auc, average_precision, roc[:points], above, *classes)


@jit(_nrt=False)
def _weigh_levels(
    levels: NDArray[np.uint32], positive: Indices, total: Indices, weights: NDArray[np.int64]
) -> tuple[float, float]:
    """Returns the weight of all positives, and of all negatives."""
    positives = negatives = 0
    for index in range(len(levels)):
        prefetch(weights, levels[np.uint64(min(index + AHEAD, len(levels) - 1))])
        level, own, negative = levels[index], positive[index], total[index] - positive[index]
        weights[level, 0] += own
        weights[level, 1] += negative
        positives, negatives = positives + own, negatives + negative
    return float(positives), float(negatives)


@jit(_nrt=False)
def _sweep(
    weights: NDArray[np.int64], positives: float, negatives: float, above: Floats, roc: Floats
) -> tuple[float, float, int]:
    """Lower the threshold level by level. `above` may take the place of `weights`."""
    hits = false_hits = area = precision_sum = 0.0
    points, next_point = 1, 1.0
    per_hit, per_false_hit = ROC_POINTS / 2 / positives, ROC_POINTS / 2 / negatives
    for level in range(len(weights) - 1, -1, -1):
        here, below = np.uint64(level), np.uint64(max(level - 1, 0))
        positive, negative = float(weights[here, 0]), float(weights[here, 1])
        coming = float(weights[below, 0]), float(weights[below, 1])
        above[here, 0], above[here, 1] = hits + positive / 2, false_hits + negative / 2
        area += negative * (hits + positive / 2)
        hits, false_hits = hits + positive, false_hits + negative
        precision_sum += positive * hits / max(hits + false_hits, 1.0)
        # Points are kept at even distances along the curve, and at its corners: before a large
        # tie, and where the last positive is found. Most levels are plainly far from all three.
        all_found = (hits == positives) & (positive > 0)
        soon = (hits + coming[0]) * per_hit + (false_hits + coming[1]) * per_false_hit
        if (all_found or soon > next_point - 1e-6) and positive + negative > 0:
            travelled = (hits / positives + false_hits / negatives) / 2 * ROC_POINTS
            tie = (coming[0] / positives + coming[1] / negatives) / 2 * ROC_POINTS
            if all_found or travelled >= next_point or (level > 0 and tie >= 1):
                roc[points, 0], roc[points, 1] = false_hits / negatives, hits / positives
                points, next_point = points + 1, np.floor(travelled) + 1
    return area / (positives * negatives), precision_sum / positives, points


class Precision(NamedTuple):
    """What the precision-recall curve adds to a `Curve`.

    Attributes:
        by_recall: The precision at each of `RECALLS` evenly spaced recalls, the last of which is 1.
        gains: By level, the derivative of the average precision by the weight of a positive there,
            and of a negative.
    """

    by_recall: Floats
    gains: NDArray[np.float32]


def precision_of(curve: Curve) -> Precision:
    found = Precision(np.zeros(RECALLS), np.empty(curve.above.shape, np.float32))
    _climb(curve, found.by_recall, found.gains)
    return found


@jit(_nrt=False)
def _climb(curve: Curve, by_recall: Floats, gains: NDArray[np.float32]) -> None:
    """Raise the threshold level by level. A candidate changes the precision at all below it."""
    hits, false_hits, per_hit = curve.positives, curve.negatives, 1 / curve.positives
    raised = lowered = 0.0
    point, step = RECALLS, curve.positives / RECALLS
    for level in range(np.uint64(len(gains))):
        positive = 2 * (hits - curve.above[level, 0])
        negative = 2 * (false_hits - curve.above[level, 1])
        share = 1 / max(hits + false_hits, 1.0)
        raised += positive * false_hits * share * share
        lowered += positive * hits * share * share
        gains[level, 0] = (hits * share + raised - curve.average_precision) * per_hit
        gains[level, 1] = -lowered * per_hit
        hits, false_hits = hits - positive, false_hits - negative
        while positive > 0 and point * step > hits * (1 + 1e-12):
            # Within a tie, positives and negatives are found at an even rate.
            found = point * step
            by_recall[point - 1] = found / (
                found + false_hits + (found - hits) * negative / positive
            )
            point -= 1


def influence(
    levels: Levels,
    labels: Labels,
    curve: Curve,
    precision: Precision,
    offsets: Offsets | None = None,
) -> Floats:
    """How far each segment of candidates, or each one, moves the AUC and the average precision.

    There is a row for each of the two, and each row sums to 0.
    """
    offsets = np.arange(len(levels.of) + 1) if offsets is None else offsets
    result = np.empty((2, len(offsets) - 1))
    _first_order(levels.of, labels.positive, labels.total, curve, precision.gains, offsets, result)
    return result


@jit(_nrt=False)
def _first_order(
    levels: NDArray[np.uint32],
    positive: Indices,
    total: Indices,
    curve: Curve,
    gains: NDArray[np.float32],
    offsets: Offsets,
    result: Floats,
) -> None:
    """For the AUC, this is how many more pairs a segment ranks rightly than is its share."""
    last, pairs = np.uint64(len(levels) - 1), curve.positives * curve.negatives
    won_by_positive, won_by_negative = curve.auc * curve.negatives, curve.auc * curve.positives
    for segment in range(len(offsets) - 1):
        surplus = precision = 0.0
        for index in range(np.uint64(offsets[segment]), np.uint64(offsets[segment + 1])):
            coming = levels[min(index + np.uint64(AHEAD), last)]
            prefetch(curve.above, coming)
            prefetch(gains, coming)
            level, negative = levels[index], total[index] - positive[index]
            beaten, beating = curve.negatives - curve.above[level, 1], curve.above[level, 0]
            gain = positive[index] * (beaten - won_by_positive)
            surplus += gain + negative * (beating - won_by_negative)
            precision += positive[index] * gains[level, 0] + negative * gains[level, 1]
        result[0, segment], result[1, segment] = surplus / pairs, precision


def precision_at(k: int, levels: Levels, labels: Labels, offsets: Offsets) -> float:
    """The expected share of positives among the best `k` candidates of a graph.

    Ties at the cut are drawn at random. Graphs count by their weight of candidates, as they do in
    the prevalence, so that a constant score gives exactly that.
    """
    budget = float(k * labels.whole)
    return _precision(budget, levels.of, labels.positive, labels.total, offsets)


@jit(_nrt=False)
def _precision(
    budget: float, levels: NDArray[np.uint32], positive: Indices, total: Indices, offsets: Offsets
) -> float:
    weighted = weight = 0.0
    for graph in range(len(offsets) - 1):
        own = slice(offsets[graph], offsets[graph + 1])
        graph_weight = 0
        for each in total[own]:  # This compiles sooner than `sum`.
            graph_weight += each
        spent, hits, above = 0.0, 0.0, np.uint32(2**32 - 1)
        while spent < min(budget, graph_weight):
            above, tied_positive, tied_total = _next_level(
                levels[own], positive[own], total[own], above
            )
            taken = min(tied_total, budget - spent)
            spent, hits = spent + taken, hits + taken * tied_positive / tied_total
        if graph_weight:
            weighted, weight = weighted + graph_weight * hits / spent, weight + graph_weight
    return weighted / weight


@jit(_nrt=False)
def _next_level(
    levels: NDArray[np.uint32], positive: Indices, total: Indices, above: np.uint32
) -> tuple[np.uint32, int, int]:
    """The highest level below `above` that has weight, with its weights. No loop has a branch."""
    best = np.uint32(0)
    for index in range(len(levels)):
        counts = (levels[index] < above) & (total[index] > 0)
        best = max(best, levels[index] if counts else np.uint32(0))
    tied_positive = tied_total = 0
    for index in range(len(levels)):
        tied_positive += positive[index] * (levels[index] == best)
        tied_total += total[index] * (levels[index] == best)
    return best, tied_positive, tied_total


def auc_among(levels: Levels, labels: Labels, rows: np.ndarray) -> float | None:
    """The AUC of the candidates with these numbers alone. None unless they have both classes."""
    rows = rows[labels.total[rows] > 0]
    positive, total = labels.positive[rows], labels.total[rows]
    if not 0 < positive.sum() < total.sum():
        return None
    distinct, own = np.unique(levels.of[rows], return_inverse=True)
    ranked = Levels(own.astype(np.uint32), len(distinct))
    return curve_of(ranked, Labels(positive, total, labels.whole)).auc


def auc_by_graph(levels: Levels, labels: Labels, offsets: Offsets) -> float | None:
    """The mean of each graph's own AUC, over the graphs that have both classes."""
    each = (auc_among(levels, labels, np.arange(*ends)) for ends in itertools.pairwise(offsets))
    aucs = [auc for auc in each if auc is not None]
    return float(np.mean(aucs)) if aucs else None
