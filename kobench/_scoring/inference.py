"""Intervals, paired tests and ranks, from each independent unit's influence on the AUC."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from kobench._data.arrays import Floats

ALPHA = 0.05

# Influences take the scores as given. Under cross-validation, each unit's label also moves the
# other units' scores, and theirs its own. That at most doubles the variance, as it does for noise.
REFITTING = math.sqrt(2)


class Estimate(NamedTuple):
    auc: float
    influence: Floats
    refitted: bool = False


def standard_error(influence: Floats, refitted: bool = False) -> float:
    units = len(influence)
    return float(np.sqrt(np.square(influence).sum() * units / (units - 1))) * REFITTING**refitted


def interval(estimate: Estimate) -> tuple[float, float]:
    """The 95% interval, from Student's t on the logit scale, so that it stays within [0, 1]."""
    auc, influence, refitted = estimate
    if len(influence) < 2:
        return 0.0, 1.0
    if not 0 < auc < 1:
        return auc, auc
    quantile = special.stdtrit(len(influence) - 1, 1 - ALPHA / 2)
    reach = quantile * standard_error(influence, refitted) / (auc * (1 - auc))
    centre = special.logit(auc)
    return float(special.expit(centre - reach)), float(special.expit(centre + reach))


class Gap(NamedTuple):
    """A difference of AUCs, with its standard error and that error's degrees of freedom."""

    size: float
    error: float
    freedom: int

    @property
    def p(self) -> float:
        """Two-sided, for no difference."""
        if abs(self.size) < 1e-12 or self.freedom < 1:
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
    freedom, refitted = len(one.influence) - 1, one.refitted or other.refitted
    error = standard_error(one.influence - other.influence, refitted) if freedom > 0 else 0.0
    return Gap(one.auc - other.auc, error, freedom)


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
