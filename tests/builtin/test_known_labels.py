import numpy as np
import pytest

import kobench
from kobench_builtin.predictors.gene_features import labels_around, surroundings
from support.product import part

RNG = np.random.default_rng(0)
GRAPH = kobench.Graph(60, np.argwhere(RNG.random((60, 60)) < 0.06))
KNOWN = RNG.random(60) < 0.8
LABELS = (RNG.random(60) < 0.3) * KNOWN * 1.0


def test_propagation_follows_its_formula():
    edges = np.maximum(GRAPH.adjacency, GRAPH.adjacency.T) * (1 - np.eye(60))
    step = 0.8 * edges / np.sqrt(np.outer(edges.sum(axis=0), edges.sum(axis=0)))
    spread = sum(np.linalg.matrix_power(step, k) for k in range(1, 31))
    predictor = part("node", "propagation")
    found = predictor.score(GRAPH, predictor.fit([GRAPH], [LABELS], [KNOWN]))
    assert found == pytest.approx(spread @ LABELS / (spread @ KNOWN))


def test_label_degree_multiplies_the_known_positive_pairs():
    predictor = part("pair", "label-degree")
    model = predictor.fit([GRAPH], [np.array([1.0, 1, 0])], [np.array([[0, 1], [0, 2], [1, 2]])])
    assert predictor.score(GRAPH, model, np.array([[0, 1], [2, 9]])).tolist() == [
        2.5 * 1.5,
        1.5 * 0.5,
    ]


def test_a_genes_features_do_not_change_when_its_label_moves_to_a_gene_far_away():
    # Two separate copies of the graph, so that the share of positives stays the same.
    arcs = np.column_stack([GRAPH.sources, GRAPH.targets])
    graph, known = surroundings(kobench.Graph(120, [*arcs, *(arcs + 60)])), np.ones(120)
    for gene in range(10):
        features = []
        for own in (0, 1):
            labels = np.tile(LABELS, 2)
            labels[[gene, 119]] = own, 1 - own
            features.append(labels_around(graph, labels, known, np.random.default_rng(0)))
        assert features[0][gene] == pytest.approx(features[1][gene], abs=1e-6)
        assert features[0][:60] != pytest.approx(features[1][:60], abs=1e-6)
