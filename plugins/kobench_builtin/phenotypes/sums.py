"""The read-outs of each lane, summed over runs."""

from typing import NamedTuple

import numpy as np

from kobench_builtin.compiling import inlined, kernel
from kobench_builtin.functionality.kernel.circuit import Circuit, Numbers
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.neighbours import Floats
from kobench_builtin.phenotypes.cohort import Cohort, next_value
from kobench_builtin.phenotypes.counters import DEPTH, unpack
from kobench_builtin.vectors import LANES, Lanes, every, load, store


class Sums(NamedTuple):
    """Read-out r has the terms `first[r]:first[r + 1]`. A last read-out counts fixed points."""

    first: Numbers
    place: Numbers  # By term: a row of `shares`.
    weight: Floats
    shares: Floats  # Of the run in hand: each phenotype node, and then whether it is at rest.
    value: Floats  # One read-out of the run in hand.
    totals: Floats  # Read-outs × lanes.
    squares: Floats


def make_sums(weights: Floats) -> Sums:
    places = weights.shape[1]
    weights = np.vstack([weights, np.arange(places) == places - 1])
    rows, columns = np.nonzero(weights)
    return Sums(
        np.searchsorted(rows, np.arange(len(weights) + 1)).astype(np.uint32),
        columns.astype(np.uint32),
        weights[rows, columns],
        np.zeros((places, LANES)),
        np.zeros(LANES),
        *np.zeros((2, len(weights), LANES)),
    )


def means_and_errors(sums: Sums, runs: int) -> tuple[Floats, Floats]:
    """Lanes × read-outs, with the share of fixed points last."""
    means = sums.totals.T / runs
    if runs == 1:  # It shows no spread, and a read-out can have none above half its range.
        return means, np.tile(np.add.reduceat(abs(sums.weight), sums.first[:-1]) / 2, (LANES, 1))
    return means, np.sqrt(np.maximum(sums.squares.T / runs - means**2, 0) / (runs - 1))


@kernel
def add_run(sums: Sums) -> None:
    value = sums.value
    for row in range(len(sums.totals)):
        value[:] = 0.0
        for term in range(sums.first[row], sums.first[row + 1]):
            weight, shares = sums.weight[term], sums.shares[sums.place[term]]
            for lane in range(LANES):
                value[lane] += weight * shares[lane]
        totals, squares = sums.totals[row], sums.squares[row]
        for lane in range(LANES):
            totals[lane] += value[lane]
            squares[lane] += value[lane] * value[lane]


@inlined
def read_phenotype(k: Cohort, sums: Sums) -> None:
    """Take each phenotype node's present value as its share."""
    for place in range(len(k.phenotype)):
        set_share(k, sums, place, load(k.state, k.phenotype[place]))


@kernel
def set_share(k: Cohort, sums: Sums, place: int, on: Lanes) -> None:
    flags, shares = k.counts[0], sums.shares[place]
    store(k.counters, place * DEPTH, on)
    unpack(k.counters, place, 1, flags)
    for lane in range(LANES):
        shares[lane] = flags[lane]


@kernel
def at_rest(c: Circuit, program: Program | None, k: Cohort) -> Lanes:
    """The lanes whose state is a fixed point."""
    moving = every(False)
    for node in k.nodes:
        moving |= next_value(c, program, k, node, k.state) ^ load(k.state, node)
    return ~moving
