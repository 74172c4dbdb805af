"""The influence D(i, u) of one node on another, applied to 32 vectors at once and never stored.

D(u, u) is 1, and else D(i, u) is Σ D(t, u) / k(t) over the targets t of i, after 15 rounds. So it
sums the walks from i that end when they first meet u. With P(i, t) = 1 / k(t) for an arc,

    D = Σ Pᵐ · diag(away[15 − m]),   m = 0 … 15,

where away[j](u), the weight that has not come back to u in j steps, follows from D(u, u) = 1.
"""

from typing import Any, NamedTuple

import numpy as np

from kobench_builtin.compiling import compiled, inlined, kernel, signed
from kobench_builtin.neighbours import Floats, Neighbours
from kobench_builtin.vectors import WIDTH, RealRows, load, real_rows, reals, store

ROUNDS = 15


class Walk(NamedTuple):
    """A batch of graphs without self-loops, and 1 / k for each of its nodes."""

    out: Neighbours
    back: Neighbours
    step: Floats


class Room(NamedTuple):
    """What one graph needs. A column of the rows belongs to the node that `chosen` names."""

    away: Floats
    chosen: Any
    front: RealRows
    spare: RealRows
    reached: RealRows
    met: RealRows


def make_room(n: int) -> Room:
    return Room(np.zeros((ROUNDS + 1, n)), np.zeros(n, np.int64), *map(real_rows, [n] * 4))


@compiled
def meet(walk: Walk, weights: Floats, pairs: Neighbours, room: Room, sums: Floats) -> None:
    """For each pair, Σ D(i, u) · D(j, v) · weight(t) over all t and their regulators u ≠ v."""
    n = weights.shape[1]
    for g in range(len(sums)):
        if not weights[g].any():
            continue
        _find_away(walk, g * n, room)
        rows = 0
        for node in range(n):
            room.chosen[rows] = node
            rows += _has(pairs, node) and _has(walk.out, g * n + node)
        for first in range(0, rows, WIDTH):
            nodes = room.chosen[first : min(first + WIDTH, rows)]
            _reach(walk, g * n, nodes, room)
            _cross(walk, g * n, weights[g], room)
            _trace_back(walk, g * n, room)
            for column, node in enumerate(nodes):
                for pair in range(pairs.first[node], pairs.first[node + 1]):
                    sums[g, pair] = room.reached[pairs.nodes[pair], column]


@inlined
def _has(lists: Neighbours, node: Any) -> bool:
    return bool(lists.first[node + 1] > lists.first[node])


@kernel
def _find_away(walk: Walk, base: int, room: Room) -> None:
    away, rows = room.away, 0
    away[:] = 1
    for node in range(away.shape[1]):
        room.chosen[rows] = node
        rows += _has(walk.out, base + node) and _has(walk.back, base + node)
    for first in range(0, rows, WIDTH):
        nodes = room.chosen[first : min(first + WIDTH, rows)]
        front, spare = room.front, room.spare
        _start(front, nodes)
        for steps in range(1, ROUNDS + 1):
            _forward(walk, base, front, spare)
            front, spare = spare, front
            for column, node in enumerate(nodes):
                away[steps, node] = front[node, column]  # For now, what is back.
        for node in nodes:
            _invert(away[:, node], room.spare[0])


@inlined
def _invert(series: Floats, back: Floats) -> None:
    """From what is back after m steps to what is away: Σ back[m] · away[j − m] = 1 for each j."""
    for j in range(1, ROUNDS + 1):
        back[j], rest = series[j], 1.0
        for m in range(1, j + 1):
            rest -= back[m] * series[j - m]
        series[j] = max(rest, 0.0)


@kernel
def _reach(walk: Walk, base: int, nodes: Any, room: Room) -> None:
    """reached[u] = D(node, u)."""
    front, spare = room.front, room.spare
    _start(front, nodes)
    room.reached[:] = 0
    for steps in range(ROUNDS + 1):
        for u in range(len(front)):
            gained = load(front, u) * reals(room.away[ROUNDS - steps, u])
            store(room.reached, u, load(room.reached, u) + gained)
        if steps < ROUNDS:
            _forward(walk, base, front, spare)
            front, spare = spare, front


@kernel
def _cross(walk: Walk, base: int, weights: Floats, room: Room) -> None:
    """met[v] = Σ weight(t) · reached[u], over v's targets t and their other regulators u.

    Summing those before v and those after it spares a subtraction, which would cancel.
    """
    room.met[:] = 0
    for t in range(len(weights)):
        first, end = signed(walk.back.first[base + t]), signed(walk.back.first[base + t + 1])
        for arcs in (range(first, end, 1), range(end - 1, first - 1, -1)):
            others = reals(0.0)
            for arc in arcs:
                v = walk.back.nodes[arc] - base
                store(room.met, v, load(room.met, v) + others * reals(weights[t]))
                others += load(room.reached, v)


@kernel
def _trace_back(walk: Walk, base: int, room: Room) -> None:
    """reached = D · met, by Horner's rule."""
    total, spare = room.front, room.spare
    total[:] = 0
    for j in range(ROUNDS + 1):
        for node in range(len(total)):
            own = load(room.met, node) * reals(room.away[j, node])
            for t in walk.out.nodes[walk.out.first[base + node] : walk.out.first[base + node + 1]]:
                own += load(total, t - base) * reals(walk.step[t])
            store(room.reached if j == ROUNDS else spare, node, own)
        total, spare = spare, total


@inlined
def _start(rows: RealRows, nodes: Any) -> None:
    rows[:] = 0
    for column, node in enumerate(nodes):
        rows[node, column] = 1


@kernel
def _forward(walk: Walk, base: int, front: RealRows, into: RealRows) -> None:
    for t in range(len(front)):
        total = reals(0.0)
        for u in walk.back.nodes[walk.back.first[base + t] : walk.back.first[base + t + 1]]:
            total += load(front, u - base)
        store(into, t, total * reals(walk.step[base + t]))
