"""The long run under asynchronous update, and whether it has settled.

A *sweep* is as many updates as there are nodes. In a model with rates it is a stretch of time. A
run first settles for a span of sweeps, and is then watched for two more half-spans. A mutant has
not settled if

- in any run its trap shrank while it was watched, or has a smaller trap inside that is still to
  be entered, unless the phenotype was beyond change anyway; or
- over all runs, a phenotype node drifts from the first half-span to the second.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import compiled, inlined, kernel
from kobench_builtin.draws import random_bits
from kobench_builtin.functionality.kernel.circuit import Circuit, Numbers
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.neighbours import Floats
from kobench_builtin.phenotypes.clocks import MOST_RINGS, RINGS, Clocks, advance, wind_up
from kobench_builtin.phenotypes.cohort import Cohort, Model, begin_run, hold, restart
from kobench_builtin.phenotypes.counters import bits_for, bump, reset, unpack
from kobench_builtin.phenotypes.gates import Gates, negate_nodes, put, rule_value
from kobench_builtin.phenotypes.sums import Sums, add_run, at_rest, read_phenotype, set_share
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

DRIFT = 4.5  # Standard errors.


class Spans(NamedTuple):
    """How long a run lasts, in sweeps."""

    span: int
    rest: int  # Once the phenotype is beyond change, the other nodes get this long to come to rest.
    may_give_up: bool  # When no lane has settled, since a longer span is to follow.


class Watch(NamedTuple):
    trap: Trap
    outputs: Numbers  # The nodes that a read-out depends on.
    order: Numbers  # The nodes that the sweep in hand updates.
    was_open: LaneRows  # By node: in the trap that the run had when the watch began.
    changed: LaneRows  # By node: since then.
    unsettled: LaneRows  # One row, over all runs.
    on: NDArray[np.int64]  # Half-spans × phenotype nodes × lanes: the sweeps of this run.
    drifts: Floats  # Their sums over all runs, and those of their squares.
    updates: NDArray[np.int64]  # One value: how many there were in all runs.


def make_watch(model: Model, outputs: Numbers) -> Watch:
    n, shape = model.circuit.n, (2, len(model.cohort.phenotype), LANES)
    return Watch(
        make_trap(model.circuit),
        outputs,
        model.cohort.nodes.copy(),
        *(lane_rows(n), lane_rows(n), lane_rows(1)),
        np.zeros(shape, np.int64),
        np.zeros(shape),
        np.zeros(1, np.int64),
    )


def settled_lanes(watch: Watch) -> NDArray[np.bool_]:
    drifting = (watch.drifts[0] ** 2 > DRIFT**2 * watch.drifts[1]).any(axis=0)
    return np.asarray(~(as_flags(watch.unsettled)[0] | drifting))


@compiled
def run_all(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    gates: Gates | None,
    clocks: Clocks | None,
    watch: Watch,
    sums: Sums,
    starts: Any,
    seed: np.uint64,
    spans: Spans,
) -> None:
    """Stops at once if a run has more rings than its clocks allow."""
    span = spans.span
    for run in range(len(starts)):
        if spans.may_give_up and not some(~load(watch.unsettled, 0)):
            return
        own = random_bits(seed, run)
        begin_run(c, k, starts[run], own)
        follow_signs(c, watch.trap)
        restart(k)
        negate_nodes(c, k.state)
        if clocks is not None:
            wind_up(c, gates, k, clocks, own)
        undecided, done = _settle(c, program, k, gates, clocks, watch, own, span)
        if some(undecided):
            for half in range(2):
                _count(c, k, gates, clocks, watch, own, span, half)
            _add_up(watch, sums, span)
            transient = _shrank(c, program, k, watch) | _could_shrink(c, program, k, watch)
            store(watch.unsettled, 0, load(watch.unsettled, 0) | undecided & transient)
        else:
            read_phenotype(k, sums)
            for sweep in range(done, spans.rest):
                moved = _sweep(c, k, gates, clocks, watch, own, sweep)
                if not moved and not some(~at_rest(c, program, k)):
                    break
        set_share(k, sums, len(k.phenotype), at_rest(c, program, k))
        add_run(sums)
        if clocks is not None:
            watch.updates[0] += clocks.counts[RINGS]
            if clocks.counts[RINGS] == clocks.counts[MOST_RINGS]:
                return


@inlined
def _sweep(
    c: Circuit,
    k: Cohort,
    gates: Gates | None,
    clocks: Clocks | None,
    watch: Watch,
    seed: np.uint64,
    sweep: int,
) -> bool:
    """Returns whether anything moved. The order depends on the seed and the sweep alone."""
    if clocks is not None:
        return advance(c, gates, k, clocks, watch.changed, seed, sweep + 1.0)
    size, moved = len(k.nodes), every(False)
    for step in range(size):
        bits = random_bits(seed, sweep * size + step) >> np.uint64(32)
        watch.order[step] = k.nodes[bits * np.uint64(size) >> np.uint64(32)]
    for node in watch.order:
        value = hold(k, node, rule_value(c, gates, node, k.state))
        flipped = value ^ load(k.state, node)
        put(k.state, node, value)
        store(watch.changed, node, load(watch.changed, node) | flipped)
        moved |= flipped
    watch.updates[0] += size
    return bool(some(moved))


@inlined
def _settle(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    gates: Gates | None,
    clocks: Clocks | None,
    watch: Watch,
    seed: np.uint64,
    span: int,
) -> tuple[Lanes, int]:
    """Run the first span, unless every lane's phenotype is beyond change sooner.

    Begins the watch. Returns the lanes whose phenotype can change, and the number of sweeps.
    """
    undecided, due, done = every(True), 0, 0
    while done < span and some(undecided):
        still = not _sweep(c, k, gates, clocks, watch, seed, done)
        if done == span - 1 or (still and done >= due):
            undecided, due = _undecided(c, program, k, watch), done + done // 4
        done += 1
    for node in k.nodes:
        store(watch.was_open, node, is_open(c, watch.trap, node))
        store(watch.changed, node, every(False))
    return undecided, done


@kernel
def _undecided(c: Circuit, program: Program | None, k: Cohort, watch: Watch) -> Lanes:
    """Find the least trap around the state. Returns the lanes where it leaves an output open."""
    for node in k.nodes:
        seed_trap(c, watch.trap, node, load(k.state, node), every(False))
    widen(c, program, k, watch.trap)
    undecided = every(False)
    for node in watch.outputs:
        undecided |= is_open(c, watch.trap, node)
    return undecided


@inlined
def _count(
    c: Circuit,
    k: Cohort,
    gates: Gates | None,
    clocks: Clocks | None,
    watch: Watch,
    seed: np.uint64,
    span: int,
    half: int,
) -> None:
    """Count the sweeps of one half-span after which each phenotype node is on."""
    first, sweeps, bits = span + half * (span // 2), span // 2, bits_for(span // 2)
    for place in range(len(k.phenotype)):
        reset(k.counters, place, bits, every(False))
    for sweep in range(first, first + sweeps):
        _sweep(c, k, gates, clocks, watch, seed, sweep)
        for place in range(len(k.phenotype)):
            bump(k.counters, place, bits, load(k.state, k.phenotype[place]))
    for place in range(len(k.phenotype)):
        unpack(k.counters, place, bits, watch.on[half, place])


@inlined
def _shrank(c: Circuit, program: Program | None, k: Cohort, watch: Watch) -> Lanes:
    _undecided(c, program, k, watch)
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
def _add_up(watch: Watch, sums: Sums, span: int) -> None:
    on, drifts = watch.on, watch.drifts
    for place in range(on.shape[1]):
        for lane in range(LANES):
            sums.shares[place, lane] = (on[0, place, lane] + on[1, place, lane]) / span
            drift = (on[1, place, lane] - on[0, place, lane]) / span
            drifts[0, place, lane] += drift
            drifts[1, place, lane] += drift * drift
