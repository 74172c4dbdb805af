"""Putting scores that come in a dict, a series or a frame into the graph's order."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kobench._base.errors import PluginError
from kobench._data.arrays import Indices
from kobench._data.candidates import members
from kobench._data.graph import Graph
from kobench._data.labelled import as_labelled, positions


def node_of(key: Any, graph: Graph) -> int | None:
    """Text is a node's name, and None if the graph lacks that gene. An integer is its number."""
    if isinstance(key, str):
        return graph.index(key) if key in graph else None
    if isinstance(key, int | np.integer) and 0 <= key < graph.n:
        return int(key)
    raise PluginError(f"returned a score for {key!r}, which is not a node; names are text")


def node_positions(labels: Any, graph: Graph) -> np.ndarray:
    """Where each node stands among `labels`."""
    return _positions(labels, lambda key: node_of(key, graph), graph.names, "node")


def rows_in_order(returned: Any, graph: Graph, pairs: Indices | None = None) -> Any:
    """A frame or series with a row for each node, arc or of `pairs`, as an array in their order.

    Anything else stays as it is.
    """
    labelled = as_labelled(returned)
    if labelled is None:
        return returned
    labels = labelled.axes[0]
    if labels.nlevels > 1:
        return labelled.to_numpy()[_end_positions(labels, graph, pairs)]
    order = place_positions(labels) if _are_places(labels) else node_positions(labels, graph)
    return labelled.to_numpy()[order]


def _end_positions(labels: Any, graph: Graph, pairs: Indices | None) -> np.ndarray:
    """Where each of `pairs`, or else each arc, stands among labels of two nodes."""
    ends = (members("arc", graph) if pairs is None else pairs).tolist()
    numbers = {(u, v): number for number, (u, v) in enumerate(ends)}
    if pairs is not None:
        numbers |= {(v, u): number for (u, v), number in numbers.items()}
    names = [f"{graph.names[u]}, {graph.names[v]}" for u, v in ends]

    def find(label: Any) -> int | None:
        return numbers.get((node_of(label[0], graph), node_of(label[1], graph)))

    return _positions(labels, find, names, "arc" if pairs is None else "pair")


def _positions(labels: Any, find: Any, names: Sequence[str], what: str) -> np.ndarray:
    try:
        return positions(labels, find, names, what)
    except ValueError as error:
        raise PluginError(f"in what it returned, {error}") from None


def _are_places(labels: Any) -> bool:
    return labels.dtype.kind in "iu" and np.array_equal(np.sort(labels), np.arange(len(labels)))


def by_number(returned: Any) -> Any:
    """A frame or series whose labels are places, 0 and up, as an array; anything else as it is."""
    labelled = as_labelled(returned)
    if labelled is None:
        return returned
    return labelled.to_numpy()[np.ix_(*map(place_positions, labelled.axes))]


def place_positions(labels: Any) -> np.ndarray:
    """Where each of 0, 1, … stands among `labels`."""
    if len(labels) and not _are_places(labels):
        raise PluginError(f"returned labels such as {labels[0]!r} where 0, 1, … belong")
    return np.argsort(np.asarray(labels))


def unlabelled(kind: str, returned: Any, graph: Graph) -> Any:
    """A series or frame of scores as an array in the graph's order, or as keyed scores."""
    frame = as_labelled(returned)
    if frame is None:
        return returned
    if frame.ndim == 2 and 1 in frame.shape and (kind == "node" or frame.axes[0].nlevels > 1):
        frame = frame.iloc[:, 0] if frame.shape[1] == 1 else frame.iloc[0]
    if frame.ndim == 1:
        if kind == "node":
            return frame.to_numpy()[node_positions(frame.index, graph)]
        return list(frame.items()) if frame.index.nlevels > 1 else by_number(frame)
    if frame.shape[1] == (2 if kind == "node" else 3) and not _names_nodes(frame, kind, graph):
        return list(frame.itertuples(index=False, name=None))
    return frame.to_numpy()[np.ix_(*(node_positions(axis, graph) for axis in frame.axes))]


def _names_nodes(frame: Any, kind: str, graph: Graph) -> bool:
    """Whether a frame is a matrix over nodes, and not rows of nodes with a score."""
    rows, columns = frame.axes
    return kind != "node" and (set(rows) == set(columns) or all(c in graph for c in columns))
