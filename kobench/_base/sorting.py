"""A radix sort, several times faster than `numpy.argsort`, which would dominate a run."""

import numpy as np
from numpy.typing import NDArray

from kobench._base.jit import jit

Keys = NDArray[np.uint64]
Order = NDArray[np.uint32]

_MOST_BITS = 11  # More buckets than this would not stay in the cache.
_SHORT = 24


def sort_with_order(keys: Keys) -> Order:
    """Sort `keys` in place, and return where each of them came from."""
    order = np.arange(len(keys), dtype=np.uint32)
    ends = np.empty(2**_MOST_BITS + 1, np.uint32)
    _sort(keys, order, np.empty_like(keys), np.empty_like(order), ends)
    _finish(keys, order)
    return order


@jit
def _sort(keys: Keys, order: Order, spare_keys: Keys, spare_order: Order, ends: Order) -> None:
    """Split each stretch into buckets over its own range of keys, until all are short or even."""
    stretches = [(0, len(keys))]
    while stretches:
        first, end = stretches.pop()
        own = slice(first, end)
        buckets = _distribute(keys[own], order[own], spare_keys, spare_order, ends)
        start = 0
        for stop in ends[:buckets]:
            if stop - start > _SHORT:
                stretches.append((first + start, first + stop))
            start = stop


@jit(inline="always")
def _distribute(keys: Keys, order: Order, spare_keys: Keys, spare_order: Order, ends: Order) -> int:
    """Returns the number of buckets, and leaves where each ends in `ends`."""
    low, high = ~np.uint64(0), np.uint64(0)
    for index in range(len(keys)):
        low, high = min(low, keys[index]), max(high, keys[index])
    if low >= high:
        return 0
    shift = np.uint64(0)
    while (high - low) >> shift >= np.uint64(min(2 * len(keys), 2**_MOST_BITS)):
        shift += np.uint64(1)
    buckets = int(np.int64((high - low) >> shift)) + 1
    for bucket in range(buckets + 1):
        ends[bucket] = 0
    for index in range(len(keys)):
        spare_keys[index], spare_order[index] = keys[index], order[index]
        ends[((keys[index] - low) >> shift) + np.uint64(1)] += 1
    for bucket in range(buckets):
        ends[bucket + 1] += ends[bucket]
    for index in range(len(keys)):
        own = (spare_keys[index] - low) >> shift
        keys[ends[own]], order[ends[own]] = spare_keys[index], spare_order[index]
        ends[own] += 1
    return buckets


@jit(_nrt=False)
def _finish(keys: Keys, order: Order) -> None:
    """An insertion sort, in which no key has to leave its short bucket."""
    for index in range(1, len(keys)):
        key, origin, place = keys[index], order[index], index
        while place and keys[place - 1] > key:
            keys[place], order[place] = keys[place - 1], order[place - 1]
            place -= 1
        keys[place], order[place] = key, origin
