"""How well one set of scores ranks one set of labels."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench._base.jit import jit
from kobench._data.arrays import Bools, Floats, Indices, Offsets
from kobench._scoring.levels import Levels

ROC_POINTS = 24


class Labels(NamedTuple):
    """Candidate i is positive with the weight `positive[i]`, out of `total[i]`.

    A candidate that always counts has the total `whole`; one that never does has 0.
    """

    positive: Indices
    total: Indices
    whole: int

    def only(self, kept: Bools) -> "Labels":
        """With no weight for the other candidates."""
        return Labels(self.positive * kept, self.total * kept, self.whole)

    def frequencies(self) -> Floats:
        """How often each candidate was positive when it was one; 0 if it never was."""
        return self.positive / np.maximum(self.total, 1)


class Curve(NamedTuple):
    """`shares[level]` is how far a positive and a negative there move the AUC, per unit weight."""

    auc: float
    average_precision: float
    roc: Floats  # Rows of (false positive rate, true positive rate).
    shares: Floats


def curve_of(levels: Levels, labels: Labels) -> Curve:
    """Pooled over all candidates, with a tie counting one half. Needs both classes."""
    weights = np.zeros((levels.size, 2))
    _weigh_levels(levels.of, labels.positive, labels.total, weights)
    roc = np.zeros((2 * ROC_POINTS + 3, 2))
    auc, average_precision, points = _sweep(weights, roc)
    return Curve(auc, average_precision, roc[:points], weights)


@jit(_nrt=False)
def _weigh_levels(
    levels: NDArray[np.uint32], positive: Indices, total: Indices, weights: Floats
) -> None:
    for index in range(len(levels)):
        weights[levels[index], 0] += positive[index]
        weights[levels[index], 1] += total[index] - positive[index]


@jit(_nrt=False)
def _sweep(weights: Floats, roc: Floats) -> tuple[float, float, int]:
    """Lower the threshold level by level. Replaces `weights` by the curve's `shares`."""
    positives = negatives = 0.0
    for level in range(len(weights)):
        positives += weights[level, 0]
        negatives += weights[level, 1]
    hits = false_hits = area = precision_sum = 0.0
    points, next_point = 1, 1.0
    for level in range(len(weights) - 1, -1, -1):
        positive, negative = weights[level, 0], weights[level, 1]
        weights[level, 0] = 1 - (false_hits + negative / 2) / negatives
        weights[level, 1] = (hits + positive / 2) / positives
        area += negative * (hits + positive / 2)
        hits, false_hits = hits + positive, false_hits + negative
        if positive:
            precision_sum += positive * hits / (hits + false_hits)
        # Points are kept at even distances along the curve, and at its corners: before a large
        # tie, and where the last positive is found.
        travelled = (hits / positives + false_hits / negatives) / 2 * ROC_POINTS
        below = max(level - 1, 0)
        tie = (weights[below, 0] / positives + weights[below, 1] / negatives) / 2 * ROC_POINTS
        corner = (level > 0 and tie >= 1) or (positive > 0 and hits == positives)
        if positive + negative > 0 and (travelled >= next_point or corner):
            roc[points, 0], roc[points, 1] = false_hits / negatives, hits / positives
            points, next_point = points + 1, np.floor(travelled) + 1
    auc = area / (positives * negatives)
    for level in range(len(weights)):
        weights[level, 0] = (weights[level, 0] - auc) / positives
        weights[level, 1] = (weights[level, 1] - auc) / negatives
    return auc, precision_sum / positives, points


def influence(levels: Levels, labels: Labels, curve: Curve, offsets: Offsets) -> Floats:
    """How far each segment of candidates moves the AUC, to first order. They sum to 0."""
    result = np.empty(len(offsets) - 1)
    _sum_shares(levels.of, labels.positive, labels.total, curve.shares, offsets, result)
    return result


@jit(_nrt=False)
def _sum_shares(
    levels: NDArray[np.uint32],
    positive: Indices,
    total: Indices,
    shares: Floats,
    offsets: Offsets,
    result: Floats,
) -> None:
    for segment in range(len(result)):
        moved = 0.0
        for index in range(np.uint64(offsets[segment]), np.uint64(offsets[segment + 1])):
            level, negative = levels[index], total[index] - positive[index]
            moved += positive[index] * shares[level, 0] + negative * shares[level, 1]
        result[segment] = moved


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
        graph_weight = total[own].sum()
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


def auc_by_graph(levels: Levels, labels: Labels, offsets: Offsets) -> float | None:
    """The mean of each graph's own AUC, over the graphs that have both classes."""
    aucs = []
    for start, end in itertools.pairwise(offsets.tolist()):
        counts = start + np.flatnonzero(labels.total[start:end])
        positive, total = labels.positive[counts], labels.total[counts]
        if 0 < positive.sum() < total.sum():
            distinct, own = np.unique(levels.of[counts], return_inverse=True)
            ranked = Levels(own.astype(np.uint32), len(distinct))
            aucs.append(curve_of(ranked, Labels(positive, total, labels.whole)).auc)
    return float(np.mean(aucs)) if aucs else None
