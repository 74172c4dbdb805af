"""Intervals, paired tests and ranks, from each independent unit's influence on a metric."""

import itertools
import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

import numpy as np
from scipy import special

from kobench._data.arrays import Floats

ALPHA = 0.05

_ROUNDING = 1e-12
_NONE = np.zeros(0)

# What a trained predictor's folds hold out: whole units (genes, groups or networks), or only pairs.
HeldOut = Literal["units", "pairs"]


class Influence(NamedTuple):
    """How far each independent unit moves a metric, to first order.

    Attributes:
        units: By unit. On a single network, a pair counts for the units of both its genes.
        between: On an experiment's pairs, by each two units that some pairs join.
        within: Likewise, by each unit that holds both genes of some pairs.
    """

    units: Floats
    between: Floats = _NONE
    within: Floats = _NONE

    def minus(self, other: "Influence") -> "Influence":
        return Influence(*(mine - theirs for mine, theirs in zip(self, other, strict=True)))

    def variance(self, held_out: HeldOut | None) -> float:
        """Under cross-validation, a label also moves the scores of the other folds.

        That at most doubles the variance of whatever is held out. The sum over units already
        counts the pairs between two units twice, so those are not doubled again.
        """
        units, between, within = (float(np.square(each, dtype=np.float64).sum()) for each in self)
        units *= len(self.units) / (len(self.units) - 1)
        if held_out == "units":
            return max(2 * (units - between), units)
        return units + within if held_out == "pairs" else units


class Estimate(NamedTuple):
    """An AUC or an average precision.

    Attributes:
        rarer: How many units have a candidate of the rarer class.
        held_out: None unless the scores are cross-validated.
    """

    value: float
    influence: Influence
    rarer: int
    held_out: HeldOut | None = None

    @classmethod
    def mean(cls, repeats: Sequence[Self]) -> Self:
        """The mean over several sets of folds, which all have the same units."""
        value = sum(each.value for each in repeats) / len(repeats)
        parts = zip(*(each.influence for each in repeats), strict=True)
        influence = Influence(*(np.mean(part, axis=0) for part in parts))
        return repeats[0]._replace(value=value, influence=influence)

    @property
    def doubt(self) -> float:
        """How far the truth may lie from a value of exactly 0 or 1, on which no unit has influence.

        If the true AUC is t, then k separate pairs of a positive and a negative are all ranked
        rightly with a chance of tᵏ. The bound is the t at which that chance is 2.5%.
        """
        if _ROUNDING < self.value < 1 - _ROUNDING:
            return 0.0
        return float(1 - (ALPHA / 2) ** (1 / self.rarer))


def interval(estimate: Estimate) -> tuple[float, float]:
    """The 95% interval, from Student's t on the logit scale, so that it stays within [0, 1]."""
    value, influence, _, held_out = estimate
    if len(influence.units) < 2:
        return 0.0, 1.0
    if estimate.doubt:
        return (1 - estimate.doubt, 1.0) if value > 0.5 else (0.0, estimate.doubt)
    quantile = special.stdtrit(len(influence.units) - 1, 1 - ALPHA / 2)
    reach = quantile * math.sqrt(influence.variance(held_out)) / (value * (1 - value))
    centre = special.logit(value)
    return float(special.expit(centre - reach)), float(special.expit(centre + reach))


class Gap(NamedTuple):
    """A difference of two estimates, with its standard error and the degrees of freedom."""

    size: float
    error: float
    freedom: int

    @property
    def p(self) -> float:
        """Two-sided, for no difference."""
        if abs(self.size) < _ROUNDING or self.freedom < 1:
            return 1.0
        t = abs(self.size) / self.error if self.error else math.inf
        return float(2 * special.stdtr(self.freedom, -t))

    @property
    def interval(self) -> tuple[float, float]:
        if self.freedom < 1:
            return -1.0, 1.0
        reach = float(special.stdtrit(self.freedom, 1 - ALPHA / 2)) * self.error
        return max(self.size - reach, -1.0), min(self.size + reach, 1.0)


def gap(one: Estimate, other: Estimate) -> Gap:
    """`one` minus `other`, both measured on the same units."""
    freedom = len(one.influence.units) - 1
    if freedom < 1:
        return Gap(one.value - other.value, 0.0, freedom)
    variance = one.influence.minus(other.influence).variance(one.held_out or other.held_out)
    unseen = (each.doubt / special.ndtri(1 - ALPHA / 2) for each in (one, other))
    return Gap(one.value - other.value, math.hypot(math.sqrt(variance), *unseen), freedom)


def mean_gap(gaps: Sequence[Gap], *, independent: bool) -> Gap:
    """Unless they are independent, errors add up in full: no correlation could give more."""
    sizes, errors, freedoms = zip(*gaps, strict=True)
    total = math.hypot(*errors) if independent else sum(errors)
    return Gap(sum(sizes) / len(gaps), total / len(gaps), min(freedoms))


def paired_p(one: Estimate, other: Estimate) -> float:
    return gap(one, other).p


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust p-values so that the chance of any false difference is at most their level."""
    adjusted, highest = [0.0] * len(p_values), 0.0
    for done, index in enumerate(np.argsort(p_values, kind="stable")):
        highest = max(highest, min(1.0, (len(p_values) - done) * p_values[index]))
        adjusted[index] = highest
    return adjusted


def rank(best_first: Sequence[Estimate]) -> tuple[list[int], list[float]]:
    """Ranks, shared by those that cannot be told apart, and the p-values between neighbours.

    Small steps can add up, so a tie also ends where a predictor differs from its first member.
    """
    p_values = holm([paired_p(*neighbours) for neighbours in itertools.pairwise(best_first)])
    possible_pairs = math.comb(len(best_first), 2)
    ranks = [1] if best_first else []
    for place, p_value in enumerate(p_values, start=2):
        from_first = paired_p(best_first[ranks[-1] - 1], best_first[place - 1]) * possible_pairs
        ranks.append(place if min(p_value, from_first) < ALPHA else ranks[-1])
    return ranks, p_values
