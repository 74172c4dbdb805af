"""SBML-qual: species, and the transitions that set them."""

from collections import Counter

import kobench
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.mathml import Conditions
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief
from kobench_builtin.readers.xml_tree import Element


def sniff(source: kobench.Source) -> float:
    return 1.0 if xml_tree.has_element(source, "sbml") else 0.3 * (source.suffix == ".sbml")


def read(source: kobench.Source) -> kobench.Network:
    """SBML-qual. A multi-valued model gives its graph alone."""
    root = xml_tree.parse(source)
    species = list(root.find_all("qualitativespecies"))
    if not species:
        raise source.error("it has no qualitative species: only SBML-qual models are read")
    model = Model(source, initial_from="initialLevel")
    names = _names(source, species)
    for each in species:
        _add_species(model, each, names[each.get("id")])
    constant = {names[each.get("id")] for each in species if each.get("constant") in ("true", "1")}
    for transition in root.find_all("transition"):
        _add_transition(model, transition, names, constant)
    by_id = all(key == name for key, name in names.items())
    model.remarks.notes.append(f"names from each species' {'id' if by_id else 'name'}")
    return model.network()


def _names(source: kobench.Source, species: list[Element]) -> dict[str, str]:
    """Each species' name by its id. Where names clash, the id is added."""
    names = {}
    for each in species:
        key = each.get("id")
        if not key or key in names:
            raise source.error("each species needs an id of its own", each.line)
        names[key] = " ".join(each.get("name").split()) or key
    uses = Counter(names.values())
    return {key: name if uses[name] == 1 else f"{name} [{key}]" for key, name in names.items()}


def _add_species(model: Model, species: Element, name: str) -> None:
    model.nodes.add(name)
    if _level(model, species, "maxlevel", "1") > 1:
        model.multi_valued(f"{brief(name)} has levels up to {species.get('maxlevel')}")
    if species.get("initiallevel"):
        level = _level(model, species, "initiallevel")
        model.initial[name] = bool(level)
        if level > 1:
            model.multi_valued(f"{brief(name)} starts at level {level}")


def _add_transition(
    model: Model, transition: Element, names: dict[str, str], constant: set[str]
) -> None:
    inputs, outputs = list(transition.find_all("input")), list(transition.find_all("output"))
    for each in inputs + outputs:
        _check(model, each, names)
    thresholds = {each.get("id"): each.get("thresholdlevel") for each in inputs}
    rule = _rule(Conditions(model, names, thresholds), transition)
    for output in outputs:
        target = names[output.get("qualitativespecies")]
        model.spend(len(rule) + len(inputs), output.line)
        model.regulations += [
            (names[each.get("qualitativespecies")], target, each.get("sign")) for each in inputs
        ]
        if target in model.rules:
            raise model.source.error(f"a second transition sets {brief(target)}", transition.line)
        if rule and target not in constant:
            model.rules[target] = rule
        elif inputs and target not in constant:
            model.partly_specified(f"{brief(target)} has regulators but no rule")


def _check(model: Model, end: Element, names: dict[str, str]) -> None:
    """An input or an output."""
    if (key := end.get("qualitativespecies")) not in names:
        raise model.source.error(f"there is no species {brief(key)!r}", end.line)
    if (effect := end.get("transitioneffect")).lower() in ("consumption", "production"):
        raise model.source.error(
            f"the transitionEffect {effect} makes this a Petri net, not a logical model",
            end.line,
        )


def _rule(conditions: Conditions, transition: Element) -> Rule:
    """Empty if the transition says nothing."""
    model = conditions.model
    default, terms = transition.find("defaultterm"), list(transition.find_all("functionterm"))
    if default is None:
        if terms:
            raise model.source.error(
                "a transition has function terms but no default term", transition.line
            )
        return []
    otherwise = _result(model, default)
    changes = []
    for term in terms:
        math = term.find("math") or term
        if len(math.children) != 1:
            raise model.source.error("a function term needs one MathML expression", math.line)
        condition = conditions.postfix(math.children[0])
        changes += [condition] * (_result(model, term) != otherwise)
    return logic.negated(logic.any_of(changes)) if otherwise else logic.any_of(changes)


def _result(model: Model, term: Element) -> int:
    if (level := _level(model, term, "resultlevel")) > 1:
        model.multi_valued(f"line {term.line} sets the level {level}")
    return level


def _level(model: Model, element: Element, attribute: str, default: str = "") -> int:
    text = element.get(attribute, default).strip()
    if not text.isdecimal() or len(text) > 9:
        raise model.source.error(f"the level {brief(text)!r} is not a whole number", element.line)
    return int(text)
