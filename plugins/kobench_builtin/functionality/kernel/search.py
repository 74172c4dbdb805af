"""An exactly uniform draw from a network's fixed points, all-off excepted.

Guessing comes first: a uniform state that happens to be fixed is a uniform fixed point, and 512
probes guess at once. Probes that guess in vain have few fixed points, so these are enumerated by a
pruned search. Both ways are exact, so it does not matter which one answers.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import inlined, kernel, signed
from kobench_builtin.draws import random_bits, uniform
from kobench_builtin.functionality.kernel.circuit import Circuit, respond
from kobench_builtin.functionality.kernel.pool import Pool, blend, coin_flips, first_of, not_all_off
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
    some,
    store,
)

MAX_NODES = 30
SPREAD = 9  # The lanes of a search hold all 2**9 values of the first nine nodes.


class Search(NamedTuple):
    """Nodes get values in `order`; `checks[due[k]:due[k + 1]]` are tested after step k."""

    circuit: Circuit  # Shares the wiring, but holds one probe's signs in all lanes.
    order: NDArray[np.int64]
    checks: NDArray[np.int64]
    due: NDArray[np.int64]
    alive: LaneRows
    patterns: LaneRows


def make_search(c: Circuit) -> Search:
    own = c._replace(inhibits=lane_rows(len(c.inhibits)), bias=lane_rows(len(c.bias)))
    bits = np.arange(LANES) >> np.arange(SPREAD)[:, None] & 1
    patterns = lane_rows(SPREAD)
    patterns[:] = np.packbits(bits, axis=1, bitorder="little").view("<u8")
    order, checks, due = (np.zeros(c.n + 1, np.int64) for _ in range(3))
    return Search(own, order, checks, due, lane_rows(c.n + 1), patterns)


@kernel
def plan_search(c: Circuit, search: Search) -> None:
    """Order the nodes so that tests come early: always complete the node that lacks the least."""
    valued = tested = steps = tests = 0
    while tests < c.n:
        best, least = 0, c.n + 1
        for node in range(c.n):
            lacking = _bits(_needs(c, node) & ~valued)
            if not tested >> node & 1 and lacking < least:
                best, least = node, lacking
        for node in range(c.n):
            if (_needs(c, best) & ~valued) >> node & 1:
                search.order[steps], search.due[steps] = node, tests
                steps += 1
        valued |= _needs(c, best)
        tested |= 1 << best
        search.checks[tests] = best
        tests += 1
    search.due[c.n] = c.n


@inlined
def _needs(c: Circuit, node: Any) -> Any:
    nodes = 1 << node
    for arc in range(c.first_in[node], c.first_in[node + 1]):
        nodes |= 1 << signed(c.source[arc])
    return nodes


@inlined
def _bits(nodes: int) -> int:
    total = 0
    while nodes:
        nodes &= nodes - 1
        total += 1
    return total


@kernel
def draw_fixed_points(
    c: Circuit, program: Program | None, pool: Pool, search: Search, lanes: Lanes
) -> Lanes:
    """Put a uniform fixed point in the state of each lane. Returns the lanes that have one."""
    waiting, guesses = lanes, 0
    worth = 1 << max(0, 3 * c.n // 5 - 6)  # Roughly, the guesses that cost as much as one search.
    while guesses < count(waiting) * worth:
        waiting &= ~_guess(c, program, pool, waiting)
        guesses += 1
    while some(waiting):
        lane = first_of(waiting, 1)
        waiting &= ~lane
        if not _search(c, program, pool, search, lane):
            lanes &= ~lane
    return lanes


@inlined
def _guess(c: Circuit, program: Program | None, pool: Pool, lanes: Lanes) -> Lanes:
    for node in range(c.n):
        blend(pool.state, node, lanes, coin_flips(pool))
    for node in range(c.n):
        lanes &= ~(respond(c, program, node, pool.state) ^ load(pool.state, node))
        if not some(lanes):
            return lanes
    return lanes & not_all_off(c, pool.state)


@kernel
def _search(c: Circuit, program: Program | None, pool: Pool, search: Search, lane: Lanes) -> bool:
    """Visit every fixed point of one lane's network, depth first, and keep one of them."""
    one, state, alive = search.circuit, pool.following, search.alive
    _spread(c.inhibits, c.first_in[c.n], lane, one.inhibits)
    _spread(c.bias, c.first_plane[c.n], lane, one.bias)
    spread = min(SPREAD, c.n)
    for step in range(c.n):
        store(
            state,
            search.order[step],
            load(search.patterns, step) if step < spread else every(False),
        )
    store(alive, spread - 1, lowest(1 << spread))
    step, first_check, seen = spread - 1, 0, 0
    while step >= spread - 1:
        lanes = load(alive, step)
        for check in range(first_check, search.due[step + 1]):
            node = search.checks[check]
            lanes &= ~(respond(one, program, node, state) ^ load(state, node))
            if not some(lanes):
                break
        if some(lanes) and step < c.n - 1:
            step += 1
            store(alive, step, lanes)
        else:
            if some(lanes):
                seen = _consider(c, pool, lanes & not_all_off(c, state), seen, lane)
            step = _backtrack(search, state, step, spread)
        first_check = search.due[step]
    return seen > 0


@inlined
def _backtrack(search: Search, state: LaneRows, step: int, spread: int) -> int:
    """Move to the next branch: turn on the deepest node that is off, and turn off those below."""
    while step >= spread:
        flipped = ~load(state, search.order[step])
        store(state, search.order[step], flipped)
        if some(flipped):
            return step
        step -= 1
    return spread - 2


@inlined
def _consider(c: Circuit, pool: Pool, found: Lanes, seen: int, lane: Lanes) -> int:
    """Reservoir sampling: each fixed point seen so far is equally likely to be the one kept."""
    seen += signed(count(found))
    pool.drawn[0] += 1
    place = int(uniform(random_bits(~pool.seed[0], pool.drawn[0])) * seen)
    if place < count(found):
        chosen = first_of(found, place + 1) & ~first_of(found, place)
        for node in range(c.n):
            blend(pool.state, node, lane, every(some(chosen & load(pool.following, node))))
    return seen


@inlined
def _spread(rows: LaneRows, used: Any, lane: Lanes, into: LaneRows) -> None:
    for row in range(used):
        store(into, row, every(some(load(rows, row) & lane)))
