"""Rules as and-gates of four inputs, which read the state directly.

When nodes update in random order, the processor cannot predict how long each rule's loop is. Most
published rules fit into one such gate, so that there is no loop to mispredict.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import inlined, signed
from kobench_builtin.functionality.kernel.circuit import Circuit, Numbers, margin
from kobench_builtin.functionality.kernel.program import KEEPS_ITS_VALUE
from kobench_builtin.phenotypes.cohort import Model
from kobench_builtin.vectors import LaneRows, Lanes, every, load, store

INPUTS = 4


class Gates(NamedTuple):
    """The gates of rule r are `first[r]:first[r + 1]`, and the last of them gives its value.

    An input is a row of the state. After the nodes, the state has a row that is always off, and
    then a row for each gate of the rule in hand. Its second half holds the negations of all those.
    """

    first: Numbers
    inputs: Numbers  # Gates × INPUTS.
    negated: NDArray[np.bool_]  # By rule.


def make_gates(model: Model) -> Gates | None:
    """None under thresholds."""
    program, graph, n = model.program, model.rule_graph, model.circuit.n
    if program is None:
        return None
    rows = [[n] for _ in range(graph.n)]
    for source, target in zip(graph.sources.tolist(), graph.targets.tolist(), strict=True):
        rows[target].append(source)
    first, inputs, negated = [0], [], []
    narrow = np.split(program.gates, program.first_gate[1:-1])
    for rule, output in enumerate(program.output.tolist()):
        if output == KEEPS_ITS_VALUE:
            inputs.append([2 * rule] * INPUTS)
        else:
            inputs += _widened(narrow[rule].tolist(), output >> 1, rows[rule])
        negated.append(output != KEEPS_ITS_VALUE and output & 1)
        first.append(len(inputs))
    operands = np.array(inputs)
    input_rows = operands // 2 + operands % 2 * (len(model.cohort.state) // 2)
    return Gates(np.array(first, np.uint32), input_rows.astype(np.uint32), np.array(negated, bool))


def _widened(gates: list[list[int]], output: int, rows: list[int]) -> list[list[int]]:
    """Merge each gate into those that read it without negation, as far as there is room.

    `output` is the wire of the rule's value, and `rows` has the row of each wire that is no gate.
    An operand of the result is twice a row, plus 1 if it is negated.
    """
    if output < len(rows):
        return [[2 * rows[output]] * INPUTS]
    merged: dict[int, list[int]] = {}
    for wire, operands in enumerate(gates, len(rows)):
        own = set(operands)
        for operand in operands:
            if operand % 2 == 0 and operand // 2 in merged:
                wider = own - {operand} | set(merged[operand // 2])
                own = wider if len(wider) <= INPUTS else own
        merged[wire] = sorted(own)
    needed = {output}
    for wire in reversed(merged):
        if wire in needed:
            needed.update(operand // 2 for operand in merged[wire] if operand // 2 in merged)
    kept = sorted(needed)
    row_of = dict(enumerate(rows)) | {wire: row for row, wire in enumerate(kept, rows[0] + 1)}
    return [
        [2 * row_of[operand // 2] + operand % 2 for operand in (merged[wire] * INPUTS)[:INPUTS]]
        for wire in kept
    ]


@inlined
def rule_value(c: Circuit, gates: Gates | None, rule: Any, state: LaneRows) -> Lanes:
    """The lanes in which a rule holds. Without gates, the rule is that node's threshold."""
    if gates is None:
        return margin(c, signed(rule), state)[0]
    gate, last, row = signed(gates.first[rule]), signed(gates.first[1:][rule]) - 1, c.n + 1
    while gate < last:
        put(state, row, _gate(gates, gate, state))
        gate += 1
        row += 1
    return _gate(gates, last, state) ^ every(gates.negated[rule])


@inlined
def _gate(gates: Gates, gate: int, state: LaneRows) -> Lanes:
    value = every(True)
    for place in range(INPUTS):
        value &= load(state, gates.inputs[np.uint64(gate), place])
    return value


@inlined
def put(state: LaneRows, row: Any, value: Lanes) -> None:
    """Set a row of the state, and its negation."""
    store(state, row, value)
    store(state, signed(row) + (len(state) >> 1), ~value)


@inlined
def negate_nodes(c: Circuit, state: LaneRows) -> None:
    """Bring the negations in line with a new start."""
    for row in range(c.n + 1):
        put(state, row, load(state, row))
