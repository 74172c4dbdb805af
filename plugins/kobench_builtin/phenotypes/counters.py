"""Counters that count in 512 lanes at once. Each is a stack of `Lanes`, one for each bit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import inlined, kernel
from kobench_builtin.vectors import WORDS, LaneRows, Lanes, every, lane_rows, load, store

DEPTH = 32

ByLane = NDArray[np.int64]


def make_counters(count: int) -> LaneRows:
    return lane_rows(count * DEPTH)


@inlined
def bits_for(most: int) -> int:
    """How many bits hold every count up to `most`."""
    bits = 1
    while most >> bits:
        bits += 1
    return bits


@inlined
def reset(counters: LaneRows, counter: int, bits: int, kept: Lanes) -> None:
    """Set a counter to 0, but for the `kept` lanes."""
    for row in range(counter * DEPTH, counter * DEPTH + bits):
        store(counters, row, load(counters, row) & kept)


@inlined
def bump(counters: LaneRows, counter: int, bits: int, lanes: Lanes) -> None:
    for row in range(counter * DEPTH, counter * DEPTH + bits):
        bit = load(counters, row)
        store(counters, row, bit ^ lanes)
        lanes &= bit


@inlined
def read_lane(
    counters: LaneRows, counter: int, bits: int, word: int, flag: np.uint64, lanes: Lanes
) -> tuple[int, Lanes]:
    """A counter's value in the lane at `flag` of `word`, and those of `lanes` that have it too."""
    value = 0
    for bit in range(bits):
        is_set = counters[counter * DEPTH + bit, word] & flag != 0
        value |= is_set << bit
        lanes &= ~(load(counters, counter * DEPTH + bit) ^ every(is_set))
    return value, lanes


@kernel
def unpack(counters: LaneRows, counter: int, bits: int, into: Any) -> None:
    """A counter's value in each lane."""
    into[:] = 0
    for bit in range(bits):
        for word in range(WORDS):
            flags, own = np.int64(counters[counter * DEPTH + bit, word]), into[64 * word :]
            for lane in range(64):
                own[lane] += (flags >> lane & 1) << bit
