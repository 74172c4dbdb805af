"""Putting scores that come in a dict, a series or a frame into the graph's order."""

from typing import Any

import numpy as np

from kobench._base.errors import PluginError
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
    try:
        return positions(labels, lambda key: node_of(key, graph), graph.names, "node")
    except ValueError as error:
        raise PluginError(f"in what it returned, {error}") from None


def rows_by_node(returned: Any, graph: Graph) -> Any:
    """A frame or series with one row for each node as an array; anything else as it is."""
    labelled = as_labelled(returned)
    if labelled is None:
        return returned
    return labelled.to_numpy()[node_positions(labelled.axes[0], graph)]


def by_number(returned: Any) -> Any:
    """A frame or series whose labels are places, 0 and up, as an array; anything else as it is."""
    labelled = as_labelled(returned)
    if labelled is None:
        return returned
    return labelled.to_numpy()[np.ix_(*map(place_positions, labelled.axes))]


def place_positions(labels: Any) -> np.ndarray:
    """Where each of 0, 1, … stands among `labels`."""
    if sorted(each for each in labels if isinstance(each, int | np.integer)) != [
        *range(len(labels))
    ]:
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
            return rows_by_node(frame, graph)
        return list(frame.items()) if frame.index.nlevels > 1 else by_number(frame)
    if frame.shape[1] == (2 if kind == "node" else 3) and not _names_nodes(frame, kind, graph):
        return list(frame.itertuples(index=False, name=None))
    return frame.to_numpy()[np.ix_(*(node_positions(axis, graph) for axis in frame.axes))]


def _names_nodes(frame: Any, kind: str, graph: Graph) -> bool:
    """Whether a frame is a matrix over nodes, and not rows of nodes with a score."""
    rows, columns = frame.axes
    return kind != "node" and (set(rows) == set(columns) or all(c in graph for c in columns))
