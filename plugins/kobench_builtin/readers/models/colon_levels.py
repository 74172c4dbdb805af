"""Levels in formats with one rule a line, in the notation of bioLQM's .mnet files.

The target `A:2` says when A heads for level 2. Inside a rule, `A:2` is true if A is at level 2 or
above. A node heads for 0 if none of its rules holds, and a later rule overrides an earlier one.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from kobench import ModelDetails, Op
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief, examples

_WITH_LEVEL = re.compile(r"(.+):([0-9]+)")
_USUAL_LEVELS = set("0123456789")


class Written(NamedTuple):
    """One line of a file. Its names may still end in a level."""

    target: str
    rule: Rule
    line: int


def add_rules(model: Model, written: Sequence[Written]) -> None:
    """Give the model each node's levels, and its rule for each level."""
    names = {each.target for each in written}
    names.update(token for each in written for token in each.rule if isinstance(token, str))
    levels = _find_levels(model, names)
    for node, level in sorted(levels.values()):
        model.allow_level(node, level)
    terms: dict[str, dict[int, Written]] = defaultdict(dict)
    for target, rule, line in written:
        node, level = levels.get(target, (target, 1))
        if level in terms[node]:
            raise model.source.error(f"a second rule for {brief(target)}", line)
        terms[node][level] = Written(target, _renamed(model, rule, levels, line), line)
    for node, own in terms.items():
        _add_node(model, node, own)
        _warn_of_overrides(model, own)


def _find_levels(model: Model, names: set[str]) -> dict[str, tuple[str, int]]:
    """The node and the level of each name that has one. An id such as GO:0008150 has none."""
    suffixes: dict[str, set[str]] = defaultdict(set)
    for found in filter(None, map(_WITH_LEVEL.fullmatch, names)):
        suffixes[found[1]].add(found[2])
    levels: dict[str, tuple[str, int]] = {}
    ids = []
    for node, own in suffixes.items():
        counts_up = own - {"0"} <= {str(level + 1) for level in range(len(own) + 1)}
        if own <= _USUAL_LEVELS or counts_up:
            levels |= {f"{node}:{suffix}": (node, int(suffix)) for suffix in own}
        else:
            ids += [f"{node}:{suffix}" for suffix in own]
    if ids:
        model.remarks.notes.append(f"read as names, and not as levels: {examples(sorted(ids))}")
    return levels


def _renamed(model: Model, rule: Rule, levels: dict[str, tuple[str, int]], line: int) -> Rule:
    """The rule with the names that `ModelDetails` has for levels."""
    renamed: Rule = []
    for token in rule:
        if isinstance(token, str) and token in levels:
            node, level = levels[token]
            if level == 0:
                model.partly_specified(
                    f"{brief(token)} in line {line} could mean off or any level; "
                    f"write !{brief(node)} for off"
                )
            renamed.append(ModelDetails.at_least(node, min(max(level, 1), model.top(node))))
        else:
            renamed.append(token)
    return renamed


def _add_node(model: Model, node: str, terms: dict[int, Written]) -> None:
    """`terms` has the node's lines by their levels, in the order of the file."""
    for level in range(1, model.top(node) + 1):
        rule: Rule = []
        for given, (_, condition, line) in terms.items():
            if given >= level:
                rule = logic.any_of([rule, condition] if rule else [condition])
            elif rule or level == 1:  # Level 1 keeps every name, so that no regulator is lost.
                rule = logic.all_of([rule or [Op.FALSE], logic.negated(condition)])
            if level > 1:
                model.spend(len(condition), line)
        model.rules[ModelDetails.at_least(node, level)] = rule or [Op.FALSE]
    if model.top(node) > max(1, *terms):
        model.remarks.warnings.append(
            f"no rule takes {brief(node)} to level {model.top(node)}, although a rule asks for it"
        )


def _warn_of_overrides(model: Model, terms: dict[int, Written]) -> None:
    """Someone who writes the highest level first probably means that level to count."""
    earlier: dict[int, Rule] = {}
    for level, (target, rule, line) in terms.items():
        higher = [each for given, each in earlier.items() if given > level]
        rivals = [(level, rule), (level + 1, logic.any_of(higher))]
        if higher and logic.disagree(model, rivals) is not False:
            model.remarks.warnings.append(
                f"line {line}: the rule of {brief(target)} overrides the higher level above it "
                "whenever both hold; write the higher level last if it should count"
            )
            return
        earlier[level] = rule
