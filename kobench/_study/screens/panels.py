"""`--panel`: named treatments from a table, from a mapping, or from a model's saved mutants."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kobench._base.errors import InputError, a_kind_of, within
from kobench._base.log import log
from kobench._data.boolean_form import BooleanForm
from kobench._data.network import Network
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Registry
from kobench._study.screens.levels import level_of
from kobench._tables.frame import FrameSource
from kobench._tables.genes.panel import read_panel_rows
from kobench._tables.names import Matcher
from kobench._tables.source import Source

# By treatment and node: the lowest and the highest level.
Panel = dict[str, dict[int, tuple[int, int]]]

SAVED = "saved"


def read_panel(form: BooleanForm, given: Any, registry: Registry) -> Panel:
    if isinstance(given, Mapping):
        with within("--panel"):
            return _from_mapping(form, given)
    if hasattr(given, "to_csv"):
        return _from_table(form, FrameSource(given))
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"--panel is a file, a DataFrame or a mapping, not {a_kind_of(given)}")
    path = Path(given)
    if os.fspath(given) == SAVED and not path.is_file():
        return _saved(form, form.model)
    if path.suffix.lower() in (".zginml", ".ginml"):
        return _saved(form, read_with(registry, path))
    return _from_table(form, Source(path))


def _saved(form: BooleanForm, model: Network) -> Panel:
    if not model.details or not model.details.saved_mutants:
        raise InputError(f"--panel: {model.name or 'the model'} has no saved mutants")
    with within("--panel"):
        return _from_mapping(form, model.details.saved_mutants)


def _from_mapping(form: BooleanForm, given: Mapping[Any, Any]) -> Panel:
    panel: Panel = {}
    for name, levels in given.items():
        if not isinstance(levels, Mapping) or not levels:
            raise InputError(f"the treatment {name!r} needs a level for each of its nodes")
        for node, level in levels.items():
            _add(form, panel, str(name), str(node), level)
    if not panel:
        raise InputError("there is no treatment")
    return panel


def _from_table(form: BooleanForm, source: Source) -> Panel:
    rows, report = read_panel_rows(source, Matcher(form.model.graph.names))
    panel: Panel = {}
    for line, name, node, level in rows:
        try:
            _add(form, panel, name, node, level)
        except InputError as error:
            raise source.error(str(error), line) from None
    report.tell()
    return panel


def _add(form: BooleanForm, panel: Panel, name: str, node: str, level: Any) -> None:
    """`level` is one level, or a range: `1..2`, or a pair."""
    if isinstance(level, str) and ".." in level:
        level = tuple(level.split("..", 1))
    is_range = isinstance(level, tuple | list) and len(level) == 2
    ends, top = level if is_range else (level, level), form.top(form.model.graph.index(node))
    try:
        lowest, highest = sorted(level_of(form, node, each, "be held") for each in ends)
    except InputError as error:
        hint = "; for a partial inhibitor, give a range such as 0..1" if top > 1 else ""
        raise InputError(f"{error}{hint}") from None
    if (lowest, highest) == (0, top):
        log.warning(f"{name} does nothing to {node}, whose levels are all within 0..{top}")
    elif 0 < lowest < top and not is_range:
        log.warning(
            f"{name} holds {node} at exactly {lowest}, even where it would be lower; write "
            f"0..{lowest} for a partial inhibitor, or {lowest}..{lowest} to confirm"
        )
    bounds = panel.setdefault(name, {})
    if bounds.setdefault(form.model.graph.index(node), (lowest, highest)) != (lowest, highest):
        raise InputError(f"{name} holds {node} at two levels")
