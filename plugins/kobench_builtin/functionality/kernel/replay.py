"""Knock-outs by their definition: delete the arcs, and see whether the function still holds.

This serves where the slack rule does not: logical rules, trajectories, stability, and pairs that
rescue each other. Each question is still put to 512 probes at once.
"""

import enum
from typing import Any, NamedTuple

import numpy as np

from kobench_builtin.compiling import inlined, kernel, signed
from kobench_builtin.functionality.kernel.circuit import (
    Circuit,
    copy_state,
    respond,
)
from kobench_builtin.functionality.kernel.pool import Pool, settle
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.functionality.kernel.slack import Verdicts
from kobench_builtin.vectors import LaneRows, Lanes, count, every, load, some, store

NOTHING = -1


class Keep(enum.IntEnum):
    """What a damaged network has to keep."""

    FIXED_POINT = 0
    STABILITY = 1
    TRAJECTORY = 2


class Replay(NamedTuple):
    keep: int
    start: LaneRows
    fixed: LaneRows
    spare: Pool  # For runs that must not disturb the probes under way.


class Damage(NamedTuple):
    """Knock out up to two nodes, or delete the one arc of `one` that `by_source[only]` names."""

    one: int
    other: int
    only: int


@kernel
def judge_singles(
    c: Circuit,
    program: Program | None,
    replay: Replay,
    lanes: Lanes,
    verdicts: Verdicts,
    counts: Any,
) -> None:
    """Find where each node is viable, and count the lethal arcs."""
    for node in range(c.n):
        viable = _survivors(c, program, replay, lanes, Damage(node, NOTHING, NOTHING))
        store(verdicts.viable, node, viable)
        if len(counts.lethal_arc):
            for only in range(signed(c.first_out[node]), signed(c.first_out[node + 1])):
                viable = _survivors(c, program, replay, lanes, Damage(node, NOTHING, only))
                counts.lethal_arc[c.by_source[only]] += count(lanes & ~viable)


@kernel
def judge_pairs(
    c: Circuit,
    program: Program | None,
    replay: Replay,
    lanes: Lanes,
    verdicts: Verdicts,
    pairs: Any,
    counts: Any,
    find_lethal: bool,
) -> None:
    """Count the pairs that rescue each other and, if `find_lethal`, the synthetically lethal."""
    find_rescue = len(counts.suppressed) > 0
    for node in range(c.n):
        _mark_linked(c, verdicts.partner, node, every(True))
        for pair in range(pairs.first[node], pairs.first[node + 1]):
            other = signed(pairs.second[pair])
            if replay.keep != Keep.STABILITY and not some(load(verdicts.partner, other)):
                continue
            one, two = load(verdicts.viable, node), load(verdicts.viable, other)
            asked = (one & two & every(find_lethal)) | (lanes & ~(one & two) & every(find_rescue))
            viable = _survivors(c, program, replay, asked, Damage(node, other, NOTHING))
            if find_lethal:
                counts.synthetic_lethal[pair] += count(one & two & ~viable)
            if find_rescue:
                counts.synthetic_viable[pair] += count(viable & ~one & ~two)
                counts.suppressed[pair] += count(viable & (one ^ two))
        _mark_linked(c, verdicts.partner, node, every(False))


@inlined
def stable(c: Circuit, program: Program | None, replay: Replay, lanes: Lanes) -> Lanes:
    """The lanes in which the intact network returns to its fixed point after any one flip."""
    return _recovers(c, program, replay, lanes, Damage(NOTHING, NOTHING, NOTHING))


@kernel
def _survivors(
    c: Circuit, program: Program | None, replay: Replay, lanes: Lanes, damage: Damage
) -> Lanes:
    if replay.keep == Keep.TRAJECTORY:
        return _retraces(c, program, replay, lanes, damage)
    lanes = _leads_to(c, program, lanes, damage, replay.fixed, replay.fixed)
    if replay.keep == Keep.STABILITY:
        return _recovers(c, program, replay, lanes, damage)
    return lanes


@kernel
def _leads_to(
    c: Circuit,
    program: Program | None,
    lanes: Lanes,
    damage: Damage,
    state: LaneRows,
    successor: LaneRows,
) -> Lanes:
    """The lanes in which `state` keeps its successor. Only targets of deleted arcs can differ."""
    if not some(lanes):
        return lanes
    _set_deleted(c, damage, True)
    for node in (damage.one, damage.other):
        for position in range(*_arcs_of(c, node, damage)):
            target = signed(c.target[c.by_source[position]])
            if program is None or not _knocked_out(damage, target):
                lanes &= ~(respond(c, program, target, state) ^ load(successor, target))
    _set_deleted(c, damage, False)
    return lanes


@kernel
def _retraces(
    c: Circuit, program: Program | None, replay: Replay, lanes: Lanes, damage: Damage
) -> Lanes:
    """The lanes in which every state from the start to the fixed point keeps its successor."""
    state, following = replay.spare.state, replay.spare.following
    copy_state(c, replay.start, state)
    moved = lanes
    while some(moved & lanes):
        moved = every(False)
        for node in range(c.n):
            store(following, node, respond(c, program, node, state))
            moved |= load(following, node) ^ load(state, node)
        lanes = _leads_to(c, program, lanes, damage, state, following)
        state, following = following, state
    return lanes


@kernel
def _recovers(
    c: Circuit, program: Program | None, replay: Replay, lanes: Lanes, damage: Damage
) -> Lanes:
    """The lanes that return to the fixed point after a flip of any node not knocked out."""
    state = replay.spare.state
    _set_deleted(c, damage, True)
    for flipped in range(c.n):
        if some(lanes) and not _knocked_out(damage, flipped):
            copy_state(c, replay.fixed, state)
            store(state, flipped, ~load(state, flipped))
            lanes, _ = settle(c, program, replay.spare, lanes, signed(0), np.False_)
            for node in range(c.n):
                if program is None or not _knocked_out(damage, node):
                    lanes &= ~(load(state, node) ^ load(replay.fixed, node))
    _set_deleted(c, damage, False)
    return lanes


@inlined
def _knocked_out(damage: Damage, node: Any) -> bool:
    return damage.only == NOTHING and node in (damage.one, damage.other)


@inlined
def _arcs_of(c: Circuit, node: int, damage: Damage) -> tuple[Any, Any]:
    """The range of `by_source` that `damage` deletes at `node`."""
    if node == NOTHING:
        return 0, 0
    if damage.only != NOTHING:
        return damage.only, damage.only + 1
    return signed(c.first_out[node]), signed(c.first_out[node + 1])


@inlined
def _set_deleted(c: Circuit, damage: Damage, deleted: bool) -> None:
    for node in (damage.one, damage.other):
        for position in range(*_arcs_of(c, node, damage)):
            c.source[c.by_source[position]] = c.n if deleted else node


@inlined
def _mark_linked(c: Circuit, marks: LaneRows, node: int, value: Lanes) -> None:
    """Mark the nodes that share a target or an arc with `node`. No other can interact with it."""
    for arc in range(c.first_in[node], c.first_in[node + 1]):
        store(marks, c.source[arc], value)
    for position in range(c.first_out[node], c.first_out[node + 1]):
        target = c.target[c.by_source[position]]
        store(marks, target, value)
        for arc in range(c.first_in[target], c.first_in[target + 1]):
            store(marks, c.source[arc], value)
