"""From whatever shape a predictor returns to one number for each candidate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from kobench._base.errors import PluginError, listing
from kobench._data.arrays import Floats, Indices
from kobench._data.batch import GraphBatch
from kobench._data.candidates import members
from kobench._data.graph import Graph
from kobench._data.labelled import as_labelled
from kobench._plugins.alignment import by_number, node_of, place_positions, unlabelled

LEFT_OUT = -np.inf

# Says which candidate stands at a place among the scores, for messages.
Namer = Callable[[int], str]


def graph_scores(kind: str, returned: Any, graph: Graph, pairs: Indices) -> Floats:
    """The scores that a predictor returned for one graph."""
    if returned is None:
        raise PluginError("returned None")
    returned, name = unlabelled(kind, returned, graph), _namer(kind, [graph], pairs)
    if kind == "node":
        return _finite(_node_scores(returned, graph), name)
    if kind == "pair":
        return _pair_scores(returned, graph, pairs, name)
    return _finite(_arc_scores(returned, graph), name)


def batch_scores(kind: str, returned: Any, graphs: GraphBatch, pairs: Indices) -> Floats:
    """The scores that a batched predictor returned: one array, or one result for each graph."""
    if kind == "node" and (frame := as_labelled(returned)) is not None and frame.ndim == 2:
        returned = [frame.iloc[row] for row in place_positions(frame.axes[0])]
    if isinstance(returned, list | tuple) and len(returned) == len(graphs):
        results = zip(returned, graphs, strict=True)
        return np.concatenate([graph_scores(kind, *result, pairs) for result in results])
    stack, name = (len(graphs), graphs.n, graphs.n), _namer(kind, graphs, pairs)
    if kind == "node":
        return _finite(_numbers(returned, stack[:2]), name)
    if kind == "pair":
        return _from_matrices(_numbers(returned, stack), pairs, name)
    if np.ndim(returned) == 3:
        returned = _numbers(returned, stack)[graphs.owners, graphs.sources, graphs.targets]
    return _finite(_numbers(returned, graphs.sources.shape), name)


def listed_scores(returned: Any, graphs: Graph | GraphBatch, pairs: Indices) -> Floats:
    """The scores of a predictor that was told which pairs to score: one for each, in each graph."""
    if isinstance(graphs, GraphBatch):
        shape = (len(graphs), len(pairs))
        return _finite(_numbers(returned, shape), _namer("pair", graphs, pairs))
    returned = unlabelled("pair", returned, graphs)
    if _is_keyed(returned) or np.ndim(returned) != 1:
        return graph_scores("pair", returned, graphs, pairs)
    return _finite(_numbers(returned, (len(pairs),)), _namer("pair", [graphs], pairs))


def _node_scores(returned: Any, graph: Graph) -> Floats:
    if _is_keyed(returned):
        items = _items(returned)
        if any(len(item) != 2 for item in items):
            raise PluginError(f"returned {items[0]!r} where (node, score) belongs")
        keyed = (((node_of(key, graph),), score) for key, score in items)
        returned = _complete(keyed, [(node,) for node in range(graph.n)], "node", graph)
    if np.shape(returned) in ((graph.n, 1), (1, graph.n)):
        returned = np.ravel(returned.toarray() if is_sparse(returned) else returned)
    return _numbers(returned, (graph.n,))


def _arc_scores(returned: Any, graph: Graph) -> Floats:
    if _is_keyed(returned):
        keyed = (((u, v), score) for u, v, score in _triples(returned, graph))
        arcs = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
        returned = _complete(keyed, arcs, "arc", graph)
    elif np.ndim(returned) == 2:
        returned = _entries(_matrix(returned, graph.n), graph.sources, graph.targets)
    return _numbers(returned, graph.sources.shape)


def _pair_scores(returned: Any, graph: Graph, pairs: Indices, name: Namer) -> Floats:
    if not _is_keyed(returned) and not (isinstance(returned, list) and not returned):
        return _from_matrices(_matrix(returned, graph.n), pairs, name)
    triples = [triple for triple in _triples(returned, graph) if triple[0] != triple[1]]
    scores = np.full(len(pairs), LEFT_OUT)
    if not triples or not len(pairs):
        return scores
    ends = np.sort([triple[:2] for triple in triples], axis=1)
    name = _namer("pair", [graph], ends)
    given = _finite(_numbers([triple[2] for triple in triples], (len(triples),)), name)
    keys, first, twin = np.unique(ends @ [graph.n, 1], return_index=True, return_inverse=True)
    _check_symmetry(given, given[first][twin], name)
    asked = pairs @ np.array([graph.n, 1])
    places = np.minimum(np.searchsorted(asked, keys), len(asked) - 1)
    found = asked[places] == keys
    scores[places[found]] = given[first][found]
    return scores


def _from_matrices(matrices: Any, pairs: Indices, name: Namer) -> Floats:
    scores = _finite(_entries(matrices, pairs[:, 0], pairs[:, 1]), name)
    _check_symmetry(scores, _finite(_entries(matrices, pairs[:, 1], pairs[:, 0]), name), name)
    return scores


def _entries(matrices: Any, rows: Indices, columns: Indices) -> Floats:
    if not is_sparse(matrices):
        return np.asarray(matrices[..., rows, columns])
    return np.asarray(matrices[rows, columns], dtype=np.float64) if len(rows) else np.zeros(0)


def _check_symmetry(one_way: Floats, other_way: Floats, name: Namer) -> None:
    if np.array_equal(one_way, other_way):
        return
    # Generous enough for the rounding of single precision.
    unequal = ~np.isclose(one_way, other_way, rtol=1e-5, atol=1e-7 * np.abs(one_way).max())
    if unequal.any():
        place = int(unequal.argmax())
        raise PluginError(
            f"is not symmetric: {name(place)} scores {one_way[place]:.6g} one way "
            f"and {other_way[place]:.6g} the other"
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
    """Keep the triples whose two names are nodes. If none of them is, that is an error."""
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
    numbered = [(node_of(u, graph), node_of(v, graph), score) for u, v, score in triples]
    if numbered and all(u is None and v is None for u, v, _ in numbered):
        like = listing(graph.names, 3)
        raise PluginError(f"returned only names such as {triples[0][0]!r}; the nodes are {like}")
    return [(u, v, score) for u, v, score in numbered if u is not None and v is not None]


def _complete(
    keyed: Iterable[tuple[Any, Any]], wanted: Sequence[tuple[int, ...]], kind: str, graph: Graph
) -> list[Any]:
    scores: dict[Any, Any] = {}
    for nodes, score in keyed:
        first = scores.setdefault(nodes, score)
        if None not in nodes and first is not score and first != score:
            raise PluginError(f"returned two scores for {_called(kind, graph, nodes)}")
    try:
        return [scores[nodes] for nodes in wanted]
    except KeyError as missing:
        raise PluginError(f"returned no score for {_called(kind, graph, *missing.args)}") from None


def _matrix(returned: Any, n: int) -> Any:
    if is_sparse(returned) and returned.shape == (n, n):
        return sparse.csr_array(returned)
    return _numbers(returned, (n, n))


def _numbers(returned: Any, shape: tuple[int, ...]) -> Floats:
    if np.shape(returned) != shape:
        raise PluginError(f"returned the wrong shape: {np.shape(returned)}, not {shape}")
    array = np.asarray(returned.toarray() if is_sparse(returned) else by_number(returned))
    if array.dtype.kind not in "biufO":
        raise PluginError(f"returned values of type {array.dtype.name}, not real numbers")
    return array.astype(np.float64, copy=False)


def _finite(scores: Floats, name: Namer) -> Floats:
    """The scores in one row, unless one is not a finite number."""
    scores = scores.ravel()
    if not (finite := np.isfinite(scores)).all():
        place = int(finite.argmin())
        what = "NaN" if np.isnan(scores[place]) else "an infinity"
        raise PluginError(f"returned {what} for {name(place)}")
    return scores


def _namer(kind: str, graphs: Iterable[Graph], pairs: np.ndarray) -> Namer:
    def name(place: int) -> str:
        for graph in graphs:
            nodes = pairs if kind == "pair" else members(kind, graph)
            if place < len(nodes):
                return _called(kind, graph, nodes[place])
            place -= len(nodes)
        raise IndexError(place)

    return name


def _called(kind: str, graph: Graph, nodes: Iterable[int]) -> str:
    names = (repr(graph.names[node]) for node in nodes)
    return f"the {kind} {(' → ' if kind == 'arc' else ' + ').join(names)}"


def is_sparse(returned: Any) -> bool:
    return sparse.issparse(returned)
