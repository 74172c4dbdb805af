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


def paired_p(one: Estimate, other: Estimate) -> float:
    """The two-sided p-value for equal AUCs, both measured on the same units."""
    gap, units = abs(one.auc - other.auc), len(one.influence)
    if gap < 1e-12 or units < 2:
        return 1.0
    error = standard_error(one.influence - other.influence, one.refitted or other.refitted)
    return float(2 * special.stdtr(units - 1, -gap / error)) if error else 0.0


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
