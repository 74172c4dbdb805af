"""Logical rules as and-gates, which run without a branch.

Published rules are often written out from decision diagrams and repeat themselves thousands of
times. Here each distinct subexpression is one gate.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench import Op
from kobench_builtin.functionality.kernel.diagrams import shortened

KEEPS_ITS_VALUE = -1


class Program(NamedTuple):
    """For each node, wire 0 is off, then come its regulators in order, and then its gates.

    An operand is twice the number of a wire, plus 1 if it is negated.
    """

    first_gate: NDArray[np.uint32]
    gates: NDArray[np.uint32]  # Two operands a row.
    output: NDArray[np.int64]  # By node: an operand, or KEEPS_ITS_VALUE for an input.
    most_wires: int


def make_program(
    graph: kobench.Graph, offsets: NDArray[np.int64], code: NDArray[np.int32]
) -> Program:
    regulators: list[list[int]] = [[] for _ in range(graph.n)]
    for source, target in zip(graph.sources.tolist(), graph.targets.tolist(), strict=True):
        regulators[target].append(source)
    rules = zip(np.split(code, offsets[1:-1]), regulators, strict=True)
    short = (shortened(*_to_gates(rule.tolist(), inputs), len(inputs)) for rule, inputs in rules)
    gates, outputs = zip(*short, strict=True)
    return Program(
        np.cumsum([0, *map(len, gates)], dtype=np.uint32),
        np.array([gate for own in gates for gate in own], np.uint32).reshape(-1, 2),
        np.array(outputs, np.int64),
        1 + max(len(own) + len(inputs) for own, inputs in zip(gates, regulators, strict=True)),
    )


def _to_gates(rule: list[int], regulators: list[int]) -> tuple[list[tuple[int, int]], int]:
    if not rule:
        return [], KEEPS_ITS_VALUE
    operands = {node: 2 * wire for wire, node in enumerate(regulators, 1)}
    gates: dict[tuple[int, int], int] = {}

    def both(one: int, other: int) -> int:
        fresh = 2 * (1 + len(regulators) + len(gates))
        return gates.setdefault((min(one, other), max(one, other)), fresh)

    def either(one: int, other: int) -> int:
        return both(one ^ 1, other ^ 1) ^ 1

    operators: dict[Op, Callable[..., int]] = {
        Op.FALSE: lambda: 0,
        Op.TRUE: lambda: 1,
        Op.NOT: lambda operand: operand ^ 1,
        Op.AND: both,
        Op.OR: either,
        Op.XOR: lambda one, other: both(either(one, other), both(one, other) ^ 1),
    }
    # A regulator without an arc is off.
    output = kobench.evaluate_rule(rule, lambda node: operands.get(node, 0), operators)
    return list(gates), output
