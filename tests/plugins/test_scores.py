import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.linear_model import LinearRegression

import kobench
from kobench._data.candidates import all_pairs
from kobench._plugins.scores import batch_scores, graph_scores, listed_scores

GRAPH = kobench.Graph(3, [(0, 1), (2, 0)], names=["a", "b", "c"])
SQUARE = np.array([[np.nan, 1, 2], [1, 0, 3], [2, 3, 0]])
FRAME = pd.DataFrame(SQUARE, list("abc"), list("abc"))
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
        ("node", {"z": np.nan, "c": 2, "a": 3, "b": 1}, [3, 1, 2]),
        ("node", pd.Series([1, 2, 9, 3], list("bcza")), [3, 1, 2]),
        ("node", pd.Series([3, 1, 2]).sort_values(), [3, 1, 2]),
        ("node", pd.DataFrame({"score": [1, 2, 3]}, list("bca")), [3, 1, 2]),
        ("node", pd.DataFrame({"gene": list("bca"), "score": [1, 2, 3]}), [3, 1, 2]),
        ("pair", FRAME.loc[list("cab"), list("bca")], [1, 2, 3]),
        ("pair", FRAME.reindex(index=list("zcba"), columns=list("azbc")), [1, 2, 3]),
        ("pair", pd.DataFrame(SQUARE).loc[[2, 0, 1], [1, 0, 2]], [1, 2, 3]),
        ("pair", pd.Series({("c", "b"): 3, ("a", "z"): 7, ("a", "b"): 1}), [1, OUT, 3]),
        ("pair", pd.DataFrame({"u": ["c"], "v": ["a"], "score": [2]}), [OUT, 2, OUT]),
        ("arc", pd.Series([5, 4], [1, 0]), [4, 5]),
        ("arc", pd.Series({("c", "a"): 5, ("a", "b"): 4}), [4, 5]),
        ("arc", FRAME.loc[list("cab"), list("bca")], [1, 2]),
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
        ("node", {"a": 1}, "no score for the node 'b'"),
        ("node", {7: 1}, "not a node"),
        ("pair", [(0, 1, 1), (1, 0, 2)], "not symmetric"),
        ("pair", [(0, 1, np.nan)], r"NaN for the pair 'a' \+ 'b'"),
        ("node", [1, np.inf, 2], "an infinity for the node 'b'"),
        ("node", [("a", 1), ("b", 2), ("c", 3), (0, 4)], "two scores for the node 'a'"),
        ("node", pd.Series([1, 2], ["c", "a"]), "the node 'b' is missing"),
        ("node", pd.Series([1, 2, 3, 4], list("abca")), "the node 'a' comes twice"),
        ("node", pd.Series([1, 2, 3], [10, 11, 12]), "10, which is not a node"),
        ("pair", np.triu(np.ones((3, 3)), 2), r"the pair 'a' \+ 'c' scores 1 one way"),
        ("pair", [("A", "B", 1)], "only names such as 'A'; the nodes are a, b, c"),
        ("arc", pd.Series([1, 2], ["x", "y"]), "labels such as 'x'"),
        ("pair", [(0, 1)], r"where \(u, v, score\) belongs"),
        ("arc", {("a", "b"): 1}, "no score for the arc 'c' → 'a'"),
    ],
)
def test_what_is_refused(kind, returned, cause):
    with pytest.raises(kobench.PluginError, match=cause):
        scores(kind, returned)


def test_batched_and_listed_frames_go_by_their_labels():
    batch, pairs = kobench.GraphBatch.of([GRAPH, GRAPH]), all_pairs(3)
    by_node = pd.DataFrame([[6, 4, 5], [3, 1, 2]], [1, 0], list("cab"))
    assert batch_scores("node", by_node, batch, pairs).tolist() == [1, 2, 3, 4, 5, 6]
    by_place = by_node.set_axis([2, 0, 1], axis=1)
    assert listed_scores(by_place, batch, pairs).tolist() == [1, 2, 3, 4, 5, 6]
    assert listed_scores(by_place.loc[0], GRAPH, pairs).tolist() == [1, 2, 3]


def test_a_frame_of_features_goes_by_its_labels():
    features = pd.DataFrame({"x": [20.0, 30.0, 99.0, 10.0]}, list("bcza"))
    predictor = kobench.Predictor.from_estimator("line", LinearRegression(), lambda _: features)
    model = predictor.fit([GRAPH], [np.array([1.0, 2, 3])], np.random.default_rng(0))
    assert model.coef_ == pytest.approx([0.1])


def test_a_frame_as_a_network_goes_by_its_labels():
    frame = pd.DataFrame([[0, 0], [0, 1]], ["b", "a"], ["a", "b"])
    graph = kobench.read(frame).graph
    assert (graph.names[graph.sources[0]], graph.names[graph.targets[0]]) == ("a", "b")
    with pytest.raises(kobench.InputError, match="the row 'b' is missing"):
        kobench.read(frame.rename(index={"b": "z"}))
