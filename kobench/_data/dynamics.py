"""The synchronous update of one state at a time, under thresholds or logical rules."""

from typing import NamedTuple

import numpy as np

from kobench._base.errors import InputError
from kobench._base.jit import jit
from kobench._data.arrays import Bools, Floats, Indices, Offsets, Signs, offsets_of
from kobench._data.graph import Graph
from kobench._data.probing import step_limit
from kobench._data.rules import Op, Rules


class Wiring(NamedTuple):
    """A network by target: the arcs into node t are `arcs[first[t]:first[t + 1]]`."""

    first: Offsets
    arcs: Indices
    sources: Indices
    thresholds: Floats
    logical: bool
    rule_offsets: Offsets
    code: Indices
    depth: int


def wire(graph: Graph, thresholds: Floats | None, rules: Rules | None) -> Wiring:
    offsets, code, depth = rules or Rules(np.zeros(0, np.int64), np.zeros(0, np.int32), 0)
    # Copies are all writeable, so that the kernels compile for one signature.
    return Wiring(
        offsets_of(np.bincount(graph.targets, minlength=graph.n)),
        np.argsort(graph.targets, kind="stable").astype(np.int32),
        graph.sources.copy(),
        np.zeros(graph.n) if thresholds is None else thresholds.copy(),
        rules is not None,
        offsets.copy(),
        code.copy(),
        depth,
    )


def step(wiring: Wiring, signs: Signs, state: Bools) -> Bools:
    return np.array(_walk(wiring, signs.copy(), state, 2)[1])


def settle(wiring: Wiring, signs: Signs, start: Bools) -> Bools | None:
    limit = step_limit(len(start) + len(signs) + len(wiring.code))
    length = _path_length(wiring, signs.copy(), start, limit)
    if length > limit:
        raise InputError(f"the dynamics met neither a fixed point nor a cycle in {limit:,} steps")
    return _walk(wiring, signs.copy(), start, length) if length else None


@jit
def responses(
    wiring: Wiring, signs: Signs, owners: Offsets, states: Bools, target: int, cut: Indices
) -> Bools:
    """The next value of `target` in each state, under its owner's signs, without `cut` sources."""
    live = np.ones(states.shape[1], np.bool_)
    for source in cut:
        live[source] = False
    scratch = _scratch(wiring)
    values = np.empty(len(states), np.bool_)
    for row in range(len(states)):
        values[row] = _respond(wiring, signs[owners[row]], states[row], target, live, scratch)
    return values


@jit
def _path_length(wiring: Wiring, signs: Signs, start: Bools, limit: int) -> int:
    """How many states lead to the fixed point, itself included; 0 for a cycle (Brent's method)."""
    state, following, mark = start.copy(), start.copy(), start.copy()
    live, scratch = np.ones(len(start), np.bool_), _scratch(wiring)
    for length in range(1, limit + 1):
        moved = off_mark = False
        for node in range(len(state)):
            following[node] = _respond(wiring, signs, state, node, live, scratch)
            moved |= following[node] != state[node]
            off_mark |= following[node] != mark[node]
        if not moved:
            return length
        if not off_mark:
            return 0
        state, following = following, state
        if length & (length - 1) == 0:
            mark = state.copy()
    return limit + 1


@jit
def _walk(wiring: Wiring, signs: Signs, start: Bools, length: int) -> Bools:
    path = np.empty((length, len(start)), np.bool_)
    live, scratch = np.ones(len(start), np.bool_), _scratch(wiring)
    for node in range(len(start)):
        path[0, node] = start[node]
    for row in range(1, length):
        for node in range(len(start)):
            path[row, node] = _respond(wiring, signs, path[row - 1], node, live, scratch)
    return path


@jit
def _scratch(wiring: Wiring) -> Bools:
    """Room for what a rule reads of each node, followed by its stack."""
    return np.zeros(len(wiring.thresholds) + wiring.depth, np.bool_)


@jit(_nrt=False, forceinline=True)
def _respond(
    wiring: Wiring, signs: Signs, state: Bools, target: int, live: Bools, scratch: Bools
) -> bool:
    arcs = wiring.arcs[wiring.first[target] : wiring.first[target + 1]]
    if not wiring.logical:
        total = 0
        for arc in arcs:
            total += signs[arc] * (state[wiring.sources[arc]] & live[wiring.sources[arc]])
        threshold = wiring.thresholds[target]
        return bool(state[target] if total == threshold else total > threshold)
    code = wiring.code[wiring.rule_offsets[target] : wiring.rule_offsets[target + 1]]
    if len(code) == 0:
        return bool(state[target])
    for arc in arcs:
        scratch[wiring.sources[arc]] = state[wiring.sources[arc]] & live[wiring.sources[arc]]
    value = _evaluate(code, scratch, scratch[len(state) :])
    for arc in arcs:
        scratch[wiring.sources[arc]] = False
    return value


@jit(_nrt=False)
def _evaluate(code: Indices, inputs: Bools, stack: Bools) -> bool:
    top = -1
    for token in code:
        if token > Op.NOT:
            top += 1
            stack[top] = inputs[token] if token >= 0 else token == Op.TRUE
        elif token == Op.NOT:
            stack[top] = not stack[top]
        else:
            top -= 1
            left, right = stack[top], stack[top + 1]
            either = left | right if token == Op.OR else left ^ right
            stack[top] = left & right if token == Op.AND else either
    return bool(stack[0])
