"""Networks from the objects that Python users have: networkx graphs and matrices."""

from dataclasses import replace
from typing import Any

import numpy as np

from kobench._base.errors import InputError, a_kind_of
from kobench._data.graph import Graph, graph_of
from kobench._data.labelled import as_labelled, positions
from kobench._data.network import Network
from kobench._data.signs import parse_sign


def as_network(thing: Any) -> Network:
    """`thing` as a network.

    In a matrix, [i, j] is the arc i → j. A networkx edge has its sign under `sign` or `weight`.
    Numbers are signs only if one of them is negative, so that a 0/1 matrix is a bare graph.
    """
    if isinstance(thing, Network):
        return thing
    if isinstance(thing, Graph):
        return Network(thing, np.zeros(len(thing.sources), np.int8))
    return _from_networkx(thing) if hasattr(thing, "is_directed") else _from_matrix(thing)


def generated_network(thing: Any) -> Network:
    """Make a network of a generator's result. A matrix holds signs, even if all are +1."""
    from scipy import sparse

    network = as_network(thing)
    is_matrix = not isinstance(thing, Network | Graph) and not hasattr(thing, "is_directed")
    if is_matrix and not network.signs.any() and sparse.coo_array(thing).dtype != np.bool_:
        return replace(network, signs=np.ones_like(network.signs))
    return network


def _from_matrix(thing: Any) -> Network:
    from scipy import sparse

    names = None
    if (frame := as_labelled(thing)) is not None and frame.ndim == 2:
        thing, names = _rows_like_columns(frame), [str(name) for name in frame.columns]
    try:
        values: Any = thing if sparse.issparse(thing) else np.asarray(thing, float)
        matrix = sparse.csr_array(values)
    except (TypeError, ValueError):
        matrix = None
    if matrix is None or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = f" of shape {thing.shape}" if hasattr(thing, "shape") else ""
        raise InputError(
            "a network is a file, a DataFrame of edges, a networkx graph or a square matrix, "
            f"not {a_kind_of(thing)}{shape}"
        )
    entries = matrix.astype(np.float64)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    if not np.isfinite(entries.data).all():
        raise InputError("the matrix holds NaN or an infinity")
    if names is None and hasattr(thing, "columns"):
        names = [str(name) for name in thing.columns]
    graph = graph_of(entries.shape[0], np.column_stack(entries.nonzero()), names)
    return Network(graph, (np.sign(entries.data) * (entries.data < 0).any()).astype(np.int8))


def _rows_like_columns(frame: Any) -> Any:
    """Rows that bear names go by them. Rows that are merely numbered stay as they are."""
    rows, columns = ([str(label) for label in axis] for axis in frame.axes)
    numbered = rows == [str(row) for row in range(len(rows))] and set(rows) != set(columns)
    if numbered or len(rows) != len(columns):
        return frame
    try:
        numbers = {name: node for node, name in enumerate(columns)}
        return frame.to_numpy()[positions(rows, numbers.get, columns, "row")]
    except ValueError as error:
        raise InputError(f"the rows of the matrix must name its columns: {error}") from None


def _from_networkx(graph: Any) -> Network:
    names = [str(node) for node in graph]
    if len(set(names)) < len(names):
        raise InputError("two nodes of the graph have the same name when written as text")
    edges = list(graph.to_directed().edges(data=True))
    key = "sign" if any("sign" in data for _, _, data in edges) else "weight"
    signs = [parse_sign(str(data.get(key, ""))) or 0 for _, _, data in edges]
    if key == "weight" and -1 not in signs:
        signs = [0] * len(signs)
    arcs = [(str(u), str(v), sign) for (u, v, _), sign in zip(edges, signs, strict=True)]
    warnings = () if graph.is_directed() else ("each undirected edge became two arcs",)
    return replace(Network.from_arcs(arcs, names), warnings=warnings)
