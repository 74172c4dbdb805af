"""Building postfix rules out of others."""

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence

from kobench import ModelDetails, Op, evaluate_rule
from kobench_builtin.readers.models.model import Model, Rule

Spend = Callable[[int], None]

_MOST_COMPARED = 16  # Names, for a truth table.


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


def names_in(rule: Rule) -> list[str]:
    return sorted({token for token in rule if isinstance(token, str)})


def disagree(model: Model, terms: Sequence[tuple[int, Rule]]) -> bool | None:
    """Whether conditions for different levels hold in one state. None if they are too large."""
    levels = sorted({level for level, _ in terms})
    names = names_in([token for _, rule in terms for token in rule]) if len(levels) > 1 else []
    if len(levels) < 2:
        return False
    if len(names) > _MOST_COMPARED:
        return None
    possible = -1  # No node is at or above one level without being above a lower one.
    for node, top in model.levels.items():
        ladder = [ModelDetails.at_least(node, level) for level in range(1, top + 1)]
        for lower, higher in itertools.pairwise(each for each in ladder if each in names):
            possible &= truth_table([lower, higher, Op.NOT, Op.OR], names)
    taken = 0
    for level in levels:
        holds = possible & truth_table(any_of(rule for at, rule in terms if at == level), names)
        if holds & taken:
            return True
        taken |= holds
    return False


def truth_table(rule: Rule, names: Sequence[str]) -> int:
    """The rule's value in each state of `names`, as the bits of one number."""
    every = (1 << 2 ** len(names)) - 1
    columns: dict[str, int] = {
        name: every // ((1 << 2**place) + 1) for place, name in enumerate(names)
    }
    return int(every & evaluate_rule(rule, columns.__getitem__))
