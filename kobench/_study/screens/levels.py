"""The levels and starts that a user gives: `--fix`, `--start` and `--draw`."""

import math
from collections.abc import Container, Iterable, Mapping
from typing import Any

from kobench._base.errors import InputError, a_kind_of, listing, unknown, within
from kobench._data.boolean_form import BooleanForm
from kobench._data.details import Choice, Start
from kobench._data.labelled import as_labelled

Levels = str | Iterable[str] | Mapping[str, int]
Chances = str | Iterable[str] | Mapping[str, float | None]

_SAVED = "saved:"  # Before the name of a saved start that is a node's name too.


def level_of(form: BooleanForm, name: str, value: Any, verb: str) -> int:
    """`value` as a level of that node. `verb` says what for, such as "be held"."""
    top = form.top(form.model.graph.index(name))
    for level in range(top + 1):
        if value in (level, str(level), f"{level}.0"):
            return level
    levels = "0 or 1" if top == 1 else f"a level from 0 to {top}"
    hint = "; only a --panel takes a range" if ".." in str(value) else ""
    raise InputError(f"{name} can {verb} at {levels}, not {value!r}{hint}")


def fixed_levels(form: BooleanForm, fix: str | Mapping[str, int] | None) -> dict[int, int]:
    """By node, from `A=1,B=0` or a mapping."""
    if not isinstance(fix, str | Mapping | None):
        raise InputError(f"--fix: expected a value for each name, not {a_kind_of(fix)}")
    levels: dict[int, int] = {}
    for name, value in _items(fix or {}, form.model.graph):
        if value is None and isinstance(fix, str):
            raise InputError(f"--fix takes NAME=0 or NAME=1, not {name!r}")
        with within("--fix"):
            level = level_of(form, name, value, "be held")
        if (other := levels.setdefault(form.model.graph.index(name), level)) != level:
            low, high = sorted((level, other))
            raise InputError(f"--fix: {name} is held both at {low} and at {high}")
    return levels


def chosen_start(
    form: BooleanForm, start: Levels | None, draw: Chances | None, fixed: Mapping[int, int]
) -> Start:
    """The model's own start, or the one that `start` gives, with the nodes of `draw` drawn."""
    names = form.model.graph.names
    given: dict[str, int] = {}
    if start is not None:
        with within("--start"):
            base, given = _given_start(form, start)
    elif form.model.start is not None:
        base = [[(1, dict(zip(names, map(int, form.model.start), strict=True)))]]
    else:
        base = form.details.start
    with within("--draw"):
        drawn = _drawn(form, draw if draw is not None else ())
    held_off = [names[node] for node, level in fixed.items() if level == 0]
    if both := [name for name in held_off if given.get(name)]:
        raise InputError(f"{listing(both)} cannot be both on in --start and held at 0 by --fix")
    if both := [name for name in drawn if name in given or form.model.graph.index(name) in fixed]:
        raise InputError(f"--draw names {listing(both)}, which --start or --fix sets too")
    return [*base, [(1, given)], *drawn.values()]


def _given_start(form: BooleanForm, start: Levels) -> tuple[Start, dict[str, int]]:
    """What the other nodes start from, and the levels of those that are named."""
    graph, saved = form.model.graph, form.details.saved_starts
    whole = isinstance(start, str) and start.removeprefix(_SAVED) in saved
    levels: dict[str, int] = {}
    named: list[Start] = []
    for name, value in _items([str(start)] if whole else start, graph):
        if name in graph:
            level = level_of(form, name, 1 if value is None else value, "start")
            if levels.setdefault(name, level) != level:
                raise InputError(f"{name} starts both at {levels[name]} and at {level}")
        elif value is None and name.removeprefix(_SAVED) in saved:
            named.append(saved[name.removeprefix(_SAVED)])
        elif value != 0:  # A mapping may list any gene as off.
            hint = f"; the file's saved starts are {listing(saved, 50)}" if saved else ""
            raise InputError(unknown("node", name, graph.names) + hint)
    if named:
        return [choice for each in named for choice in each], levels
    return [[(1, dict.fromkeys(graph.names, 0))]], levels


def _drawn(form: BooleanForm, draw: Chances) -> dict[str, Choice]:
    choices: dict[str, Choice] = {}
    for name, value in _items(draw, form.model.graph):
        top = form.top(form.model.graph.index(name))
        if name in choices:
            raise InputError(f"{name} is named twice")
        if value is None:
            choices[name] = [(1, {name: level}) for level in range(top + 1)]
            continue
        try:
            chance = float(value)
        except (TypeError, ValueError):
            chance = math.nan
        if not 0 <= chance <= 1:
            raise InputError(f"the chance of {name} must lie between 0 and 1, not {value!r}")
        if top > 1:
            raise InputError(f"{name} has the levels 0 to {top}, so it can only be drawn evenly")
        choices[name] = [(chance, {name: 1}), (1 - chance, {name: 0})]
    return choices


def _items(given: Any, nodes: Container[str]) -> list[tuple[str, Any]]:
    """Each name with its value, or with None. A node's name may hold a comma or an equals sign."""
    if (series := as_labelled(given)) is not None and series.ndim == 1:
        by_name = any(isinstance(label, str) for label in series.index[:5])
        given = series.to_dict() if by_name else series.tolist()
    if isinstance(given, Mapping):
        return [(str(name), value) for name, value in given.items()]
    if isinstance(given, str):
        name, _, value = given.rpartition("=")
        alone = given in nodes or (name in nodes and "," not in value)
        given = [given] if alone else map(str.strip, given.split(","))
    elif not isinstance(given, Iterable):
        raise InputError(f"expected names of nodes, not {a_kind_of(given)}")
    items: list[tuple[str, Any]] = []
    for text in filter(None, map(str, given)):
        # A level may also be written as in a model's rules: A:2.
        mark = ":" if "=" not in text and text.rpartition(":")[0] in nodes else "="
        name, equals, value = map(str.strip, text.rpartition(mark))
        items.append((name, value) if equals and text not in nodes else (text, None))
    return items
