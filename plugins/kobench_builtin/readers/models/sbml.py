"""SBML-qual: species, and the transitions that set them."""

from collections import Counter

import kobench
from kobench import ModelDetails
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.maboss import cfg
from kobench_builtin.readers.models.mathml import Conditions, levels_tested
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief
from kobench_builtin.readers.xml_tree import Element


def sniff(source: kobench.Source) -> float:
    return 1.0 if xml_tree.has_element(source, "sbml") else 0.3 * (source.suffix == ".sbml")


def read(source: kobench.Source, config: cfg.Paths | None = None) -> kobench.Network:
    """SBML-qual, Boolean or multi-valued."""
    root = xml_tree.parse(source)
    species, transitions = (
        list(root.find_all(tag)) for tag in ("qualitativespecies", "transition")
    )
    if not species:
        raise source.error("it has no qualitative species: only SBML-qual models are read")
    model = Model(source, initial_from="initialLevel")
    names = _names(source, species)
    implied = (
        _implied_levels(model, transitions) if not all(x.get("maxlevel") for x in species) else {}
    )
    for each in species:
        _add_species(model, each, names[each.get("id")], implied.get(each.get("id"), 1))
    constant = {names[each.get("id")] for each in species if each.get("constant") in ("true", "1")}
    for transition in transitions:
        _add_transition(model, transition, names, constant)
    by_id = all(key == name for key, name in names.items())
    model.remarks.notes.append(f"names from each species' {'id' if by_id else 'name'}")
    cfg.configure(model, config)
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


def _implied_levels(model: Model, transitions: list[Element]) -> dict[str, int]:
    """For want of a maxLevel: the highest level that each id is set to, or else tested for."""
    results: dict[str, int] = {}
    tested: dict[str, int] = Counter()
    for transition in transitions:
        terms = [*transition.find_all("functionterm"), *transition.find_all("defaultterm")]
        for output in transition.find_all("output") if terms else ():
            levels = [_level(model, term, "resultlevel") for term in terms]
            results[output.get("qualitativespecies")] = max(levels)
        for each in transition.find_all("input"):
            key = each.get("qualitativespecies")
            tested[key] = max(tested[key], _level(model, each, "thresholdlevel", "1"))
        for term in terms:
            for key, level in levels_tested(term):
                tested[key] = max(tested[key], level)
    return {**tested, **results}


def _add_species(model: Model, species: Element, name: str, implied: int) -> None:
    initial = _level(model, species, "initiallevel", "0")
    top = _level(model, species, "maxlevel", str(max(implied, initial)))
    model.add_node(name, top)
    if species.get("initiallevel"):
        model.initial[name] = [model.capped(name, initial)]


def _add_transition(
    model: Model, transition: Element, names: dict[str, str], constant: set[str]
) -> None:
    inputs, outputs = list(transition.find_all("input")), list(transition.find_all("output"))
    for each in inputs + outputs:
        _check(model, each, names)
    by_id = {
        x.get("id"): (names[x.get("qualitativespecies")], x.get("thresholdlevel")) for x in inputs
    }
    default, terms = _terms(Conditions(model, names, by_id), transition)
    for output in outputs:
        target = names[output.get("qualitativespecies")]
        model.spend(len(inputs), output.line)
        model.regulations += [
            (names[each.get("qualitativespecies")], target, each.get("sign")) for each in inputs
        ]
        if target in model.rules:
            raise model.source.error(f"a second transition sets {brief(target)}", transition.line)
        if default is not None and target not in constant:
            _add_rules(model, target, default, terms, transition.line)
        elif inputs and target not in constant:
            model.partly_specified(f"{brief(target)} has regulators but no rule")
        elif terms:
            model.remarks.warnings.append(f"{brief(target)} is constant, so its rule is not used")


def _add_rules(
    model: Model, target: str, default: int, terms: list[tuple[int, Rule]], line: int
) -> None:
    model.capped(target, max([default, *(level for level, _ in terms)]))
    if logic.disagree(model, terms):
        model.remarks.warnings.append(
            f"terms for different levels of {brief(target)} can hold at once; "
            "the one furthest from the default counts"
        )
    for level in range(1, model.top(target) + 1):
        if default < level:
            rule = logic.any_of(own for at, own in terms if at >= level)
        else:
            rule = logic.negated(logic.any_of(own for at, own in terms if at < level))
        model.spend(len(rule), line)
        model.rules[ModelDetails.at_least(target, level)] = rule


def _check(model: Model, end: Element, names: dict[str, str]) -> None:
    """An input or an output."""
    if (key := end.get("qualitativespecies")) not in names:
        raise model.source.error(f"there is no species {brief(key)!r}", end.line)
    if (effect := end.get("transitioneffect")).lower() in ("consumption", "production"):
        raise model.source.error(
            f"the transitionEffect {effect} makes this a Petri net, not a logical model",
            end.line,
        )


def _terms(
    conditions: Conditions, transition: Element
) -> tuple[int | None, list[tuple[int, Rule]]]:
    """The default level, or None if the transition says nothing; and each term's level and rule."""
    model = conditions.model
    default, terms = transition.find("defaultterm"), []
    for term in transition.find_all("functionterm"):
        if default is None:
            raise model.source.error(
                "a transition has function terms but no default term", transition.line
            )
        math = term.find("math") or term
        if len(math.children) != 1:
            raise model.source.error("a function term needs one MathML expression", math.line)
        terms.append((_level(model, term, "resultlevel"), conditions.postfix(math.children[0])))
    return None if default is None else _level(model, default, "resultlevel"), terms


def _level(model: Model, element: Element, attribute: str, default: str = "") -> int:
    text = element.get(attribute).strip() or default
    if not text.isdecimal() or len(text) > 9:
        raise model.source.error(f"the level {brief(text)!r} is not a whole number", element.line)
    return int(text)
