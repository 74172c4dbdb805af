"""One probe of each of many threshold networks, where 511 of 512 lanes would idle.

This gives generated networks their realised truth, and is the whole cost of a sweep. Input sums
are kept up to date as nodes flip, so a step costs only the arcs of the nodes that changed.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, inlined, pasted, signed
from kobench_builtin.draws import fair_sign, random_bits

Numbers = NDArray[np.int32]


class Work(NamedTuple):
    first_out: Numbers
    sign: Numbers
    state: Numbers
    mark: Numbers
    total: Numbers  # Each node's input sum.
    flipping: Numbers
    push: Numbers  # By target: how much of its slack the node in hand takes away.
    lethal_for: Numbers  # By node: how many targets flip without it.


def probe_once(networks: kobench.NetworkBatch, probing: kobench.Probing) -> kobench.Tally:
    """The `fixed-point` kernel for `probing.once`, thresholds of 0 and no given start."""
    graphs = networks.graphs
    arcs = int(np.diff(graphs.offsets).max())
    work = Work(*(np.zeros(max(graphs.n + 1, arcs), np.int32) for _ in Work._fields))
    tally = probing.blank_tally(graphs)
    batch = (graphs.offsets, graphs.sources, graphs.targets, networks.signs.copy())
    step_limit = probing.limits(graphs.n + arcs)[2]
    _probe_each(
        graphs.n, batch, probing.seeds.copy(), probing.pairs.copy(), step_limit, work, tally
    )
    return tally


@compiled
def _probe_each(
    n: int,
    batch: tuple[Any, ...],
    seeds: NDArray[np.uint64],
    pairs: Numbers,
    step_limit: int,
    w: Work,
    tally: kobench.Tally,
) -> None:
    offsets, all_sources, all_targets, all_signs = batch
    for g in range(len(seeds)):
        first, end = offsets[g], offsets[g + 1]
        targets = all_targets[first:end]
        _start(n, all_sources[first:end], targets, all_signs[first:end], seeds[g], w)
        steps = _settle(n, targets, step_limit, w)
        if steps > step_limit:
            tally.unsettled[g] = 1
            return
        some_are_on = 0
        for node in range(n):
            some_are_on |= w.state[node]
        tally.accepted[g] = steps > 0 and some_are_on
        if tally.accepted[g] and tally.lethal.size:
            _judge_singles(n, targets, w, tally.lethal[g], tally.lethal_arc[first:end])
            if tally.synthetic_lethal.size or tally.both_viable.size or tally.suppressed.size:
                _judge_pairs(targets, pairs, w, tally, g)


@pasted
def _start(n: int, sources: Numbers, targets: Numbers, signs: Any, seed: Any, w: Work) -> None:
    for node in range(n):
        w.state[node] = w.mark[node] = fair_sign(random_bits(seed, node)) > 0
        w.total[node] = 0
    node = 0
    for arc in range(len(sources)):
        while node <= sources[arc]:
            w.first_out[node] = arc
            node += 1
        w.sign[arc] = signs[arc] or fair_sign(random_bits(seed, n + arc))
        w.total[targets[arc]] += w.sign[arc] * w.state[sources[arc]]
    for rest in range(node, n + 1):
        w.first_out[rest] = len(sources)


@pasted
def _settle(n: int, targets: Numbers, step_limit: int, w: Work) -> int:
    """The number of updates that reach and confirm a fixed point; 0 for a cycle."""
    for steps in range(1, step_limit + 1):
        flips = 0
        for node in range(n):
            w.flipping[flips] = node
            flips += (w.total[node] + w.state[node] > 0) != w.state[node]
        if flips == 0:
            return steps
        for node in w.flipping[:flips]:
            w.state[node] ^= 1
            change = 2 * w.state[node] - 1
            for arc in range(np.uint32(w.first_out[node]), np.uint32(w.first_out[node + 1])):
                w.total[np.uint32(targets[arc])] += change * w.sign[arc]
        off_mark = 0
        for node in range(n):
            off_mark |= w.state[node] ^ w.mark[node]
        if not off_mark:
            return 0
        if steps & (steps - 1) == 0:
            for node in range(n):
                w.mark[node] = w.state[node]
    return step_limit + 1


@inlined
def _support(targets: Numbers, w: Work, arc: Any) -> Any:
    """+1 if the arc's sign agrees with its target's state, else -1."""
    return w.sign[arc] * (2 * w.state[np.uint32(targets[arc])] - 1)


@pasted
def _judge_singles(n: int, targets: Numbers, w: Work, lethal: Numbers, lethal_arc: Numbers) -> None:
    for node in range(n):
        w.lethal_for[node] = 0
        for arc in _active_arcs(w, node):
            flips = (_support(targets, w, arc) > 0) & (w.total[targets[arc]] == 0)
            w.lethal_for[node] += flips
            if len(lethal_arc):
                lethal_arc[arc] = flips
        lethal[node] = w.lethal_for[node] > 0


@pasted
def _judge_pairs(targets: Numbers, pairs: Numbers, w: Work, tally: kobench.Tally, g: int) -> None:
    """A target flips when the support that it loses exceeds its slack."""
    in_hand = nobody = signed(-1)  # Of one type, so that their callee is compiled once.
    for pair in range(len(pairs)):
        one, other = signed(pairs[pair, 0]), signed(pairs[pair, 1])
        lethal_alone = int(w.lethal_for[one] > 0) + int(w.lethal_for[other] > 0)
        flipped = w.lethal_for[one] + w.lethal_for[other]
        if w.state[one] & w.state[other]:
            if one != in_hand:
                _swap_push(targets, w, in_hand, one)
                in_hand = one
            flipped = w.lethal_for[one]
            for arc in _active_arcs(w, other):
                slack, push = abs(w.total[targets[arc]]), w.push[targets[arc]]
                flipped += int(push + _support(targets, w, arc) > slack) - int(push > slack)
        if tally.synthetic_lethal.size:
            tally.synthetic_lethal[g, pair] = (lethal_alone == 0) & (flipped > 0)
        if tally.both_viable.size:
            tally.both_viable[g, pair] = lethal_alone == 0
        if tally.suppressed.size:
            tally.suppressed[g, pair] = (lethal_alone == 1) & (flipped == 0)
            tally.synthetic_viable[g, pair] = (lethal_alone == 2) & (flipped == 0)
    _swap_push(targets, w, in_hand, nobody)


@inlined
def _swap_push(targets: Numbers, w: Work, old: Any, new: Any) -> None:
    if old >= 0:
        for arc in _active_arcs(w, old):
            w.push[targets[arc]] = 0
    if new >= 0:
        for arc in _active_arcs(w, new):
            w.push[targets[arc]] = _support(targets, w, arc)


@inlined
def _active_arcs(w: Work, node: Any) -> range:
    return range(np.uint32(w.first_out[node]), np.uint32(w.first_out[node + w.state[node]]))
