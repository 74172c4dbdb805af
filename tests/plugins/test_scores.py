import numpy as np
import pytest
from scipy import sparse

import kobench
from kobench._data.candidates import all_pairs
from kobench._plugins.scores import graph_scores

GRAPH = kobench.Graph(3, [(0, 1), (2, 0)], names=["a", "b", "c"])
SQUARE = np.array([[np.nan, 1, 2], [1, 0, 3], [2, 3, 0]])
OUT = -np.inf


def scores(kind, returned):
    return graph_scores(kind, returned, GRAPH, all_pairs(3)).tolist()


@pytest.mark.parametrize(
    ("kind", "returned", "expected"),
    [
        ("node", [3, 1, 2], [3, 1, 2]),
        ("node", np.array([[3], [1], [2]]), [3, 1, 2]),
        ("node", {"c": 2, "a": 3, "b": 1}, [3, 1, 2]),
        ("node", {2: 2, 0: 3, 1: True}, [3, 1, 2]),
        ("node", GRAPH.to_networkx().degree, [2, 1, 1]),
        ("node", iter([3, 1, 2]), [3, 1, 2]),
        ("pair", SQUARE, [1, 2, 3]),
        ("pair", SQUARE.tolist(), [1, 2, 3]),
        ("pair", sparse.coo_array(np.diag([5.0, 0], 1) + np.diag([5.0, 0], -1)), [5, 0, 0]),
        ("pair", [("b", "a", 1), ("a", "c", -2), ("c", "c", 9)], [1, -2, OUT]),
        ("pair", {(2, 1): 3, (1, 2): 3}, [OUT, OUT, 3]),
        ("pair", {"a": {"b": 1}, "b": {"a": 1}}, [1, OUT, OUT]),
        ("pair", [], [OUT] * 3),
        ("arc", [4, 5], [4, 5]),
        ("arc", SQUARE, [1, 2]),
        ("arc", {("c", "a"): 5, ("a", "b"): 4}, [4, 5]),
    ],
)
def test_the_shapes_that_predictors_return(kind, returned, expected):
    assert scores(kind, returned) == expected


@pytest.mark.parametrize(
    ("kind", "returned", "cause"),
    [
        ("node", None, "returned None"),
        ("node", 1.0, "wrong shape"),
        ("node", ["1", "2", "3"], "not real numbers"),
        ("node", np.ones(3, complex), "not real numbers"),
        ("node", {"a": 1}, "no score for the node 1"),
        ("node", {7: 1}, "not a node"),
        ("pair", [(0, 1, 1), (1, 0, 2)], "not symmetric"),
        ("pair", [(0, 1, np.nan)], "NaN"),
        ("pair", [(0, 1)], r"where \(u, v, score\) belongs"),
        ("arc", {("a", "b"): 1}, "no score for the arc"),
    ],
)
def test_what_is_refused(kind, returned, cause):
    with pytest.raises(kobench.PluginError, match=cause):
        scores(kind, returned)
