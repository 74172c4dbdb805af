"""A pool of 512 probes: starting them, and running them until they settle or cycle."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import inlined, kernel, pasted, signed
from kobench_builtin.functionality.kernel.circuit import (
    Circuit,
    copy_state,
    respond,
    set_biases,
)
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.vectors import (
    LANES,
    LaneRows,
    Lanes,
    count,
    every,
    lane_rows,
    load,
    lowest,
    noise,
    store,
    xorshift,
)

# A step of the regulators alone is cheap, so a run of them may take this many times the steps.
TRIAL_PATIENCE = 8
AGE_BITS = 24
LONG_ROUND = 16  # After so many steps, a round moves the marks itself.


class Pool(NamedTuple):
    start: LaneRows
    state: LaneRows
    following: LaneRows
    mark: LaneRows  # An earlier state: to come back to it is to have closed a cycle.
    saved: LaneRows
    age: LaneRows  # How many rounds each lane's probe has run, one bit in each row.
    seed: NDArray[np.uint64]
    drawn: NDArray[np.int64]  # How far the seed's sequence has been used.
    step_limit: int
    overran: NDArray[np.bool_]
    in_bulk: bool


def make_pool(n: int, step_limit: int, *, in_bulk: bool = False) -> Pool:
    """`in_bulk` draws signs by a quicker generator.

    A network's single probe decides whether it is kept, so the bits of that one must never change.
    """
    start, state, following, mark, saved = (lane_rows(n + 1) for _ in range(5))
    seed, drawn, overran = np.zeros(1, np.uint64), np.zeros(1, np.int64), np.zeros(1, np.bool_)
    return Pool(
        start,
        state,
        following,
        mark,
        saved,
        lane_rows(AGE_BITS),
        seed,
        drawn,
        step_limit,
        overran,
        in_bulk,
    )


@inlined
def coin_flips(pool: Pool) -> Lanes:
    pool.drawn[0] += 1
    return noise(pool.seed[0], pool.drawn[0])


@inlined
def blend(rows: LaneRows, row: Any, lanes: Lanes, value: Lanes) -> None:
    """Write `value` into the given lanes of a row, and keep the others."""
    store(rows, row, (value & lanes) | (load(rows, row) & ~lanes))


@kernel
def launch(c: Circuit, pool: Pool, lanes: Lanes, start: Any) -> None:
    """Begin a probe in each of `lanes`: draw the unknown signs, and a start unless given one."""
    stream = (coin_flips(pool), coin_flips(pool)) if pool.in_bulk else (lanes, lanes)
    for arc in range(c.first_in[c.n]):
        inhibits = every(c.sign[arc] < 0)
        if c.sign[arc] == 0:
            inhibits, stream = _next_flips(pool, stream)
        blend(c.inhibits, arc, lanes, inhibits)
    set_biases(c)
    for node in range(c.n):
        if len(start):
            on = every(start[node])
        else:
            on, stream = _next_flips(pool, stream)
        blend(pool.start, node, lanes, on)
        blend(pool.state, node, lanes, on)


@inlined
def _next_flips(pool: Pool, stream: tuple[Lanes, Lanes]) -> tuple[Lanes, tuple[Lanes, Lanes]]:
    if not pool.in_bulk:
        return coin_flips(pool), stream
    flips, following = xorshift(*stream)
    return flips, (stream[1], following)


@pasted
def grow_older(c: Circuit, pool: Pool, fresh: Lanes) -> None:
    """Begin a round. A lane's mark moves to its state when its age in rounds is a power of two.

    This is Brent's method with a clock for each lane, so a cycle is found even if it is longer than
    a round.
    """
    carry, some_bit, several_bits = every(True), every(False), every(False)
    for row in range(AGE_BITS):
        old = load(pool.age, row) & ~fresh
        bit, carry = old ^ carry, old & carry
        store(pool.age, row, bit)
        several_bits |= some_bit & bit
        some_bit |= bit
    for node in range(c.n):
        blend(pool.mark, node, ~several_bits, load(pool.state, node))


@kernel
def settle(
    c: Circuit,
    program: Program | None,
    pool: Pool,
    running: Lanes,
    stragglers: int,
    regulators_only: np.bool_,
) -> tuple[Lanes, Lanes]:
    """Update until at most `stragglers` lanes still run. Returns (at a fixed point, running).

    Cycles are found by Brent's method. A call with stragglers is one round of many, and starts from
    the marks that `grow_older` has set.
    """
    state, following, mark = pool.state, pool.following, pool.mark
    fixed, steps, next_mark = every(False), 0, LONG_ROUND if stragglers else 0
    while count(running) > stragglers:
        if steps == next_mark:
            copy_state(c, state, mark)
            next_mark = max(2 * steps, 1)
        moved = off_mark = every(False)
        for node in range(c.n):
            if regulators_only and c.first_out[node] == c.first_out[node + 1]:
                continue
            on = respond(c, program, node, state)
            store(following, node, on)
            moved |= on ^ load(state, node)
            off_mark |= on ^ load(mark, node)
        fixed |= running & ~moved
        running &= moved & off_mark
        state, following = following, state
        steps += 1
        if steps > pool.step_limit * (TRIAL_PATIENCE if regulators_only else 1):
            pool.overran[0] = True
            running = every(False)
    if steps & 1:
        copy_state(c, state, pool.state)
    return fixed, running


@pasted
def without_cycles(c: Circuit, program: Program | None, pool: Pool, running: Lanes) -> Lanes:
    """The lanes that will reach a fixed point. Their states stay as they are.

    The regulators alone decide that. In real networks most arcs lead to other nodes, and a few
    lanes take thousands of steps to close a cycle, so a trial run without those nodes pays.
    """
    copy_state(c, pool.state, pool.saved)
    settling, _ = settle(c, program, pool, running, signed(0), np.True_)
    copy_state(c, pool.saved, pool.state)
    return settling


@inlined
def not_all_off(c: Circuit, state: LaneRows) -> Lanes:
    lanes = every(False)
    for node in range(c.n):
        lanes |= load(state, node)
    return lanes


@inlined
def first_of(lanes: Lanes, how_many: int) -> Lanes:
    """The `how_many` lowest of `lanes`, or all of them if there are fewer."""
    below, step = 0, LANES
    while step:
        if below + step <= LANES and count(lanes & lowest(below + step)) <= how_many:
            below += step
        step //= 2
    return lanes & lowest(below)
