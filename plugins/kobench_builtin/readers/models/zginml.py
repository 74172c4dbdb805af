"""What a GINsim archive saves beside the graph: starts, mutants and priority classes."""

from collections.abc import Container
from dataclasses import replace

import kobench
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.models.model import Model, evenly
from kobench_builtin.readers.remarks import brief, examples
from kobench_builtin.readers.xml_tree import Element

Bounds = dict[str, tuple[int, int]]


def add_saved(model: Model) -> None:
    _add_starts(model, _member(model, "initialState"))
    _add_mutants(model, _member(model, "mutant"))
    settings = _member(model, "reg2dyn_parameters")
    lists = [*settings.find_all("priorityclasslist"), *settings.find_all("priorityclass")]
    if ranked := [each.get("id") or "unnamed" for each in lists if len(each.below("class")) > 1]:
        model.remarks.warnings.append(
            f"the file's priority classes ({examples(ranked)}) are not used: "
            "no node updates before another"
        )
    if settings.find("parameter") or _member(model, "modelSimplifier").find("simplificationconfig"):
        model.remarks.notes.append("the saved settings of simulations and reductions are not used")


def _member(model: Model, name: str) -> Element:
    """The tree of a file in the archive. It is empty if there is none."""
    try:
        return xml_tree.parse(model.source, model.source.member(name) or "<nothing/>")
    except kobench.InputError:
        model.remarks.warnings.append(f"the archive's {name} is damaged, and is not used")
        return Element("", {}, 0)


def _fresh(name: str, kind: str, place: int, taken: Container[str]) -> str:
    """GINsim lets a name be empty or repeat. Such a one is told apart by its place in the list."""
    name = " ".join(name.split())
    return name if name and name not in taken else f"{name or kind}#{place}"


def _add_starts(model: Model, root: Element) -> None:
    """The levels of the inputs are saved apart from those of the other nodes."""
    states, inputs = list(root.find_all("initialstate")), list(root.find_all("input"))
    starts: dict[str, dict[str, list[int]]] = {}
    for place, each in enumerate(states + inputs, 1):
        name = _fresh(each.get("name"), "start", place, starts)
        starts[name] = _levels(model, name, each.get("value"))
    saved = {name: evenly(levels) for name, levels in starts.items()}
    model.details = replace(model.details, saved_starts=saved)
    if len(states) > 1 or len(inputs) > 1:
        model.remarks.warnings.append(
            f"the file saves {len(starts)} starts ({examples(starts)}), "
            "which are used only if --start names them"
        )
    else:
        model.initial = {name: own for levels in starts.values() for name, own in levels.items()}


def _levels(model: Model, start: str, text: str) -> dict[str, list[int]]:
    """In `A;1 B;0;2`, A is at 1, and B is at 0 or 2."""
    levels, unknown = {}, []
    for each in text.split():
        name, *written = each.split(";")
        possible = range(model.top(name) + 1) if name in model.nodes else ()
        if own := [level for level in possible if str(level) in written]:
            levels[name] = own
        if len(own) < len(set(written) - {"", "*", "-1"}):
            unknown.append(each)
    if unknown:
        model.remarks.warnings.append(
            f"the saved start {brief(start)} has levels that the model lacks: {examples(unknown)}"
        )
    return levels


def _add_mutants(model: Model, root: Element) -> None:
    mutants: dict[str, Bounds] = {}
    left_out = []
    for place, each in enumerate(root.find_all("mutant"), 1):
        name = _fresh(each.get("name"), "mutant", place, mutants)
        if bounds := _bounds(model, each):
            mutants[name] = bounds
        else:
            left_out.append(name)
    model.details = replace(model.details, saved_mutants=mutants)
    what = "saved mutants that do not simply hold nodes at levels, left out"
    model.remarks.count(what, len(left_out), examples(left_out))


def _bounds(model: Model, mutant: Element) -> Bounds | None:
    """None if it changes a single edge, depends on a condition, or does not fit the model."""
    bounds: Bounds = {}
    for change in mutant.below("change"):
        node = change.get("target")
        levels = {str(level): level for level in range(model.top(node) + 1)}
        lowest, highest = levels.get(change.get("min")), levels.get(change.get("max"))
        if node not in model.nodes or lowest is None or highest is None or lowest > highest:
            return None
        if change.get("condition").strip() or bounds.get(node) not in (None, (lowest, highest)):
            return None
        bounds[node] = lowest, highest
    return None if mutant.below("regulatorchange") else bounds
