"""The conditions of SBML-qual, which are MathML, to postfix rules."""

import itertools
import operator
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kobench import Op
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief
from kobench_builtin.readers.xml_tree import Element

_LEVEL = re.compile(r"\s*(\d{1,9})(\.0*)?\s*")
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
    """Those of one transition.

    Attributes:
        species: Each species' name by its id.
        inputs: The species and the threshold of each input, by its id. In a comparison the id
            stands for the threshold. On its own, it says that the species has reached it.
    """

    model: Model
    species: Mapping[str, str]
    inputs: Mapping[str, tuple[str, str]]

    def postfix(self, expression: Element) -> Rule:
        rule: Rule = []
        waiting: list[Element | Op] = [expression]
        while waiting:
            item = waiting.pop()
            if isinstance(item, Op):
                rule.append(item)
            elif item.tag != "apply":
                rule += self._truth(item)
            elif not item.children:
                raise self._error("an empty MathML <apply>: this rule says nothing", item)
            elif item.children[0].tag in _RELATIONS:
                rule += self._relation(item)
            else:
                waiting += self._expand(item)[::-1]
        return rule

    def _truth(self, element: Element) -> Rule:
        key = element.text.strip()
        if element.tag == "ci" and key in self.inputs and key not in self.species:
            name, threshold = self.inputs[key]
            return self.model.between(name, int(self._operand(element)) if threshold else 1)
        value = self._operand(element)
        return [value if isinstance(value, str) else Op.TRUE if value else Op.FALSE]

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
        return logic.all_of(self._comparison(head.tag, sides, apply) for sides in pairs)

    def _operand(self, element: Element) -> str | int:
        """A species' name, or a level."""
        text = element.text.strip()
        if element.tag in ("true", "false"):
            return int(element.tag == "true")
        if element.tag not in ("ci", "cn"):
            raise self._error(f"<{element.tag}> is not read in this place of a rule", element)
        if element.tag == "ci" and text in self.species:
            return self.species[text]
        written = self.inputs.get(text, ("", ""))[1] if element.tag == "ci" else text
        if element.children or not (level := _LEVEL.fullmatch(written)):
            raise self._error(
                f"<{element.tag}> {brief(text)!r} is neither a species nor a level", element
            )
        return int(level[1])

    def _comparison(
        self, relation: str, sides: tuple[str | int, str | int], apply: Element
    ) -> Rule:
        """As the disjunction of the levels of its species that make it true."""
        model, compare = self.model, _RELATIONS[relation]
        species = [side for side in dict.fromkeys(sides) if isinstance(side, str)]
        if not species:
            return [Op.TRUE if compare(*sides) else Op.FALSE]
        *others, last = species
        terms = []
        for levels in itertools.product(*(range(model.top(name) + 1) for name in others)):
            state: dict[str | int, int] = dict(zip(others, levels, strict=True))
            fixed = [model.between(name, state[name], state[name]) for name in others]
            states = (state | {last: level} for level in range(model.top(last) + 1))
            holds = [compare(*(each.get(side, side) for side in sides)) for each in states]
            terms += [logic.all_of([*fixed, rule]) for rule in self._stretches(last, holds)]
        if others:
            model.spend(sum(map(len, terms)), apply.line)
        return logic.any_of(terms)

    def _stretches(self, name: str, holds: list[bool]) -> Iterator[Rule]:
        """A rule for each run of the levels that are marked."""
        if all(holds):  # The species still counts as a regulator.
            yield [name, name, Op.NOT, Op.OR]
            return
        for is_marked, run in itertools.groupby(range(len(holds)), holds.__getitem__):
            if is_marked:
                levels = list(run)
                yield self.model.between(name, levels[0], levels[-1])

    def _error(self, cause: str, element: Element) -> Exception:
        return self.model.source.error(cause, element.line)


def levels_tested(term: Element) -> Iterator[tuple[str, int]]:
    """Each id that the term compares with a number, and that number."""
    waiting = [term]
    while waiting:
        element = waiting.pop()
        waiting += element.children
        for number in element.below("cn"):
            if level := _LEVEL.fullmatch(number.text):
                yield from ((each.text.strip(), int(level[1])) for each in element.below("ci"))
