"""The value of an expression, with its parameters filled in: a number for each case of the nodes.

With `$u` at 9, `A & !$ko ? $u : 0` has the value 9 in the case `A`, and 0 in the case `!A`.
"""

import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterable

import numpy as np

import kobench
from kobench import Op
from kobench_builtin.readers.models.logic import Spend
from kobench_builtin.readers.models.maboss import conditions
from kobench_builtin.readers.models.maboss.conditions import Condition, both, either, negation
from kobench_builtin.readers.models.maboss.syntax import Expression, Token
from kobench_builtin.readers.remarks import brief

# None is a parameter that no .cfg file has given, or a multiple of one. It is taken to be above 0.
Number = float | None
Value = dict[Number, Condition]  # In every state, exactly one of the conditions holds.

_LOGIC = {"&": both, "|": either, "^": conditions.just_one}
_ARITHMETIC: dict[tuple[str, int], Callable[..., float]] = {
    ("+", 1): operator.pos,
    ("-", 1): operator.neg,
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): operator.mul,
    ("/", 2): np.divide,
    ("<", 2): operator.lt,
    (">", 2): operator.gt,
    ("<=", 2): operator.le,
    (">=", 2): operator.ge,
    ("==", 2): operator.eq,
    ("!=", 2): operator.ne,
    ("exp", 1): np.exp,
    ("exp", 2): lambda power, base: np.exp(power * np.log(base)),
    ("log", 1): np.log,
    ("log", 2): lambda value, base: np.log(value) / np.log(base),
}


class NeedsParametersError(Exception):
    """More than the size of a rate depends on a parameter that is not known."""


def constant(number: Number) -> Value:
    return {number: Op.TRUE}


def of_condition(condition: Condition) -> Value:
    """1 where it holds, and else 0."""
    return _merged([(1.0, condition), (0.0, negation(condition))])


def truth(value: Value) -> Condition:
    """Where it is not 0."""
    if None in value:
        raise NeedsParametersError
    return nonzero(value)


def nonzero(value: Value) -> Condition:
    return negation(value.get(0.0, Op.FALSE))


def evaluate(
    expression: Expression, look_up: Callable[[Token], Value], source: kobench.Source, spend: Spend
) -> Value:
    """`look_up` gives the value of a node, a parameter or a variable."""
    stack: list[Value] = []
    for token in expression:
        if token.kind == "number":
            is_hex = token.text.startswith("0x")
            stack.append(constant(_from_hex(token.text) if is_hex else float(token.text)))
        elif not token.operands:
            stack.append(look_up(token))
        elif token.kind == "function" and (token.text, token.operands) not in _ARITHMETIC:
            cause = "MaBoSS has only exp(x), exp(x, base), log(x) and log(x, base)"
            raise source.error(f"cannot read {brief(token.text)}(…): {cause}", token.line)
        else:
            operands = stack[-token.operands :]
            stack[-token.operands :] = [_apply(token.text, operands, spend)]
    return stack[0]


def _from_hex(text: str) -> float:
    try:
        return float.fromhex(text)
    except (ValueError, OverflowError):
        return math.nan


def _apply(symbol: str, operands: list[Value], spend: Spend) -> Value:
    if symbol == "!":
        return of_condition(negation(truth(operands[0])))
    if symbol in _LOGIC:
        return of_condition(_LOGIC[symbol](*map(truth, operands)))
    if symbol == ":":
        condition, then, otherwise = truth(operands[0]), *operands[1:]
        spend(len(then) + len(otherwise))
        branches = ((condition, then), (negation(condition), otherwise))
        return _merged((x, both(taken, case)) for taken, own in branches for x, case in own.items())
    spend(math.prod(map(len, operands)))
    combinations = (
        zip(*each, strict=True) for each in itertools.product(*map(dict.items, operands))
    )
    return _merged(
        (_calculate(symbol, numbers), functools.reduce(both, cases))
        for numbers, cases in combinations
    )


def _calculate(symbol: str, numbers: tuple[Number, ...]) -> Number:
    """As in C, 1 / 0 is infinite. That is an error only if it ends up as a rate."""
    if None not in numbers:
        with np.errstate(all="ignore"):
            result = float(_ARITHMETIC[symbol, len(numbers)](*numbers))
        return math.nan if math.isnan(result) else result  # One NaN, so that it can be a key.
    if symbol in ("*", "/") and all(each is None or each > 0 for each in numbers):
        return None
    if (symbol == "*" and 0 in numbers) or (symbol == "/" and numbers[0] == 0):
        return 0.0
    raise NeedsParametersError


def _merged(cases: Iterable[tuple[Number, Condition]]) -> Value:
    value: Value = {}
    for number, condition in cases:
        if condition is not Op.FALSE:
            value[number] = either(value.get(number, Op.FALSE), condition)
    if len(value) == 1:
        return dict.fromkeys(value, Op.TRUE)
    if len(value) == 2 and 0 in value:  # So that the two are seen to be opposites.
        value[0.0] = negation(next(case for number, case in value.items() if number != 0))
    return value
