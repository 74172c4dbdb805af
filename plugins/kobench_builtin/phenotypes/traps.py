"""Which nodes can never change again, whatever the order of updates.

A *trap* gives each node a value that it keeps for good, or leaves it open. The least trap around a
state is found by opening each node whose rule could disagree with it, until no more open. All
states of an attractor have the same one, so a run whose trap shrinks had not reached its attractor.
"""

from typing import Any, NamedTuple

import numpy as np

from kobench_builtin.compiling import inlined, kernel
from kobench_builtin.functionality.kernel.circuit import Circuit, margin
from kobench_builtin.functionality.kernel.program import KEEPS_ITS_VALUE, Program
from kobench_builtin.phenotypes.cohort import Cohort
from kobench_builtin.vectors import LaneRows, Lanes, every, lane_rows, load, some, store


class Trap(NamedTuple):
    """`bounds` is two states end to end: each node's least value, and then its greatest."""

    bounds: LaneRows
    least: Circuit  # Under thresholds: it reads the bounds that give each node its least sum.
    most: Circuit


def make_trap(c: Circuit) -> Trap:
    least, most = (c._replace(source=c.source.copy()) for _ in range(2))
    return Trap(lane_rows(2 * (c.n + 1)), least, most)


@inlined
def follow_signs(c: Circuit, trap: Trap) -> None:
    """Bring the trap's circuits in line with signs that all lanes share."""
    for arc in range(len(c.source)):
        inhibits = some(load(c.inhibits, arc))
        trap.least.source[arc] = c.source[arc] + (c.n + 1) * inhibits
        trap.most.source[arc] = c.source[arc] + (c.n + 1) * (not inhibits)


@inlined
def is_open(c: Circuit, trap: Trap, node: Any) -> Lanes:
    return load(trap.bounds, node) ^ load(trap.bounds, c.n + 1 + np.int64(node))


@inlined
def seed_trap(c: Circuit, trap: Trap, node: Any, value: Lanes, opened: Lanes) -> None:
    store(trap.bounds, node, value & ~opened)
    store(trap.bounds, c.n + 1 + np.int64(node), value | opened)


@kernel
def widen(c: Circuit, program: Program | None, k: Cohort, trap: Trap) -> None:
    """Open nodes until the bounds are a trap."""
    opened = every(True)
    while some(opened):
        opened = every(False)
        for node in k.nodes:
            value, was_open = load(trap.bounds, node), is_open(c, trap, node)
            can_be_on, can_be_off = _range(c, program, trap, np.int64(node))
            opens = (value & can_be_off | ~value & can_be_on) & load(k.free, node) & ~was_open
            seed_trap(c, trap, node, value, was_open | opens)
            opened |= opens


@inlined
def _range(c: Circuit, program: Program | None, trap: Trap, node: Any) -> tuple[Lanes, Lanes]:
    """The lanes in which the rule of a node that is not open may give 1, and may give 0."""
    bounds = trap.bounds
    if program is None:
        return margin(trap.most, node, bounds)[0], ~margin(trap.least, node, bounds)[0]
    if program.output[node] == KEEPS_ITS_VALUE:
        return every(False), every(False)
    may, row = c.scratch, 0  # By operand: the lanes in which it may be on.
    store(may, 0, every(False))
    store(may, 1, every(True))
    for arc in range(c.first_in[node], c.first_in[node + 1]):
        row += 2
        store(may, row, load(bounds, c.n + 1 + np.int64(c.source[arc])))
        store(may, row + 1, ~load(bounds, c.source[arc]))
    for gate in range(program.first_gate[node], program.first_gate[node + 1]):
        row += 2
        one, other = np.int64(program.gates[gate, 0]), np.int64(program.gates[gate, 1])
        store(may, row, load(may, one) & load(may, other))
        store(may, row + 1, load(may, one ^ 1) | load(may, other ^ 1))
    return load(may, program.output[node]), load(may, program.output[node] ^ 1)
