"""Random numbers inside kernels: the SplitMix64 sequence, read at any index."""

import numpy as np

from kobench_builtin.compiling import tiny


@tiny
def random_bits(seed: np.uint64, index: int) -> np.uint64:
    bits = seed + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)


@tiny
def uniform(bits: np.uint64) -> float:
    """A float in [0, 1), from the high bits."""
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@tiny
def fair_sign(bits: np.uint64) -> int:
    """+1 or -1, from a bit that `uniform` leaves unused."""
    return int(np.int64(bits & np.uint64(1))) * 2 - 1
