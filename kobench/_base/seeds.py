"""Seeds that depend on what they are for, never on the order in which work is done."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kobench._base.store import digest

Seeds = NDArray[np.uint64]


def named(*purpose: object) -> Seeds:
    """One seed for the stream that `purpose` names."""
    return np.array([int(digest(*map(str, purpose))[:16], 16)], dtype=np.uint64)


def spawn(parents: Seeds, index: ArrayLike) -> Seeds:
    """The `index`-th child of each parent, by the SplitMix64 sequence. The two broadcast."""
    steps = np.atleast_1d(np.asarray(index, dtype=np.uint64)) + np.uint64(1)
    # Scrambling first keeps the children apart from a SplitMix64 stream started at the parent.
    return _scramble(_scramble(parents) + steps * np.uint64(0x9E3779B97F4A7C15))


def branch(parents: Seeds, purpose: str) -> Seeds:
    """For each parent, the child that is set aside for `purpose`."""
    return spawn(parents, named(purpose))


def _scramble(bits: Seeds) -> Seeds:
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)
