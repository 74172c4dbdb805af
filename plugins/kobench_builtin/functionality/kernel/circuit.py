"""One network as a circuit that updates 512 states at once, each under its own signs.

Under thresholds, a node's *margin* is its input sum, plus its own state where a tie keeps it, minus
the least value that turns it on. So the node turns on exactly if the margin is not negative. The
margin is held in two's complement, one `Lanes` for each bit. An arc adds the vote
`active XOR inhibits`, which is its signed input plus 1 if it inhibits; the node's *bias* takes
those ones and the threshold off again. That leaves a single adder for each arc.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import inlined, kernel, pasted, signed
from kobench_builtin.functionality.kernel.program import KEEPS_ITS_VALUE, Program
from kobench_builtin.vectors import LaneRows, Lanes, every, lane_rows, load, store

Numbers = NDArray[np.uint32]  # Unsigned, so that indexing with them needs no test for wrap-around.

# The margin of a node with up to NARROW regulators fits in five planes, which stay in registers.
PLANES = 5
NARROW = 2 ** (PLANES - 1) - 2
MOST_PLANES = 33


class Circuit(NamedTuple):
    """Arcs are numbered by target: those into node t are `first_in[t]:first_in[t + 1]`.

    A state has one row for each node and a last row that is always off. To delete an arc is to
    point its `source` at that row.
    """

    n: int
    first_in: Numbers
    source: Numbers
    target: Numbers
    first_out: Numbers
    by_source: Numbers  # The arcs in the graph's own order, which `first_out` divides.
    sign: NDArray[np.int8]
    inhibits: LaneRows
    least_on: NDArray[np.int64]
    keeps_at_tie: NDArray[np.bool_]
    planes: Numbers  # How many bits each node's margin needs.
    first_plane: Numbers
    bias: LaneRows
    scratch: LaneRows


def make_circuit(n: int, arcs: int, wires: int) -> Circuit:
    """Room for any network of `n` nodes and up to `arcs` arcs."""
    return Circuit(
        n=n,
        first_in=np.zeros(n + 2, np.uint32),
        source=np.zeros(arcs, np.uint32),
        target=np.zeros(arcs, np.uint32),
        first_out=np.zeros(n + 1, np.uint32),
        by_source=np.zeros(arcs, np.uint32),
        sign=np.zeros(arcs, np.int8),
        inhibits=lane_rows(arcs),
        least_on=np.zeros(n, np.int64),
        keeps_at_tie=np.zeros(n, np.bool_),
        planes=np.zeros(n, np.uint32),
        first_plane=np.zeros(n + 1, np.uint32),
        bias=lane_rows(PLANES * n + arcs // NARROW),
        scratch=lane_rows(max(MOST_PLANES, wires)),
    )


@kernel
def wire(c: Circuit, sources: Any, targets: Any, signs: Any, thresholds: Any) -> None:
    """Set the circuit up for a network whose arcs are sorted by source."""
    for node in range(c.n + 1):
        c.first_in[node + 1] = c.first_out[node] = 0
    for arc in range(len(sources)):
        c.first_out[sources[arc] + 1] += 1
        c.first_in[targets[arc] + 1] += 1
    placed = 0
    for node in range(c.n):
        degree = signed(c.first_in[node + 1])
        c.first_in[node + 1] = placed  # A cursor, which the next loop moves to the node's end.
        placed += degree
        c.first_out[node + 1] += c.first_out[node]
        _set_threshold(c, node, thresholds[node], degree)
    for arc in range(len(sources)):
        slot = c.first_in[targets[arc] + 1]
        c.first_in[targets[arc] + 1] += 1
        c.source[slot], c.target[slot], c.sign[slot] = sources[arc], targets[arc], signs[arc]
        c.by_source[arc] = slot


@pasted
def _set_threshold(c: Circuit, node: int, threshold: float, degree: Any) -> None:
    # No sum passes the degree, so a threshold further out acts like one just beyond it.
    threshold = min(max(threshold, -degree - 0.5), degree + 0.5)
    c.least_on[node] = np.floor(threshold) + 1
    c.keeps_at_tie[node] = threshold == np.floor(threshold)
    planes = 3
    while degree + abs(c.least_on[node] - 1) > (1 << (planes - 1)) - 2:
        planes += 1
    c.planes[node] = planes
    c.first_plane[node + 1] = c.first_plane[node] + max(planes, PLANES)


@kernel
def set_biases(c: Circuit) -> None:
    """Bring the biases in line with `inhibits`."""
    for node in range(c.n):
        first, end = signed(c.first_in[node]), signed(c.first_in[node + 1])
        low, high = signed(c.first_plane[node]), signed(c.first_plane[node + 1])
        if_all_inhibit = first - end - c.least_on[node]
        if high - low > PLANES:
            for plane in range(low, high):
                store(c.bias, plane, every(if_all_inhibit >> (plane - low) & 1))
            for arc in range(first, end, 2):
                _add_in_memory(c.bias, low, high, *_activating(c.inhibits, arc, end))
            continue
        bits = _in_every_lane(if_all_inhibit)
        for arc in range(first, end, 2):
            bits = _add(bits, *_activating(c.inhibits, arc, end))
        for plane in range(PLANES):
            store(c.bias, low + plane, bits[plane])


@inlined
def _activating(inhibits: LaneRows, arc: int, end: int) -> tuple[Lanes, Lanes]:
    """Where `arc` activates, and the next one, if that comes before `end`."""
    return ~load(inhibits, arc), ~load(inhibits, arc + 1) if arc + 1 < end else every(False)


@inlined
def _in_every_lane(bits: int) -> tuple[Lanes, ...]:
    return every(bits & 1), every(bits & 2), every(bits & 4), every(bits & 8), every(bits & 16)


@inlined
def margin(c: Circuit, node: int, state: LaneRows) -> tuple[Lanes, Lanes, Lanes]:
    """The lanes in which `node` turns on, has slack 0, and has slack 1.

    Slack is how many supporters the node can lose and still do the same: the margin if it turns
    on, and else the margin's complement.
    """
    if c.planes[node] > PLANES:
        return _wide_margin(c, node, state)
    ones, twos, fours, eights, negative = _narrow_margin(c, node, state)
    loose = (twos ^ negative) | (fours ^ negative) | (eights ^ negative)
    return ~negative, ~loose & ~(ones ^ negative), ~loose & (ones ^ negative)


@pasted
def _turns_on(c: Circuit, node: int, state: LaneRows) -> Lanes:
    """A margin that fits in fewer planes has its sign in a lower one. LLVM drops those above it."""
    planes = c.planes[node]
    if planes == 4:
        return ~_narrow_margin(c, node, state)[3]
    if planes < 4:
        return ~_narrow_margin(c, node, state)[2]
    return margin(c, node, state)[0]


@inlined
def _narrow_margin(c: Circuit, node: int, state: LaneRows) -> tuple[Lanes, ...]:
    bias, low = c.bias, c.first_plane[node]
    bits = (
        load(bias, low),
        load(bias, low + 1),
        load(bias, low + 2),
        load(bias, low + 3),
        load(bias, low + 4),
    )
    arc, end = signed(c.first_in[node]), signed(c.first_in[node + 1])
    bits = _add(bits, *_first_votes(c, node, state))
    arc += (end - arc) & 1
    while arc < end:
        bits = _add(bits, _vote(c, arc, state), _vote(c, arc + 1, state))
        arc += 2
    return bits


@inlined
def _first_votes(c: Circuit, node: int, state: LaneRows) -> tuple[Lanes, Lanes]:
    """Votes are added in twos. These are the node's own, and that of an arc left over."""
    arc, end = signed(c.first_in[node]), signed(c.first_in[node + 1])
    own = load(state, node if c.keeps_at_tie[node] else c.n)
    return own, _vote(c, arc, state) if (end - arc) & 1 else every(False)


