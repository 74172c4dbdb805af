"""All knock-outs of 512 fixed points in one pass over the arcs, by the slack rule.

An arc *supports* its target if its source is active and its sign agrees with the target's state.
Deleting it is lethal exactly if the target has slack 0. Two viable nodes are lethal together
exactly if both support one target of slack 1.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import inlined, kernel, pasted
from kobench_builtin.functionality.kernel.circuit import Circuit, margin
from kobench_builtin.vectors import LaneRows, Lanes, count, every, lane_rows, load, store


class Verdicts(NamedTuple):
    """Where a judge keeps what it has found out about the lanes in hand."""

    viable: LaneRows  # By node.
    tight: LaneRows  # By arc: it supports a target of slack 1.
    partner: LaneRows  # By node, against the one node in hand. All off in between.
    last_met: NDArray[np.uint32]  # By node: the last in hand that it shares a target with.


def make_verdicts(n: int, arcs: int) -> Verdicts:
    return Verdicts(lane_rows(n), lane_rows(arcs), lane_rows(n), np.zeros(n, np.uint32))


@kernel
def judge_by_slack(
    c: Circuit, state: LaneRows, lanes: Lanes, verdicts: Verdicts, pairs: Any, counts: Any
) -> None:
    """Add the fixed points in `lanes` to the counts of lethal nodes, arcs and pairs."""
    viable = verdicts.viable
    for node in range(c.n):
        store(viable, node, lanes)
    for target in range(c.n):
        on, slack_0, slack_1 = margin(c, target, state)
        for arc in range(c.first_in[target], c.first_in[target + 1]):
            source = c.source[arc]
            supports = load(state, source) & (on ^ load(c.inhibits, arc))
            store(viable, source, load(viable, source) & ~(supports & slack_0))
            store(verdicts.tight, arc, supports & slack_1)
            if len(counts.lethal_arc):
                counts.lethal_arc[arc] += count(lanes & supports & slack_0)
    if len(counts.synthetic_lethal):
        _count_synthetic_lethal(c, verdicts, pairs, counts.synthetic_lethal)


@pasted
def _count_synthetic_lethal(c: Circuit, verdicts: Verdicts, pairs: Any, totals: Any) -> None:
    viable, partner = verdicts.viable, verdicts.partner
    for node in range(c.n):
        _mark_partners(c, verdicts, node, load(viable, node), np.True_)
        for pair in range(pairs.first[node], pairs.first[node + 1]):
            other = pairs.second[pair]
            if verdicts.last_met[other] == node:
                totals[pair] += count(load(partner, other) & load(viable, other))
                store(partner, other, every(False))
        if not pairs.complete:
            _mark_partners(c, verdicts, node, every(False), np.False_)


@inlined
def _mark_partners(c: Circuit, verdicts: Verdicts, node: int, lanes: Lanes, keep: np.bool_) -> None:
    """For each higher node, note where it and `node` support one target of slack 1."""
    partner, tight = verdicts.partner, verdicts.tight
    for position in range(c.first_out[node], c.first_out[node + 1]):
        arc = c.by_source[position]
        shared = lanes & load(tight, arc)
        for later in range(arc + 1, c.first_in[c.target[arc] + 1]):
            other = c.source[later]
            verdicts.last_met[other] = node
            store(
                partner, other, (load(partner, other) & every(keep)) | (shared & load(tight, later))
            )
