"""Synchronous update: each lane runs to its cycle, and counts one turn of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, inlined, kernel
from kobench_builtin.draws import random_bits
from kobench_builtin.functionality.kernel.circuit import Circuit, copy_state
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.neighbours import Floats
from kobench_builtin.phenotypes.cohort import (
    Cohort,
    Held,
    ReadOuts,
    begin_run,
    compile_model,
    in_lanes,
    mean_and_error,
    next_value,
    restart,
)
from kobench_builtin.phenotypes.counters import DEPTH, bits_for, bump, reset, unpack
from kobench_builtin.vectors import (
    LANES,
    LaneRows,
    Lanes,
    as_flags,
    every,
    lane_rows,
    load,
    some,
    store,
)

FIRST_WINDOW = 8
# The longest cycle that is waited for: what this much work allows over all runs, or else this many.
_WORK, _LEAST_PATIENCE = 2 * 10**9, 2**14


def read_out(
    network: kobench.Network, held: Held, phenotype: NDArray[np.int32], runs: int, seed: np.uint64
) -> ReadOuts:
    """All nodes update at once. A read-out is taken over one turn of the cycle, exactly."""
    model = compile_model(network, phenotype)
    patience = max(_LEAST_PATIENCE, _WORK // (runs * model.work_per_step))
    means, errors = np.zeros((2, len(held), len(phenotype)))
    settled = np.ones(len(held), np.bool_)
    for group in in_lanes(model.cohort, held, np.arange(len(held))):
        sums, squares = np.zeros((2, len(phenotype), LANES))
        unsettled = lane_rows(1)
        _run_all(*model[:4], runs, seed, patience, sums, squares, unsettled)
        means[group], errors[group] = (x[: len(group)] for x in mean_and_error(sums, squares, runs))
        settled[group] = ~as_flags(unsettled)[0, : len(group)]
    return means, errors, settled


@compiled
def _run_all(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    start: Any,
    runs: int,
    seed: np.uint64,
    patience: int,
    sums: Floats,
    squares: Floats,
    unsettled: LaneRows,
) -> None:
    on, steps = k.counts[0], k.counts[1]
    for run in range(runs):
        begin_run(c, k, start, random_bits(seed, run))
        bits, running = count_cycles(c, program, k, every(True), patience)
        store(unsettled, 0, load(unsettled, 0) | running)
        unpack(k.counters, len(k.phenotype), bits, steps)
        for place in range(len(k.phenotype)):
            unpack(k.counters, place, bits, on)
            for lane in range(LANES):
                share = on[lane] / steps[lane]
                sums[place, lane] += share
                squares[place, lane] += share * share


@kernel
def count_cycles(
    c: Circuit, program: Program | None, k: Cohort, running: Lanes, patience: int
) -> tuple[int, Lanes]:
    """Leave in the counters one turn of each lane's cycle, by Brent's method.

    Returns how many of the counters' bits are in use, and the lanes whose cycle did not close in
    `patience` steps. Those have counted the last window instead.
    """
    restart(k)
    window, bits = FIRST_WINDOW, 0
    while some(running) and window <= patience and bits < DEPTH - 2:
        used, bits = bits, bits_for(window)
        for counter in range(len(k.phenotype) + 1):
            reset(k.counters[used:], counter, bits - used, every(False))
            reset(k.counters, counter, used, ~running)
        running = _count_until_back(c, program, k, running, window, bits)
        window *= 2
    return bits, running


@inlined
def _count_until_back(
    c: Circuit, program: Program | None, k: Cohort, running: Lanes, window: int, bits: int
) -> Lanes:
    """A lane stops counting when it is back where it began. The window must be even."""
    state, following = k.state, k.following
    copy_state(c, state, k.mark)
    for _ in range(window):
        away = every(False)
        for node in k.nodes:
            value = next_value(c, program, k, node, state)
            store(following, node, value)
            away |= value ^ load(k.mark, node)
        state, following = following, state
        for place in range(len(k.phenotype)):
            bump(k.counters, place, bits, running & load(state, k.phenotype[place]))
        bump(k.counters, len(k.phenotype), bits, running)
        running &= away
        if not some(running):
            break
    return running
