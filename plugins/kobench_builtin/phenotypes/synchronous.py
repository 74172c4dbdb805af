"""Synchronous update: each lane runs to its cycle, and counts one turn of it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, inlined, kernel
from kobench_builtin.draws import random_bits
from kobench_builtin.functionality.kernel.circuit import Circuit, copy_state
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.phenotypes.cohort import (
    Cohort,
    Held,
    begin_run,
    compile_model,
    in_lanes,
    next_value,
    restart,
)
from kobench_builtin.phenotypes.counters import DEPTH, bits_for, bump, reset, unpack
from kobench_builtin.phenotypes.results import SECONDS_TO_READ, ReadOuts, Results, plain_conditions
from kobench_builtin.phenotypes.sums import (
    Sums,
    add_run,
    at_rest,
    make_sums,
    read_phenotype,
    set_share,
)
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
_SECONDS_PER_WIRE, _TRIAL_RUNS = 2e-9, 4


def read_out(
    network: kobench.Network,
    held: Held,
    phenotype: NDArray[np.int32],
    runs: int,
    seed: np.uint64,
    *,
    conditions: kobench.Conditions | None = None,
) -> ReadOuts:
    """All nodes update at once. A read-out is taken over one turn of the cycle, exactly."""
    has_conditions = conditions is not None
    conditions = conditions or plain_conditions(network, phenotype, runs, seed)
    model = compile_model(network, phenotype, conditions.needs_all_nodes)
    patience = max(_LEAST_PATIENCE, _WORK // (runs * model.work_per_step))
    results = Results(len(held), conditions)
    for group in in_lanes(model.cohort, held, np.arange(len(held))):
        sums, unsettled = make_sums(conditions.weights), lane_rows(1)
        if math.isfinite(conditions.time):
            _run_until_the_step(*model[:3], sums, conditions.starts, seed, _steps(conditions))
        else:
            _run_all(*model[:3], sums, conditions.starts, seed, patience, unsettled)
        results.fill(group, sums, ~as_flags(unsettled)[0])
    return results.read_outs(has_conditions)


def cost(
    network: kobench.Network,
    held: Held,
    phenotype: NDArray[np.int32],
    conditions: kobench.Conditions,
) -> float:
    """The seconds for one run of up to 512 mutants, from the steps of a few trial runs."""
    model = compile_model(network, phenotype, conditions.needs_all_nodes)
    if math.isfinite(conditions.time):
        steps = float(_steps(conditions))
    else:
        next(in_lanes(model.cohort, held, np.arange(len(held))))
        sums, starts = make_sums(conditions.weights), conditions.starts[:_TRIAL_RUNS]
        steps = _run_all(*model[:3], sums, starts, np.uint64(0), _LEAST_PATIENCE, lane_rows(1))
        steps /= len(starts)
    work = model.work_per_step * len(model.cohort.nodes) / model.circuit.n
    return steps * work * _SECONDS_PER_WIRE + SECONDS_TO_READ * (len(phenotype) + 2)


def _steps(conditions: kobench.Conditions) -> int:
    if conditions.time % 1:
        raise kobench.InputError(
            f"under synchronous update the time is a whole number of steps, not {conditions.time:g}"
        )
    return int(conditions.time)


@compiled
def _run_all(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    sums: Sums,
    starts: Any,
    seed: np.uint64,
    patience: int,
    unsettled: LaneRows,
) -> int:
    """Returns about how many steps all runs took."""
    on, steps, last, taken = k.counts[0], k.counts[1], len(k.phenotype), 0
    for run in range(len(starts)):
        begin_run(c, k, starts[run], random_bits(seed, run))
        bits, running = count_cycles(c, program, k, every(True), patience)
        store(unsettled, 0, load(unsettled, 0) | running)
        taken += 1 << bits
        unpack(k.counters, last, bits, steps)
        for place in range(last):
            unpack(k.counters, place, bits, on)
            for lane in range(LANES):
                sums.shares[place, lane] = on[lane] / steps[lane]
        for lane in range(LANES):
            sums.shares[last, lane] = steps[lane] == 1
        add_run(sums)
    return taken


@compiled
def _run_until_the_step(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    sums: Sums,
    starts: Any,
    seed: np.uint64,
    steps: int,
) -> None:
    for run in range(len(starts)):
        begin_run(c, k, starts[run], random_bits(seed, run))
        restart(k)
        for _ in range(steps):
            for node in k.nodes:
                store(k.following, node, next_value(c, program, k, node, k.state))
            copy_state(c, k.following, k.state)
        read_phenotype(k, sums)
        set_share(k, sums, len(k.phenotype), at_rest(c, program, k))
        add_run(sums)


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
