"""SBML-qual: logical models whose rules are MathML."""

import itertools
import operator
from collections import Counter
from dataclasses import dataclass, replace

import kobench
from kobench import Op
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.expressions import Rule
from kobench_builtin.readers.rule_files import without_effect
from kobench_builtin.readers.xml_tree import Element

_CONNECTIVES = {"and": Op.AND, "or": Op.OR, "xor": Op.XOR}
_RELATIONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "geq": operator.ge,
    "gt": operator.gt,
    "leq": operator.le,
    "lt": operator.lt,
}


def sniff(source: kobench.Source) -> float:
    return 1.0 if xml_tree.has_element(source, "sbml") else 0.3 * (source.suffix == ".sbml")


def read(source: kobench.Source) -> kobench.Network:
    """SBML-qual with Boolean species."""
    root = xml_tree.parse(source)
    species = list(root.find_all("qualitativespecies"))
    if not species:
        raise source.error("it has no qualitative species: only SBML-qual models are read")
    model = _Model(source, _names(source, species))
    constant = {
        each.attributes["id"] for each in species if each.attributes.get("constant") == "true"
    }
    rules: dict[str, Rule] = {}
    declared = []
    for transition in root.find_all("transition"):
        rule = model.rule(transition)
        for output in transition.find_all("output"):
            name = model.name_of(output)
            if name in rules:
                raise source.error(f"a second transition sets {name}", transition.line)
            if rule and output.attributes["qualitativespecies"] not in constant:
                rules[name] = rule
            declared += [(model.name_of(each), name) for each in transition.find_all("input")]
    network = kobench.Network.from_rules(rules, model.names.values())
    by_id = sum(key == name for key, name in model.names.items()) == len(species)
    return without_effect(
        replace(network, notes=(f"names from each species' {'id' if by_id else 'name'}",)), declared
    )


def _names(source: kobench.Source, species: list[Element]) -> dict[str, str]:
    """Each species' name by its id. Where names clash, the id is added."""
    names = {}
    for each in species:
        key = each.attributes.get("id")
        if not key or key in names:
            raise source.error("each species needs an id of its own", each.line)
        names[key] = " ".join(each.attributes.get("name", "").split()) or key
        if each.attributes.get("maxlevel", "1").strip() not in ("0", "1"):
            level = each.attributes["maxlevel"]
            raise source.error(
                f"{names[key]} has levels up to {level}: multi-valued models are not read",
                each.line,
            )
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} [{key}]" for key, name in names.items()}


@dataclass
class _Model:
    source: kobench.Source
    names: dict[str, str]

    def name_of(self, reference: Element) -> str:
        key = reference.attributes.get("qualitativespecies", "")
        if key not in self.names:
            raise self.source.error(f"there is no species {key!r}", reference.line)
        return self.names[key]

    def rule(self, transition: Element) -> Rule:
        """Empty if the transition says nothing, which leaves its output an input."""
        default = next(transition.find_all("defaultterm"), None)
        inputs = list(transition.find_all("input"))
        if default is None:
            if inputs or any(transition.find_all("functionterm")):
                raise self.source.error(
                    "a transition has inputs but no default term", transition.line
                )
            return []
        thresholds = {
            each.attributes.get("id"): each.attributes.get("thresholdlevel") for each in inputs
        }
        rule: Rule = [Op.FALSE]
        for term in transition.find_all("functionterm"):
            math = next(term.find_all("math"), term)
            if len(math.children) != 1:
                raise self.source.error("a function term needs one MathML expression", math.line)
            condition = self._postfix(math.children[0], thresholds)
            if self._level(term) != self._level(default):
                rule = condition if rule == [Op.FALSE] else [*rule, *condition, Op.OR]
        return [*rule, Op.NOT] if self._level(default) else rule

    def _level(self, term: Element) -> int:
        level = term.attributes.get("resultlevel", "").strip()
        if level not in ("0", "1"):
            raise self.source.error(
                f"the result level {level!r} is not 0 or 1: multi-valued models are not read",
                term.line,
            )
        return int(level)

    def _postfix(self, expression: Element, thresholds: dict[str | None, str | None]) -> Rule:
        rule: Rule = []
        waiting: list[Element | Op] = [expression]
        while waiting:
            item = waiting.pop()
            if isinstance(item, Op):
                rule.append(item)
            elif item.tag != "apply":
                value = self._operand(item, thresholds)
                rule.append(value if isinstance(value, str) else Op.TRUE if value else Op.FALSE)
            elif not item.children:
                raise self.source.error(
                    "an empty MathML <apply>: this rule says nothing", item.line
                )
            elif item.children[0].tag in _RELATIONS:
                rule += self._comparison(item, thresholds)
            else:
                waiting += self._expand(item)[::-1]
        return rule

    def _expand(self, apply: Element) -> list[Element | Op]:
        head, *operands = apply.children
        if not operands and head.tag == "apply":  # CellNOptR wraps some rules once more.
            return [head]
        if head.tag in _CONNECTIVES and operands:
            steps: list[Element | Op] = [operands[0]]
            for each in operands[1:]:
                steps += [each, _CONNECTIVES[head.tag]]
            return steps
        if head.tag == "not" and len(operands) == 1:
            return [operands[0], Op.NOT]
        if head.tag == "implies" and len(operands) == 2:
            return [operands[0], Op.NOT, operands[1], Op.OR]
        raise self.source.error(
            f"<{head.tag}> of {len(operands)} operands is not a Boolean rule", apply.line
        )

    def _comparison(self, apply: Element, thresholds: dict[str | None, str | None]) -> Rule:
        """As the disjunction of the values of its species that make it true."""
        head, *operands = apply.children
        if len(operands) != 2:
            raise self.source.error(f"<{head.tag}> needs two operands", apply.line)
        sides = [self._operand(each, thresholds) for each in operands]
        species = [side for side in dict.fromkeys(sides) if isinstance(side, str)]
        terms: list[Rule] = []
        for values in itertools.product((0, 1), repeat=len(species)):
            left, right = (values[species.index(s)] if isinstance(s, str) else s for s in sides)
            if _RELATIONS[head.tag](left, right):
                term: Rule = [Op.TRUE]
                for name, on in zip(species, values, strict=True):
                    term += [name, Op.AND] if on else [name, Op.NOT, Op.AND]
                terms.append(term)
        return [*itertools.chain(*terms), *[Op.OR] * (len(terms) - 1)] or [Op.FALSE]

    def _operand(self, element: Element, thresholds: dict[str | None, str | None]) -> str | int:
        """A species' name, or a level."""
        text = element.text.strip()
        if element.tag in ("true", "false"):
            return int(element.tag == "true")
        if element.tag == "ci" and text in self.names:
            return self.names[text]
        level = (
            (thresholds.get(text) or "" if element.tag == "ci" else text).strip().removesuffix(".0")
        )
        if level not in ("0", "1"):
            cause = f"the level {level} is not Boolean: multi-valued models are not read"
            raise self.source.error(
                cause
                if level.isdecimal()
                else f"<{element.tag}> {text!r} is neither a species nor a level",
                element.line,
            )
        return int(level)
