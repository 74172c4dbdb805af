"""The predictors for real paralogs, against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special

import kobench
from kobench._base import remarks
from kobench._data.attributes import Attributes
from kobench._data.batch import with_facts
from kobench._data.candidates import all_pairs
from kobench_builtin.predictors import attribute_pair, betweenness, pair_features
from kobench_builtin.predictors.scaling import Scaling


def random_graph(seed, n, p):
    return kobench.Graph(n, np.argwhere(np.random.default_rng(seed).random((n, n)) < p))


@given(st.integers(0, 10**6), st.integers(3, 70), st.sampled_from([0.03, 0.1, 0.3]))
def test_replacement_centrality_of_listed_pairs_is_exact_with_all_sources(seed, n, p):
    graph = kobench.Graph(n, [(0, 1), *np.argwhere(np.random.default_rng(seed).random((n, n)) < p)])
    pairs = all_pairs(n)[seed % 3 :: 3]
    [exact] = betweenness.replacement_centrality(kobench.GraphBatch.of([graph]), pairs)
    assert betweenness._of_listed_pairs(graph, pairs, n) == pytest.approx(exact)


def test_a_sample_of_sources_is_near_and_says_so():
    graph, pairs = random_graph(0, 300, 0.02), all_pairs(300)[::200]
    with remarks.listening() as heard:
        exact = betweenness._of_listed_pairs(graph, pairs, 300)
        assert not heard
        sampled = betweenness._of_listed_pairs(graph, pairs, 150)
    assert heard[0].startswith("sampled: only the paths that start at 150 of")
    assert np.corrcoef(exact, sampled)[0, 1] > 0.8


def test_the_features_of_a_pair():
    # 0 and 1 share the neighbours 2 and 3, of which 2 is essential. 0 also has the paralog 4.
    graph = kobench.Graph(6, [(0, 2), (2, 1), (0, 3), (1, 3), (1, 5)])
    attributes = {
        "expression": np.array([5, 3, np.nan, 1, 1, 1]),
        "essential": np.array([0, 0, 1, 0, 0, 1.0]),
        "identity": kobench.PairAttribute(6, [(0, 1), (0, 4)], [80, 50]),
        "gc {0}": np.arange(6.0),
    }
    [shown] = with_facts(kobench.GraphBatch.of([graph]), [{"attributes": Attributes(attributes)}])
    found = pair_features.features(shown, np.array([(0, 1), (0, 4), (2, 3)]), network=True)
    expected = {
        "expression": [3, 1, 1],
        "identity": [80, 50, np.nan],
        "lead": [30, -30, np.nan],
        "family": [np.log(3), np.log(3), np.nan],
        "overlap": [2 / 3, 0, 1],
        "shared essential": [np.log(2), 0, 0],
        "essential share": [2 / 3, 1 / 2, 0],
        "higher gc {0}": [1, 4, 3],
    }
    for name, values in expected.items():
        assert found[name].values == pytest.approx(values, nan_ok=True), name
    assert found["higher gc {0}"].phrase.format(4) == "gc {0} up to 4"


def test_the_regression_finds_its_optimum_within_its_signs():
    rng = np.random.default_rng(0)
    rows, signs = rng.normal(size=(400, 3)), np.array([1, 1, 0])
    labels = rng.random(400) < special.expit(rows @ [1.5, -1.5, -1.5])

    def loss(free):
        odds = free[0] + rows[:, [0, 2]] @ free[1:]
        penalty = 20 * ((free[1] - 0.25) ** 2 + free[2] ** 2) / 2
        return -np.log(special.expit(np.where(labels, odds, -odds))).sum() + penalty

    intercept, first, third = optimize.minimize(loss, np.zeros(3), method="Nelder-Mead").x
    found = attribute_pair._regress(rows, labels.astype(float), signs)
    assert found == pytest.approx([intercept, first, 0, third], abs=1e-3)


def test_raw_counts_are_logged_and_missing_values_are_average():
    counts = np.expm1(np.random.default_rng(0).uniform(0, 12, 200))
    rows = np.column_stack([counts, np.log1p(counts), np.full(200, 7.0), np.full(200, np.nan)])
    standard = Scaling.of(rows).standard(rows)
    assert standard[:, 0] == pytest.approx(standard[:, 1], abs=1e-5)
    assert not standard[:, 2:].any()
