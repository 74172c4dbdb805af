"""From whatever shape a predictor returns to one number for each candidate."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from kobench._base.errors import PluginError
from kobench._data.arrays import Floats, Indices
from kobench._data.graph import Graph, GraphBatch

LEFT_OUT = -np.inf


def graph_scores(kind: str, returned: Any, graph: Graph, pairs: Indices) -> Floats:
    """The scores that a predictor returned for one graph."""
    if returned is None:
        raise PluginError("returned None")
    if kind == "node":
        return _node_scores(returned, graph)
    if kind == "pair":
        return _pair_scores(returned, graph, pairs)
    return _arc_scores(returned, graph)


def batch_scores(kind: str, returned: Any, graphs: GraphBatch, pairs: Indices) -> Floats:
    """The scores that a batched predictor returned: one array, or one result for each graph."""
    if isinstance(returned, list | tuple) and len(returned) == len(graphs):
        results = zip(returned, graphs, strict=True)
        return np.concatenate([graph_scores(kind, *result, pairs) for result in results])
    stack = (len(graphs), graphs.n, graphs.n)
    if kind == "node":
        return shaped(returned, stack[:2])
    if kind == "pair":
        return _from_matrices(_numbers(returned, stack), pairs)
    if np.ndim(returned) == 3:
        return _finite(_numbers(returned, stack)[graphs.owners, graphs.sources, graphs.targets])
    return shaped(returned, graphs.sources.shape)


def shaped(returned: Any, shape: tuple[int, ...]) -> Floats:
    """`returned`, flattened, if it is finite and has just this shape."""
    return _finite(_numbers(returned, shape)).ravel()


def _node_scores(returned: Any, graph: Graph) -> Floats:
    if _is_keyed(returned):
        by_node = {_node(key, graph): score for key, score in _items(returned)}
        returned = _complete(by_node, range(graph.n), "node")
    if np.shape(returned) in ((graph.n, 1), (1, graph.n)):
        returned = np.ravel(returned.toarray() if _is_sparse(returned) else returned)
    return shaped(returned, (graph.n,))


def _arc_scores(returned: Any, graph: Graph) -> Floats:
    if _is_keyed(returned):
        by_arc = {(u, v): score for u, v, score in _triples(returned, graph)}
        arcs = zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)
        returned = _complete(by_arc, arcs, "arc")
    elif np.ndim(returned) == 2:
        returned = _entries(_matrix(returned, graph.n), graph.sources, graph.targets)
    return shaped(returned, graph.sources.shape)


def _pair_scores(returned: Any, graph: Graph, pairs: Indices) -> Floats:
    if not _is_keyed(returned) and not (isinstance(returned, list) and not returned):
        return _from_matrices(_matrix(returned, graph.n), pairs)
    triples = [triple for triple in _triples(returned, graph) if triple[0] != triple[1]]
    scores = np.full(len(pairs), LEFT_OUT)
    if not triples or not len(pairs):
        return scores
    ends = np.sort([triple[:2] for triple in triples], axis=1)
    given = shaped([triple[2] for triple in triples], (len(triples),))
    keys, first, twin = np.unique(ends @ [graph.n, 1], return_index=True, return_inverse=True)
    _check_symmetry(given, given[first][twin])
    asked = pairs @ np.array([graph.n, 1])
    places = np.minimum(np.searchsorted(asked, keys), len(asked) - 1)
    found = asked[places] == keys
    scores[places[found]] = given[first][found]
    return scores


def _from_matrices(matrices: Any, pairs: Indices) -> Floats:
    scores = _finite(_entries(matrices, pairs[:, 0], pairs[:, 1]))
    _check_symmetry(scores, _finite(_entries(matrices, pairs[:, 1], pairs[:, 0])))
    return scores.ravel()


def _entries(matrices: Any, rows: Indices, columns: Indices) -> Floats:
    if not _is_sparse(matrices):
        return np.asarray(matrices[..., rows, columns])
    return np.asarray(matrices[rows, columns], dtype=np.float64) if len(rows) else np.zeros(0)


def _check_symmetry(one_way: Floats, other_way: Floats) -> None:
    if np.array_equal(one_way, other_way):
        return
    # Generous enough for the rounding of single precision.
    unequal = ~np.isclose(one_way, other_way, rtol=1e-5, atol=1e-7 * np.abs(one_way).max())
    if unequal.any():
        raise PluginError(
            f"is not symmetric: a pair scores {one_way[unequal][0]:.6g} one way "
            f"and {other_way[unequal][0]:.6g} the other"
        )


def _is_keyed(returned: Any) -> bool:
    """Whether it is a dict or a series of tuples, as networkx returns, and not an array."""
    if isinstance(returned, list | tuple):
        return bool(returned) and isinstance(returned[0], tuple)
    is_array = hasattr(returned, "shape") or isinstance(returned, range | str)
    return isinstance(returned, Iterable) and not is_array


def _items(returned: Any) -> list[Any]:
    items = list(returned.items() if isinstance(returned, Mapping) else returned)
    # A generator of plain numbers gives them in the order of the nodes.
    return items if all(isinstance(item, tuple) for item in items) else list(enumerate(items))


def _triples(returned: Any, graph: Graph) -> list[tuple[int, int, Any]]:
    triples = []
    for item in _items(returned):
        if len(item) == 2 and isinstance(item[1], Mapping):
            triples += [(item[0], *inner) for inner in item[1].items()]
        elif len(item) == 2 and isinstance(item[0], tuple) and len(item[0]) == 2:
            triples.append((*item[0], item[1]))
        elif len(item) == 3:
            triples.append(item)
        else:
            raise PluginError(f"returned {item!r} where (u, v, score) belongs")
    return [(_node(u, graph), _node(v, graph), score) for u, v, score in triples]


def _node(key: Any, graph: Graph) -> int:
    if isinstance(key, str):
        return graph.index(key)
    if isinstance(key, int | np.integer) and 0 <= key < graph.n:
        return int(key)
    raise PluginError(f"returned a score for {key!r}, which is not a node")


def _complete(scores: Mapping[Any, Any], keys: Iterable[Any], what: str) -> list[Any]:
    try:
        return [scores[key] for key in keys]
    except KeyError as missing:
        raise PluginError(f"returned no score for the {what} {missing}") from None


def _matrix(returned: Any, n: int) -> Any:
    if _is_sparse(returned) and returned.shape == (n, n):
        return sparse.csr_array(returned)
    return _numbers(returned, (n, n))


def _numbers(returned: Any, shape: tuple[int, ...]) -> Floats:
    if np.shape(returned) != shape:
        raise PluginError(f"returned the wrong shape: {np.shape(returned)}, not {shape}")
    array = np.asarray(returned.toarray() if _is_sparse(returned) else returned)
    if array.dtype.kind not in "biufO":
        raise PluginError(f"returned values of type {array.dtype.name}, not real numbers")
    return array.astype(np.float64, copy=False)


def _finite(scores: Floats) -> Floats:
    if not np.isfinite(scores).all():
        raise PluginError("returned NaN" if np.isnan(scores).any() else "returned an infinity")
    return scores


def _is_sparse(returned: Any) -> bool:
    return sparse.issparse(returned)
