"""The update rules of a logical model, as postfix code that needs no `eval` and no recursion."""

import enum
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from kobench._base.errors import InputError
from kobench._data.arrays import Indices, Offsets, frozen, offsets_of

T = TypeVar("T")


class Op(enum.IntEnum):
    """The operators of a rule in postfix order: `a & !b` is `["a", "b", Op.NOT, Op.AND]`."""

    FALSE = -1
    TRUE = -2
    NOT = -3
    AND = -4
    OR = -5
    XOR = -6


class Rules(NamedTuple):
    """The rule of node i is `code[offsets[i]:offsets[i + 1]]`: node numbers, and `Op` values.

    An input has no code, and keeps its value. No rule needs a stack of more than `depth` values.
    """

    offsets: Offsets
    code: Indices
    depth: int


_BITWISE: Mapping[Op, Callable[..., Any]] = {
    Op.FALSE: lambda: 0,
    Op.TRUE: lambda: -1,
    Op.NOT: operator.invert,
    Op.AND: operator.and_,
    Op.OR: operator.or_,
    Op.XOR: operator.xor,
}


def evaluate_rule(
    rule: Iterable[str | int],
    value_of: Callable[[Any], T],
    operators: Mapping[Op, Callable[..., T]] = _BITWISE,
) -> T:
    """Evaluate a rule in postfix order.

    By default a value is an integer, and each of its bits is a separate case. So one call can
    evaluate a rule in many states. Only the bits that stand for a state mean anything.

    Args:
        rule: Nodes, by name or by number, and members of `Op`.
        value_of: Takes a node of the rule, and returns its value.
        operators: The function for each member of `Op`, if the values are not integers.

    Returns:
        The rule's value.

    Example:
        >>> states = {"a": 0b1100, "b": 0b1010}
        >>> bin(evaluate_rule(["a", "b", Op.NOT, Op.AND], states.get))
        '0b100'
    """
    functions: dict[str | int, Callable[..., T]] = {op.value: operators[op] for op in Op}
    negation, stack = Op.NOT.value, []
    for token in rule:
        if isinstance(token, str) or token >= 0:
            stack.append(value_of(token))
        elif token > negation:
            stack.append(functions[token]())
        elif token == negation:
            stack[-1] = functions[token](stack[-1])
        else:
            right = stack.pop()
            stack[-1] = functions[token](stack[-1], right)
    return stack[0]


def compile_rules(rules: Mapping[str, Sequence[str | Op]], names: Sequence[str]) -> Rules:
    """Number the names in each rule, and check that it leaves exactly one value."""
    numbers: dict[str | Op, int] = {name: node for node, name in enumerate(names)}
    numbers |= {op: op.value for op in Op}
    codes, depth = [], 1
    for name in names:
        code = np.array([numbers[token] for token in rules.get(name, ())], dtype=np.int32)
        heights = np.cumsum(np.sign(code - Op.NOT))  # Values push, NOT replaces, the rest pop.
        if name in rules and (not len(code) or heights.min() < 1 or heights[-1] != 1):
            raise InputError(f"the rule of {name!r} is not a complete postfix expression")
        codes.append(code)
        depth = max(depth, int(heights.max(initial=1)))
    return _pack(codes, depth)


def rule_arcs(rules: Rules) -> Indices:
    """(source, target) for each mention of a node in a rule."""
    targets = np.repeat(np.arange(len(rules.offsets) - 1, dtype=np.int32), np.diff(rules.offsets))
    return np.column_stack([rules.code, targets])[rules.code >= 0]


def renumber_rules(rules: Rules, new_number: Indices) -> Rules:
    """The same rules after node i has become node `new_number[i]`."""
    code = np.where(rules.code >= 0, new_number[np.maximum(rules.code, 0)], rules.code)
    codes = np.split(code, rules.offsets[1:-1])
    return _pack([codes[old] for old in np.argsort(new_number)], rules.depth)


def _pack(codes: Sequence[Indices], depth: int) -> Rules:
    offsets = offsets_of([len(code) for code in codes])
    return Rules(frozen(offsets, np.int64), frozen(np.concatenate(codes), np.int32), depth)
