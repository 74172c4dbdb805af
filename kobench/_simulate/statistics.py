"""The job of a sweep: sums over networks, so that memory does not grow with their number."""

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Floats
from kobench._plugins.parts import Functionality, Generator
from kobench._simulate.draw import Drawn, Recipe, Sampler

MAX_NODES = 5000

# After the first two: how many of a pair are lethal alone, and what the pair is together.
NAMES = (
    "density",
    "lethal",
    "zero_viable",
    "zero_lethal",
    "one_viable",
    "one_lethal",
    "both_viable",
    "both_lethal",
)
_WANTED = ("lethal", "suppressed", "synthetic_lethal", "synthetic_viable")


def check_size(n: int) -> None:
    if n > MAX_NODES:
        raise InputError(
            f"a sweep tries every pair, and takes up to {MAX_NODES:,} nodes, not {n:,}"
        )


def sums(
    generator: Generator, functionality: Functionality, recipe: Recipe, indices: range, batch: int
) -> Floats:
    """For each statistic, its sum over the networks, and below that its sum of squares."""
    sampler = Sampler(generator, functionality, recipe)
    total = np.zeros((2, len(NAMES)))
    for first in range(0, len(indices), batch):
        for drawn in sampler.draw(indices[first : first + batch], _WANTED):
            shares = _shares(drawn)
            total += shares.sum(axis=1), np.square(shares).sum(axis=1)
    return total


def _shares(drawn: Drawn) -> Floats:
    graphs, tally = drawn.networks.graphs, drawn.realised
    lethal = tally.lethal.sum(axis=1)
    viable = graphs.n - lethal
    synthetic, suppressed, rescued = (
        counts.sum(axis=1)
        for counts in (tally.synthetic_lethal, tally.suppressed, tally.synthetic_viable)
    )
    zero, one, both = viable * (viable - 1) // 2, viable * lethal, lethal * (lethal - 1) // 2
    outcomes = [zero - synthetic, synthetic, suppressed, one - suppressed, rescued, both - rescued]
    pairs = max(1, graphs.n * (graphs.n - 1) // 2)
    return np.array(
        [np.diff(graphs.offsets) / graphs.n**2, lethal / graphs.n, *(c / pairs for c in outcomes)]
    )
