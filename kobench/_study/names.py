"""The genes that a user names in a flag or an argument."""

from collections.abc import Iterable

from kobench._base.errors import InputError, within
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