@pasted
def _wide_margin(c: Circuit, node: int, state: LaneRows) -> tuple[Lanes, Lanes, Lanes]:
    first, end = signed(c.first_in[node]), signed(c.first_in[node + 1])
    low = signed(c.first_plane[node])
    planes = signed(c.first_plane[node + 1]) - low
    for plane in range(planes):
        store(c.scratch, plane, load(c.bias, low + plane))
    _add_in_memory(c.scratch, 0, planes, *_first_votes(c, node, state))
    for arc in range(first + ((end - first) & 1), end, 2):
        _add_in_memory(c.scratch, 0, planes, _vote(c, arc, state), _vote(c, arc + 1, state))
    negative, loose = load(c.scratch, planes - 1), every(False)
    for plane in range(1, planes - 1):
        loose |= load(c.scratch, plane) ^ negative
    odd = load(c.scratch, 0) ^ negative
    return ~negative, ~loose & ~odd, ~loose & odd


@inlined
def _vote(c: Circuit, arc: Any, state: LaneRows) -> Lanes:
    return load(state, c.source[np.uint64(arc)]) ^ load(c.inhibits, arc)


@inlined
def _full_adder(bit: Lanes, one: Lanes, other: Lanes) -> tuple[Lanes, Lanes]:
    odd = one ^ other
    return bit ^ odd, (one & other) | (bit & odd)


@inlined
def _add(bits: tuple[Lanes, ...], one: Lanes, other: Lanes) -> tuple[Lanes, ...]:
    ones, twos, fours, eights, negative = bits
    ones, carry = _full_adder(ones, one, other)
    twos, carry = twos ^ carry, twos & carry
    fours, carry = fours ^ carry, fours & carry
    return ones, twos, fours, eights ^ carry, negative ^ (eights & carry)


@inlined
def _add_in_memory(bits: LaneRows, low: Any, high: Any, one: Lanes, other: Lanes) -> None:
    ones, carry = _full_adder(load(bits, low), one, other)
    store(bits, low, ones)
    for plane in range(low + 1, high):
        bit = load(bits, plane)
        store(bits, plane, bit ^ carry)
        carry &= bit


@inlined
def respond(c: Circuit, program: Program | None, node: int, state: LaneRows) -> Lanes:
    """The lanes in which `node` turns on."""
    if program is None:
        return _turns_on(c, node, state)
    if program.output[node] == KEEPS_ITS_VALUE:
        return load(state, node)
    wires, wire = c.scratch, 0
    store(wires, 0, every(False))
    for arc in range(c.first_in[node], c.first_in[node + 1]):
        wire += 1
        store(wires, wire, load(state, c.source[arc]))
    for gate in range(program.first_gate[node], program.first_gate[node + 1]):
        wire += 1
        one, other = program.gates[gate, 0], program.gates[gate, 1]
        store(wires, wire, _operand(wires, one) & _operand(wires, other))
    return _operand(wires, program.output[node])


@inlined
def _operand(wires: LaneRows, operand: int) -> Lanes:
    return load(wires, operand >> 1) ^ every(operand & 1)


@pasted
def mostly_feeds_sinks(c: Circuit) -> bool:
    """Whether most arcs end at a node that regulates nothing."""
    arcs = 0
    for node in range(c.n):
        if c.first_out[node] == c.first_out[node + 1]:
            arcs += signed(c.first_in[node + 1]) - signed(c.first_in[node])
    return 2 * arcs > signed(c.first_in[c.n])


@inlined
def copy_state(c: Circuit, state: LaneRows, into: LaneRows) -> None:
    for node in range(c.n):
        store(into, node, load(state, node))
