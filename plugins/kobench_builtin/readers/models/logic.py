"""Building postfix rules out of others."""

import functools
from collections.abc import Callable, Iterable, Sequence

from kobench import Op, evaluate_rule
from kobench_builtin.readers.models.model import Rule

Spend = Callable[[int], None]


def all_of(rules: Iterable[Rule]) -> Rule:
    return _joined(rules, Op.AND) or [Op.TRUE]


def any_of(rules: Iterable[Rule]) -> Rule:
    return _joined(rules, Op.OR) or [Op.FALSE]


def negated(rule: Rule) -> Rule:
    return [*rule, Op.NOT]


def _joined(rules: Iterable[Rule], operator: Op) -> Rule:
    joined: Rule = []
    for rule in rules:
        joined += [*rule, operator] if joined else rule
    return joined


def at_least(count: int, rules: Sequence[Rule], spend: Spend) -> Rule:
    """Whether `count` or more of `rules` hold. Halving them is far shorter than listing subsets."""

    @functools.cache
    def among(start: int, stop: int, needed: int) -> Rule:
        if stop - start == 1:
            return rules[start]
        middle = (start + stop) // 2
        terms = []
        for left in range(max(0, needed - (stop - middle)), min(needed, middle - start) + 1):
            halves = ((start, middle, left), (middle, stop, needed - left))
            parts = [among(*half) for half in halves if half[2]]
            spend(sum(map(len, parts)))
            terms.append(all_of(parts))
        return any_of(terms)

    if not 0 < count <= len(rules):
        return [Op.TRUE if count <= 0 else Op.FALSE]
    return among(0, len(rules), count)


def truth_table(rule: Rule, names: Sequence[str]) -> int:
    """The rule's value in each state of `names`, as the bits of one number."""
    every = (1 << 2 ** len(names)) - 1
    columns = {name: every // ((1 << 2**place) + 1) for place, name in enumerate(names)}
    return evaluate_rule(rule, columns.__getitem__) & every
