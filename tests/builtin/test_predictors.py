import itertools
import math

import networkx as nx
import numpy as np
import pytest

import kobench
import kobench.testing
from kobench._data.network import unsigned
from kobench._plugins import calling
from kobench._scoring.levels import levels_of
from support import naive
from support.product import part

CASES = [(1, 0), (1, 1), (2, 1), (6, 0), (7, 1), (9, 0.3), (20, 0.14), (20, 0.35), (40, 0.08)]
LARGE = [(63, 0.05), (64, 0.1), (65, 1), (200, 0.015)]


def random_graph(n, p, seed=0):
    return kobench.Graph(n, np.argwhere(np.random.default_rng(seed).random((n, n)) < p))


def scores(kind, name, graph, pairs=None):
    """As the second of a batch, so that what the first leaves behind would show."""
    graphs = [kobench.Graph(graph.n, [(0, graph.n - 1)], lineage=graph.lineage), graph]
    found = calling.score(
        part(kind, name), kind, [kobench.GraphBatch.of(graphs)], naive.seeds(2), None, pairs
    )
    return found[1:] if kind == "arc" else found[len(found) // 2 :]


def betweenness(digraph):
    return nx.betweenness_centrality(digraph, normalized=False)


NODE_TWINS = {
    "out-degree": lambda g: dict(g.out_degree),
    "in-degree": lambda g: dict(g.in_degree),
    "degree-sum": lambda g: dict(g.degree),
    "degree-difference": lambda g: {v: g.out_degree[v] - g.in_degree[v] for v in g},
    "betweenness": betweenness,
    "reverse-pagerank": lambda g: nx.pagerank(g.reverse(), tol=1e-14, max_iter=1000),
    "reach": lambda g: {v: len(nx.descendants(g, v)) for v in g},
    "chance": lambda g: dict.fromkeys(g, 0),
    "k-core": lambda g: nx.core_number(simple(g)),
    "clustering": lambda g: nx.clustering(simple(g)),
    "neighbourhood-overlap": lambda g: overlap(simple(g)),
    "module-density": lambda g: module_density(simple(g)),
}


def simple(digraph):
    graph = digraph.to_undirected()
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph


def overlap(g):
    return {u: sum(jaccard(set(g[u]), set(g[v])) for v in g[u]) for u in g}


def module_density(g):
    matrix = nx.to_numpy_array(g)
    step = 0.9 * matrix / np.maximum(matrix.sum(axis=1, keepdims=True), 1)
    own = np.log1p(list(overlap(g).values()))
    return dict(enumerate(0.1 * sum(np.linalg.matrix_power(step, k) @ own for k in range(31))))


def jaccard(one, other):
    return len(one & other) / len(one | other) if one | other else 0


def common(g, u, v):
    return set(g[u]) & set(g[v])


PAIR_TWINS = {
    "out-overlap": lambda g, u, v: jaccard(set(g[u]), set(g[v])),
    "in-overlap": lambda g, u, v: jaccard(set(g.pred[u]), set(g.pred[v])),
    "common-targets": lambda g, u, v: len(common(g, u, v)),
    "adamic-adar": lambda g, u, v: sum(1 / math.log(g.in_degree[t]) for t in common(g, u, v)),
    "resource-allocation": lambda g, u, v: sum(1 / g.in_degree[t] for t in common(g, u, v)),
}


@pytest.mark.parametrize(("n", "p"), CASES + LARGE)
def test_node_and_pair_predictors_equal_their_twins(n, p):
    graph = random_graph(n, p)
    digraph = graph.to_networkx()
    for name, twin in NODE_TWINS.items():
        expected = list(twin(digraph).values())
        np.testing.assert_allclose(scores("node", name, graph), expected, rtol=1e-9, err_msg=name)
    pairs = naive.pairs_of(n)[:: 1 + n // 10]
    for name, twin in PAIR_TWINS.items():
        expected = [twin(digraph, u, v) for u, v in pairs]
        np.testing.assert_allclose(scores("pair", name, graph, pairs), expected, err_msg=name)


@pytest.mark.parametrize(("n", "p"), CASES + LARGE)
def test_replacement_centrality(n, p):
    graph = random_graph(n, p)
    digraph, nodes = graph.to_networkx(), range(0, n, 1 + n // 8 * (n > 40))
    without = {
        v: betweenness(nx.restricted_view(digraph, [], digraph.out_edges(v)).copy()) for v in nodes
    }
    intact, pairs = betweenness(digraph), list(itertools.combinations(nodes, 2))
    expected = [
        (without[v][u] + without[u][v]) / (intact[u] + intact[v]) if intact[u] + intact[v] else 0
        for u, v in pairs
    ]
    found = scores(
        "pair", "replacement-centrality", graph, np.array(pairs, np.int32).reshape(-1, 2)
    )
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.parametrize(("n", "p"), CASES)
def test_arc_predictors(n, p):
    graph = random_graph(n, p)
    digraph = graph.to_networkx()
    line = nx.line_graph(digraph)
    twins = {
        "edge-betweenness": nx.edge_betweenness_centrality(digraph, normalized=False),
        "source-out-degree": {(u, v): digraph.out_degree[u] for u, v in digraph.edges},
        "target-in-degree": {(u, v): -digraph.in_degree[v] for u, v in digraph.edges},
        "degree-product": {
            (u, v): digraph.out_degree[u] * digraph.in_degree[v] for u, v in digraph.edges
        },
        "line-out-degree": line.out_degree,
        "line-in-degree": line.in_degree,
        "line-betweenness": betweenness(line),
    }
    for name, twin in twins.items():
        expected = [twin[arc] for arc in sorted(digraph.edges)]
        np.testing.assert_allclose(scores("arc", name, graph), expected, rtol=1e-10, err_msg=name)


def test_evolutionary_distance_is_the_path_in_the_lineage():
    graph = (
        part("generator", "duplication-divergence")
        .draw(naive.seeds(1), n=15, a=0.1, r=0.3)
        .graphs[0]
    )
    tree = nx.Graph((node, parent) for node, parent in enumerate(graph.lineage) if parent >= 0)
    expected = [-nx.shortest_path_length(tree, u, v) for u, v in naive.pairs_of(15)]
    assert scores("pair", "evolutionary-distance", graph).tolist() == expected


@pytest.mark.parametrize(
    "lineage",
    [[3, 3, 4, -1, -1], [3, 3, 4, 4, 3], [3, 3, -1, 4, 3], [3, 3, 4, 9, -1], [3, 3, 4, 4, 4]],
    ids=["two roots", "no root", "a cycle", "no such parent", "its own parent"],
)
def test_a_lineage_that_is_no_tree_gives_no_distances(lineage):
    with pytest.raises(kobench.NotApplicableError, match="not a tree"):
        scores("pair", "evolutionary-distance", kobench.Graph(3, lineage=lineage))


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("node", "betweenness"),
        ("node", "reverse-pagerank"),
        ("node", "slack"),
        ("pair", "replacement-centrality"),
        ("pair", "shared-slack"),
    ],
)
def test_scores_that_are_equal_in_exact_arithmetic_tie(kind, name):
    graph, rng = random_graph(14, 0.3), np.random.default_rng(1)
    arcs = np.column_stack([graph.sources, graph.targets])
    copies = [scores(kind, name, kobench.Graph(14, rng.permutation(14)[arcs])) for _ in range(30)]
    assert levels_of(np.concatenate(copies)).size == levels_of(copies[0]).size


def test_the_mean_field_is_exact_where_regulators_are_independent():
    # Sources are active independently. Only ties, which history decides, could differ.
    arcs = [(0, 4), (1, 4), (2, 4), (3, 4), (0, 5), (5, 5)]
    graph = kobench.Graph(30, arcs)
    probing = kobench.Probing(naive.seeds(1), 2_000_000, naive.pairs_of(30), ["synthetic_lethal"])
    found = part("functionality", "fixed-point").kernel(
        unsigned(kobench.GraphBatch.of([graph])), probing
    )
    np.testing.assert_allclose(
        scores("node", "slack", graph)[1:], found.lethal[0, 1:] / 2e6, atol=1e-3
    )
    np.testing.assert_allclose(
        scores("pair", "shared-slack", graph), found.synthetic_lethal[0] / 2e6, atol=1e-3
    )


@pytest.mark.parametrize("regulators", [2, 5, 28, 29, 60, 3000])
def test_slack_at_any_in_degree_equals_the_convolution(regulators):
    rest = np.ones(1)
    for _ in range(regulators - 1):
        rest = np.convolve(rest, [0.25, 0.5, 0.25])
    star = kobench.Graph(regulators + 1, [(node, regulators) for node in range(regulators)])
    assert scores("node", "slack", star)[0] == pytest.approx(rest[regulators] / 4, rel=1e-5)


def test_every_built_in_keeps_the_contract():
    verdicts = kobench.testing.check("kobench")
    assert len(verdicts) > 30
    assert [str(each) for each in verdicts if each.fault] == []
