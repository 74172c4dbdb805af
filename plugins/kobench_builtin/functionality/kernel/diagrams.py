"""Shortening a long rule, by way of its binary decision diagram.

Some published rules list thousands of cases for a function that takes a few dozen gates.
Operands are as in a `Program`: twice the number of a wire or a vertex, plus 1 if it is negated.
"""

import functools
from collections.abc import Sequence

Gate = tuple[int, int]

OFF, ON = 0, 1
FEW_GATES, MOST_INPUTS = 100, 200
_STEPS_PER_GATE = 20  # A diagram can be far larger than its rule. It is then given up.


class _TooLargeError(Exception):
    pass


class _Diagram:
    """Vertex 0 is off. Any other is (its input's level, operand if that is off, operand if on)."""

    def __init__(self, most_steps: int) -> None:
        self.vertices = [(MOST_INPUTS, OFF, OFF)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._products: dict[Gate, int] = {}
        self._most_steps = most_steps

    def choice(self, level: int, if_off: int, if_on: int) -> int:
        if if_off == if_on:
            return if_off
        negated = if_off & 1  # A function and its negation share one vertex.
        vertex = level, if_off ^ negated, if_on ^ negated
        if vertex not in self._numbers:
            self._numbers[vertex] = len(self.vertices)
            self.vertices.append(vertex)
        return 2 * self._numbers[vertex] + negated

    def both(self, one: int, other: int) -> int:
        one, other = min(one, other), max(one, other)
        if one in (OFF, other ^ 1):
            return OFF
        if one in (ON, other):
            return other
        if (one, other) not in self._products:
            if len(self._products) > self._most_steps:
                raise _TooLargeError
            level = min(self.vertices[one >> 1][0], self.vertices[other >> 1][0])
            halves = map(self.both, self._halves(one, level), self._halves(other, level))
            self._products[one, other] = self.choice(level, *halves)
        return self._products[one, other]

    def _halves(self, operand: int, level: int) -> Gate:
        own, if_off, if_on = self.vertices[operand >> 1]
        return (if_off ^ operand & 1, if_on ^ operand & 1) if own == level else (operand, operand)


def shortened(gates: Sequence[Gate], output: int, inputs: int) -> tuple[Sequence[Gate], int]:
    """Gates and an output for the same function of wires 1 to `inputs`. They are never more."""
    if len(gates) <= FEW_GATES or inputs > MOST_INPUTS:
        return gates, output
    return _shortened(tuple(gates), output, inputs)


@functools.lru_cache(maxsize=256)
def _shortened(gates: tuple[Gate, ...], output: int, inputs: int) -> tuple[Sequence[Gate], int]:
    # A rule that was written out from a diagram mentions its inputs in that diagram's order.
    mentioned = (operand >> 1 for gate in gates for operand in gate)
    order = [wire for wire in dict.fromkeys([*mentioned, output >> 1]) if 0 < wire <= inputs]
    diagram, functions = _Diagram(_STEPS_PER_GATE * len(gates)), {0: OFF}
    functions |= {wire: diagram.choice(level, OFF, ON) for level, wire in enumerate(order)}
    try:
        for wire, (one, other) in enumerate(gates, inputs + 1):
            functions[wire] = diagram.both(
                functions[one >> 1] ^ one & 1, functions[other >> 1] ^ other & 1
            )
    except _TooLargeError:
        return gates, output
    fewer = _as_gates(diagram, functions[output >> 1] ^ output & 1, order, inputs)
    return fewer if len(fewer[0]) < len(gates) else (gates, output)


def _as_gates(
    diagram: _Diagram, root: int, order: list[int], inputs: int
) -> tuple[list[Gate], int]:
    gates: list[Gate] = []

    def both(one: int, other: int) -> int:
        if min(one, other) <= ON:
            return OFF if OFF in (one, other) else max(one, other)
        gates.append((one, other))
        return 2 * (inputs + len(gates))

    @functools.cache
    def wire_of(vertex: int) -> int:
        level, if_off, if_on = diagram.vertices[vertex]
        is_on, if_off, if_on = 2 * order[level], operand_of(if_off), operand_of(if_on)
        if if_on == ON:
            return both(is_on ^ 1, if_off ^ 1) ^ 1
        return both(both(is_on, if_on) ^ 1, both(is_on ^ 1, if_off) ^ 1) ^ 1

    def operand_of(function: int) -> int:
        return function if function <= ON else wire_of(function >> 1) ^ function & 1

    return gates, operand_of(root)
