"""A public constructor never turns a mistake into another graph."""

import warnings

import numpy as np
import pytest

import kobench
from kobench import Graph, GraphBatch, Network, NetworkBatch

ONE = Graph(3, [(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("build", "advice"),
    [
        (lambda: Graph(3, [(0, 2, 1), (1, 2, 1)]), "Network.from_arcs"),
        (lambda: Graph(3, [("a", "b")]), "Network.from_arcs"),
        (lambda: Graph(3, [(0, 1.5)]), "pairs of node numbers"),
        (lambda: Graph(3, [(0, 1), (2,)]), "pairs of node numbers"),
        (lambda: Graph(3, [[0, 1, 2], [1, 2, 0]]), "pairs of node numbers"),
        (lambda: Graph(2.5), "whole number"),
        (lambda: Graph(2, np.array([[0, 1], [0, 0]])), "kobench.read"),
        (lambda: Graph(2, [[1, 1], [1, 1]]), "kobench.read"),
        (lambda: Graph(2, np.array([[0.0, 0], [1, 0]])), "kobench.read"),
        (lambda: Graph(4, np.eye(4)), "kobench.read"),
        (lambda: GraphBatch(2, [0, 1], [0, 1], [1, 0]), "offsets"),
        (lambda: GraphBatch(2, [0, 1], [2], [3]), "between 0 and 1"),
        (lambda: GraphBatch(2, [0, 2], [1, 0], [0, 1]).sparse, "GraphBatch.of"),
        (lambda: NetworkBatch(GraphBatch.of([ONE]), np.ones(3)), "one sign for each arc"),
        (lambda: Network.from_arcs([("a", "b")]), "(source, target, sign)"),
        (lambda: Network.from_arcs([("a", "b", "inhibits")]), "1, -1, or 0"),
        (lambda: Network.from_rules({"a": "b & c"}), "postfix"),
        (lambda: Network(ONE, [1, 1]).knock_out(["0"]), "graph.index"),
    ],
)
def test_a_mistake_is_refused_with_the_right_call(build, advice):
    with pytest.raises(kobench.InputError) as error:
        build()
    assert advice in str(error.value)


@pytest.mark.parametrize(
    "arcs", [[(1, 0), (0, 1)], np.array([[0, 1], [1, 0]]), [0, 1, 1, 0], [(0.0, 1.0), (1.0, 0.0)]]
)
def test_two_arcs_on_two_nodes_are_still_arcs(arcs):
    with warnings.catch_warnings(action="error"):
        assert repr(Graph(2, arcs)) == "Graph(2, [(0, 1), (1, 0)])"


def test_what_could_be_either_is_read_as_arcs_with_a_warning():
    with pytest.warns(UserWarning, match="read as two arcs"):
        assert repr(Graph(2, np.array([[0, 0], [1, 0]]))) == "Graph(2, [(0, 0), (1, 0)])"


def test_signs_in_the_order_of_unsorted_arcs_draw_a_warning():
    graph = Graph(3, [(1, 2), (0, 2)])
    with pytest.warns(UserWarning, match=r"Network\.from_arcs") as caught:
        Network(graph, [1, -1])
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        Network(graph, [1, 1])
        Network(ONE, [1, -1])
        assert Network.from_arcs([("b", "c", 1), ("a", "c", -1)]).signs.tolist() == [-1, 1]


def test_one_further_node_is_not_split_into_letters():
    assert Network.from_arcs([("a", "b", 1)], nodes="TP53").graph.names == ("TP53", "a", "b")


@pytest.mark.parametrize("value", [2, -1, 0.5, float("nan"), "off", "0", None])
def test_a_state_is_made_of_zeros_and_ones(value):
    network = kobench.Network.from_arcs([("a", "b", 1)])
    with pytest.raises(kobench.InputError, match=r"start needs 0 or 1 .* for each node, but"):
        kobench.Network(network.graph, network.signs, start=[1, value])
    with pytest.raises(kobench.InputError, match="a state needs 0 or 1"):
        network.step([1, value])
    for valid in ([1, 0], [True, False], [1.0, 0.0]):
        made = kobench.Network(network.graph, network.signs, start=valid)
        assert made.start.tolist() == [True, False]
