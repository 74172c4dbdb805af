"""The genes that a user names in a flag or an argument."""

from collections.abc import Iterable, Mapping

from kobench._base.errors import InputError, a_kind_of, within
from kobench._data.graph import Graph
from kobench._data.selection import selected

Names = str | Iterable[str]


def nodes_named(graph: Graph, names: Names, flag: str) -> list[int]:
    """Each once, in the order given."""
    with within(flag):
        nodes = list(dict.fromkeys(map(graph.index, selected(names, graph))))
    if not nodes:
        raise InputError(f"{flag} names no node")
    return nodes


def node_named(graph: Graph, name: str | None, flag: str) -> int | None:
    return None if name is None else nodes_named(graph, [name], flag)[0]


def held_values(graph: Graph, given: str | Mapping[str, int]) -> dict[int, int]:
    """From `A=1,B=0`, or a mapping."""
    items: Iterable[tuple[str, object]]
    if isinstance(given, str):
        items = [_assignment(text) for text in given.split(",") if text.strip()]
    elif isinstance(given, Mapping):
        items = given.items()
    else:
        raise InputError(f"--fix: expected a value for each name, not {a_kind_of(given)}")
    values: dict[int, int] = {}
    for name, value in items:
        [node] = nodes_named(graph, [name], "--fix")
        if value not in (0, 1, "0", "1"):
            raise InputError(f"--fix: {name} can be held at 0 or 1, not {value!r}")
        if values.setdefault(node, int(value in (1, "1"))) != (value in (1, "1")):
            raise InputError(f"--fix: {name} is held both at 0 and at 1")
    return values


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = map(str.strip, text.rpartition("="))
    if not equals:
        raise InputError(f"--fix takes NAME=0 or NAME=1, not {value!r}")
    return name, value
