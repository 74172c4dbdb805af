"""The conditions of SBML-qual, which are MathML, to postfix rules."""

import itertools
import operator
import re
from collections.abc import Mapping
from dataclasses import dataclass

from kobench import Op
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief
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


@dataclass
class Conditions:
    """Those of one transition, in which an id stands for a species or for an input's threshold."""

    model: Model
    species: Mapping[str, str]
    thresholds: Mapping[str, str]

    def postfix(self, expression: Element) -> Rule:
        rule: Rule = []
        waiting: list[Element | Op] = [expression]
        while waiting:
            item = waiting.pop()
            if isinstance(item, Op):
                rule.append(item)
            elif item.tag != "apply":
                value = self._operand(item)
                rule.append(value if isinstance(value, str) else Op.TRUE if value else Op.FALSE)
            elif not item.children:
                raise self._error("an empty MathML <apply>: this rule says nothing", item)
            elif item.children[0].tag in _RELATIONS:
                rule += self._relation(item)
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
        raise self._error(f"<{head.tag}> of {len(operands)} operands is not a Boolean rule", apply)

    def _relation(self, apply: Element) -> Rule:
        """`a < b < c` holds of each pair of neighbours. Only `neq` has to be of two."""
        head, *operands = apply.children
        if len(operands) < 2 or (head.tag == "neq" and len(operands) > 2):
            raise self._error(f"<{head.tag}> needs two operands", apply)
        pairs = itertools.pairwise(map(self._operand, operands))
        return logic.all_of(_comparison(head.tag, sides) for sides in pairs)

    def _operand(self, element: Element) -> str | int:
        """A species' name, or a level."""
        text = element.text.strip()
        if element.tag in ("true", "false"):
            return int(element.tag == "true")
        if element.tag not in ("ci", "cn"):
            raise self._error(f"<{element.tag}> is not read in this place of a rule", element)
        if element.tag == "ci" and text in self.species:
            return self.species[text]
        written = self.thresholds.get(text, "") if element.tag == "ci" else text
        if element.children or not (level := re.fullmatch(r"\s*(\d{1,9})(\.0*)?\s*", written)):
            raise self._error(
                f"<{element.tag}> {brief(text)!r} is neither a species nor a level", element
            )
        if int(level[1]) > 1:
            self.model.multi_valued(f"line {element.line} speaks of the level {level[1]}")
        return int(level[1])

    def _error(self, cause: str, element: Element) -> Exception:
        return self.model.source.error(cause, element.line)


def _comparison(relation: str, sides: tuple[str | int, str | int]) -> Rule:
    """As the disjunction of the values of its species that make it true."""
    species = [side for side in dict.fromkeys(sides) if isinstance(side, str)]
    terms = []
    for values in itertools.product((0, 1), repeat=len(species)):
        state = dict(zip(species, values, strict=True))
        if _RELATIONS[relation](*(state[s] if isinstance(s, str) else s for s in sides)):
            terms.append(
                logic.all_of([name] if on else [name, Op.NOT] for name, on in state.items())
            )
    return logic.any_of(terms)
