"""Boolean conditions that share their parts, and that fold constants as they are built."""

from dataclasses import dataclass

from kobench import Op
from kobench_builtin.readers.models.logic import Spend
from kobench_builtin.readers.models.model import Rule


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Compound:
    operator: Op
    parts: tuple["Condition", ...]


Condition = str | Op | Compound  # A node's name, Op.TRUE, Op.FALSE, or a compound of others.


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Op):
        return Op.FALSE if condition is Op.TRUE else Op.TRUE
    if isinstance(condition, Compound) and condition.operator is Op.NOT:
        return condition.parts[0]
    return Compound(Op.NOT, (condition,))


def are_opposite(one: Condition, other: Condition) -> bool:
    """Whether one was built as the negation of the other."""
    return negation(one) == other or one == negation(other)


def both(one: Condition, other: Condition) -> Condition:
    if Op.FALSE in (one, other):
        return Op.FALSE
    if Op.TRUE in (one, other):
        return other if one is Op.TRUE else one
    return Compound(Op.AND, (one, other))


def either(one: Condition, other: Condition) -> Condition:
    if Op.TRUE in (one, other):
        return Op.TRUE
    if Op.FALSE in (one, other):
        return other if one is Op.FALSE else one
    return Compound(Op.OR, (one, other))


def just_one(one: Condition, other: Condition) -> Condition:
    if isinstance(one, Op) or isinstance(other, Op):
        return either(both(one, negation(other)), both(negation(one), other))
    return Compound(Op.XOR, (one, other))


def written_out(condition: Condition, spend: Spend) -> Rule:
    rule: Rule = []
    waiting = [condition]
    while waiting:
        item = waiting.pop()
        spend(1)
        if isinstance(item, Compound):
            waiting += [item.operator, *reversed(item.parts)]
        else:
            rule.append(item)
    return rule
