"""Asynchronous update: lanes are mutants, which share one random order of updates.

A *sweep* is as many updates as there are nodes. A run first settles for a span of sweeps, and is
then watched for two more half-spans. A mutant is run again with a longer span if

- in any run its trap shrank while it was watched, or has a smaller trap inside that is still to
  be entered, unless the phenotype was beyond change anyway; or
- over all runs, a read-out drifts from the first half-span to the second.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, inlined, kernel
from kobench_builtin.draws import random_bits
from kobench_builtin.functionality.kernel.circuit import Circuit
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.neighbours import Floats
from kobench_builtin.phenotypes.cohort import (
    Cohort,
    Held,
    Model,
    ReadOuts,
    begin_run,
    compile_model,
    in_lanes,
    mean_and_error,
    next_value,
    restart,
)
from kobench_builtin.phenotypes.counters import bits_for, bump, reset, unpack
from kobench_builtin.phenotypes.traps import (
    Trap,
    follow_signs,
    is_open,
    make_trap,
    seed_trap,
    widen,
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

LEAST_SPAN, SPAN_PER_ARC = 64, 4  # A signal takes about one sweep to cross an arc.
STRETCHES = (1, 4, 16, 64)
DRIFT = 4.5  # Standard errors.


class Watch(NamedTuple):
    trap: Trap
    was_open: LaneRows  # By node: in the trap that the run had when the watch began.
    changed: LaneRows  # By node: since then.
    unsettled: LaneRows  # One row, over all runs.
    on: NDArray[np.int64]  # Half-spans × phenotype nodes × lanes: the sweeps of this run.
    sums: Floats  # The read-outs, their squares, the drifts and their squares, over all runs.


def read_out(
    network: kobench.Network, held: Held, phenotype: NDArray[np.int32], runs: int, seed: np.uint64
) -> ReadOuts:
    """At each step one node, chosen evenly, updates. A read-out is a mean over runs and time."""
    model = compile_model(network, phenotype)
    means, errors = np.zeros((2, len(held), len(phenotype)))
    settled = np.zeros(len(held), np.bool_)
    for stretch in STRETCHES:
        span = stretch * max(LEAST_SPAN, SPAN_PER_ARC * model.depth)
        for group in in_lanes(model.cohort, held, np.flatnonzero(~settled)):
            found = _read_lanes(model, runs, seed, span, last=stretch == STRETCHES[-1])
            means[group], errors[group], settled[group] = (each[: len(group)] for each in found)
    return means, errors, settled


def _read_lanes(model: Model, runs: int, seed: np.uint64, span: int, last: bool) -> ReadOuts:
    n, shape = model.circuit.n, (len(model.cohort.phenotype), LANES)
    rows = lane_rows(n), lane_rows(n), lane_rows(1)
    on, sums = np.zeros((2, *shape), np.int64), np.zeros((4, *shape))
    watch = Watch(make_trap(model.circuit), *rows, on, sums)
    _run_all(*model[:4], watch, runs, seed, span, last)
    drifting = (sums[2] ** 2 > DRIFT**2 * sums[3]).any(axis=0)
    return *mean_and_error(sums[0], sums[1], runs), ~(as_flags(watch.unsettled)[0] | drifting)


@compiled
def _run_all(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    start: Any,
    watch: Watch,
    runs: int,
    seed: np.uint64,
    span: int,
    last: bool,
) -> None:
    for run in range(runs):
        if not last and not some(~load(watch.unsettled, 0)):
            return
        own = random_bits(seed, run)
        begin_run(c, k, start, own)
        follow_signs(c, watch.trap)
        restart(k)
        undecided = _settle(c, program, k, watch, own, span)
        for half in range(2):
            _count(c, program, k, watch, own, span, half, some(undecided))
        if some(undecided):
            transient = _shrank(c, program, k, watch) | _could_shrink(c, program, k, watch)
            store(watch.unsettled, 0, load(watch.unsettled, 0) | undecided & transient)
        _add_up(watch, span)


@kernel
def _sweep(
    c: Circuit, program: Program | None, k: Cohort, changed: LaneRows, seed: np.uint64, sweep: int
) -> bool:
    """Returns whether anything moved. The order depends on the seed and the sweep alone."""
    size, moved = len(k.nodes), every(False)
    for step in range(sweep * size, (sweep + 1) * size):
        node = k.nodes[
            (random_bits(seed, step) >> np.uint64(32)) * np.uint64(size) >> np.uint64(32)
        ]
        value = next_value(c, program, k, node, k.state)
        flipped = value ^ load(k.state, node)
        store(k.state, node, value)
        store(changed, node, load(changed, node) | flipped)
        moved |= flipped
    return bool(some(moved))


@inlined
def _settle(
    c: Circuit, program: Program | None, k: Cohort, watch: Watch, seed: np.uint64, span: int
) -> Lanes:
    """Run the first span, and begin the watch. Returns the lanes whose phenotype can change."""
    undecided, due = every(True), 0
    for sweep in range(span):
        still = not _sweep(c, program, k, watch.changed, seed, sweep)
        if sweep == span - 1 or (still and sweep >= due):
            undecided, due = _undecided(c, program, k, watch.trap), sweep + sweep // 4
            if not some(undecided):
                break
    for node in k.nodes:
        store(watch.was_open, node, is_open(c, watch.trap, node))
        store(watch.changed, node, every(False))
    return undecided


@kernel
def _undecided(c: Circuit, program: Program | None, k: Cohort, trap: Trap) -> Lanes:
    """Find the least trap around the state. Returns the lanes where it leaves a phenotype open."""
    for node in k.nodes:
        seed_trap(c, trap, node, load(k.state, node), every(False))
    widen(c, program, k, trap)
    undecided = every(False)
    for node in k.phenotype:
        undecided |= is_open(c, trap, node)
    return undecided


@inlined
def _count(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    watch: Watch,
    seed: np.uint64,
    span: int,
    half: int,
    can_change: bool,
) -> None:
    """Count the sweeps of one half-span after which each phenotype node is on."""
    first, sweeps, bits = span + half * (span // 2), span // 2, bits_for(span // 2)
    for place in range(len(k.phenotype)):
        reset(k.counters, place, bits, every(False))
    for sweep in range(first, first + sweeps):
        if can_change:
            _sweep(c, program, k, watch.changed, seed, sweep)
        for place in range(len(k.phenotype)):
            bump(k.counters, place, bits, load(k.state, k.phenotype[place]))
    for place in range(len(k.phenotype)):
        unpack(k.counters, place, bits, watch.on[half, place])


@inlined
def _shrank(c: Circuit, program: Program | None, k: Cohort, watch: Watch) -> Lanes:
    _undecided(c, program, k, watch.trap)
    return _closed(c, k, watch)


@inlined
def _could_shrink(c: Circuit, program: Program | None, k: Cohort, watch: Watch) -> Lanes:
    """Where nodes that are open, but did not change, would stay for good if they once did."""
    for node in k.nodes:
        changed = load(watch.changed, node)
        idle = load(watch.was_open, node) & ~changed
        seed_trap(c, watch.trap, node, load(k.state, node) ^ idle, changed)
    widen(c, program, k, watch.trap)
    return _closed(c, k, watch)


@inlined
def _closed(c: Circuit, k: Cohort, watch: Watch) -> Lanes:
    """The lanes in which the trap now fixes a node that was open when the watch began."""
    lanes = every(False)
    for node in k.nodes:
        lanes |= load(watch.was_open, node) & ~is_open(c, watch.trap, node)
    return lanes


@inlined
def _add_up(watch: Watch, span: int) -> None:
    on, sums = watch.on, watch.sums
    for place in range(on.shape[1]):
        for lane in range(LANES):
            share = (on[0, place, lane] + on[1, place, lane]) / span
            drift = (on[1, place, lane] - on[0, place, lane]) / span
            sums[0, place, lane] += share
            sums[1, place, lane] += share * share
            sums[2, place, lane] += drift
            sums[3, place, lane] += drift * drift
