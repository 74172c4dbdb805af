"""Scores as levels: 0 for the lowest, one more for each distinct value, equal for a tie."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench._base.jit import jit
from kobench._base.sorting import Order, sort_with_order
from kobench._data.arrays import Floats

# Floats this close, relative to their size, differ only by the order in which they were summed.
TIE = 1e-12

_SIGN = -(2**63)
_SLOT_BITS = 17
_FEW = 2 ** (_SLOT_BITS - 2)


class Levels(NamedTuple):
    of: NDArray[np.uint32]
    size: int


def levels_of(scores: Floats) -> Levels:
    """Most predictors give few distinct values, and then only those need sorting."""
    scores = np.require(scores, np.float64, ["C", "W"])
    codes = np.empty(len(scores), np.uint32)
    distinct, slots = np.empty(_FEW + 1), np.zeros(2**_SLOT_BITS, np.uint32)
    count = _number_distinct(scores.view(np.uint64), codes, distinct.view(np.uint64), slots)
    if count > _FEW:
        return _by_sorting(scores)
    levels = _by_sorting(distinct[:count])
    _look_up(codes, levels.of)
    return Levels(codes, levels.size)


def _by_sorting(scores: Floats) -> Levels:
    keys = np.empty(len(scores), np.int64)
    _to_keys(scores.view(np.int64), keys)
    order = sort_with_order(keys.view(np.uint64))
    levels = np.empty(len(scores), np.uint32)
    return Levels(levels, _number_in_order(keys, order, levels))


@jit(_nrt=False)
def _to_keys(bits: NDArray[np.int64], keys: NDArray[np.int64]) -> None:
    """The bits of floats, changed so that they sort as unsigned integers."""
    for index in range(len(bits)):
        keys[index] = bits[index] ^ (bits[index] >> 63 | _SIGN)


@jit(_nrt=False)
def _number_distinct(
    bits: NDArray[np.uint64],
    codes: NDArray[np.uint32],
    seen: NDArray[np.uint64],
    slots: NDArray[np.uint32],
) -> int:
    """Number values by first appearance, and count them. Stops when there are too many.

    `slots` is an empty hash table, in which a value gets its number plus one.
    """
    count = 0
    for index in range(len(bits)):
        value = bits[index]
        slot = ((value ^ value >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(
            64 - _SLOT_BITS
        )
        while slots[slot] and seen[slots[slot] - 1] != value:
            slot = (slot + np.uint64(1)) % np.uint64(len(slots))
        if not slots[slot]:
            seen[count] = value
            count += 1
            slots[slot] = count
            if count > _FEW:
                break
        codes[index] = slots[slot] - 1
    return count


@jit(_nrt=False)
def _look_up(codes: NDArray[np.uint32], table: NDArray[np.uint32]) -> None:
    for index in range(len(codes)):
        codes[index] = table[codes[index]]


@jit
def _number_in_order(keys: NDArray[np.int64], order: Order, levels: NDArray[np.uint32]) -> int:
    level, anchor = -1, np.nan
    for place, index in enumerate(order):
        value = np.int64(keys[place] ^ (~keys[place] >> 63 | _SIGN)).view(np.float64)
        gap = value - anchor
        # Whole numbers are exact however large, so a gap of 1 is always a difference.
        if not (value == anchor or (gap <= TIE * abs(value) and gap < 1)):
            level, anchor = level + 1, value
        levels[index] = level
    return level + 1
