import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import average_precision_score, roc_auc_score

from kobench._base.sorting import sort_with_order
from kobench._scoring import inference, metrics
from kobench._scoring.inference import Estimate, Influence
from kobench._scoring.labels import Labels
from kobench._scoring.levels import levels_of


def labels_of(positive, total):
    return Labels(np.array(positive, np.int32), np.array(total, np.int32), int(max(total)))


def by_sklearn(metric, scores, labels, weights=1):
    weight = np.concatenate([labels.positive * weights, (labels.total - labels.positive) * weights])
    return metric(np.repeat([1, 0], len(scores)), np.tile(scores, 2), sample_weight=weight)


def random_case(size, distinct, seed=0):
    rng = np.random.default_rng(seed)
    scores = rng.integers(distinct, size=size) - distinct / 2
    total = rng.integers(0, 10, size)
    return scores, labels_of(rng.binomial(total, 0.3 + 0.4 * scores / distinct), total)


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(0, 5), st.integers(0, 5)), min_size=1))
def test_auc_and_average_precision_equal_sklearn(rows):
    scores, positive, negative = np.transpose(rows)
    assume(positive.any() and negative.any())
    labels = labels_of(positive, positive + negative)
    curve = metrics.curve_of(levels_of(scores / 7), labels)
    assert curve.auc == pytest.approx(by_sklearn(roc_auc_score, scores, labels))
    assert curve.average_precision == pytest.approx(
        by_sklearn(average_precision_score, scores, labels)
    )
    assert curve.roc[0].tolist() == [0, 0]
    assert curve.roc[-1].tolist() == [1, 1]


@pytest.mark.parametrize("distinct", [40, 10**9])
def test_many_candidates(distinct):
    scores, labels = random_case(100_000, distinct)
    curve = metrics.curve_of(levels_of(scores), labels)
    assert curve.auc == pytest.approx(by_sklearn(roc_auc_score, scores, labels), abs=1e-12)
    assert np.trapezoid(*curve.roc.T[::-1]) == pytest.approx(curve.auc, abs=0.002)


@given(st.lists(st.integers(0, 2**64 - 1) | st.integers(0, 50), max_size=300))
def test_the_radix_sort_equals_a_stable_sort(values):
    keys = np.array(values, np.uint64)
    assert sort_with_order(keys).tolist() == sorted(range(len(values)), key=values.__getitem__)
    assert keys.tolist() == sorted(values)


def test_levels_tie_rounding_and_nothing_else():
    scores = [
        -np.inf,
        -np.inf,
        -1e-300,
        -0.0,
        0.0,
        0.3,
        0.1 + 0.2,
        0.3 + 1e-9,
        2.0**52,
        2.0**52 + 1,
    ]
    assert levels_of(np.array(scores)).of.tolist() == [0, 0, 1, 2, 2, 3, 3, 4, 5, 6]


def influences(scores, labels, offsets):
    levels = levels_of(scores)
    curve = metrics.curve_of(levels, labels)
    return metrics.influence(levels, labels, curve, metrics.precision_of(curve), offsets)


def estimate(value, influence):
    return Estimate(value, Influence(influence), len(influence))


@pytest.mark.parametrize("distinct", [8, 1000])
def test_influence_is_the_derivative_of_each_metric_by_a_graphs_weight(distinct):
    scores, labels = random_case(60, distinct)
    found = influences(scores, labels, np.arange(0, 61, 10))
    for own, metric in zip(found, (roc_auc_score, average_precision_score), strict=True):
        before = by_sklearn(metric, scores, labels)
        for graph in range(6):
            after = by_sklearn(metric, scores, labels, 1 + 1e-6 * (np.arange(60) // 10 == graph))
            assert own[graph] == pytest.approx((after - before) / 1e-6, abs=1e-6)


def test_precision_by_recall_is_that_of_the_shortest_list_with_that_recall():
    rng = np.random.default_rng(0)
    positive = np.arange(2000) < 100
    scores = rng.normal(size=2000) + positive
    curve = metrics.curve_of(levels_of(scores), labels_of(positive, np.ones(2000)))
    places = 1 + np.flatnonzero(positive[np.argsort(-scores)])
    expected = (np.arange(1, 101) / places)[1::2]
    assert metrics.precision_of(curve).by_recall == pytest.approx(expected)


@pytest.mark.parametrize("k", [1, 3, 10, 50])
def test_precision_at_k_is_the_mean_over_random_tie_breaks(k):
    rng = np.random.default_rng(k)
    scores, positive = rng.integers(4, size=(3, 10)), rng.integers(2, size=(3, 10))
    order = np.argsort(-scores - rng.random((20_000, 3, 10)), axis=2)[..., :k]
    expected = np.take_along_axis(positive[np.newaxis], order, axis=2).mean()
    labels = labels_of(positive.ravel(), np.ones(30))
    found = metrics.precision_at(k, levels_of(scores.ravel()), labels, np.array([0, 10, 20, 30]))
    assert found == pytest.approx(expected, abs=0.006)


def test_a_constant_scores_chance_on_every_metric():
    _, labels = random_case(100, 5)
    levels, offsets = levels_of(np.zeros(100)), np.array([0, 3, 3, 40, 100])
    curve, prevalence = metrics.curve_of(levels, labels), labels.positive.sum() / labels.total.sum()
    assert curve.auc == 0.5
    assert curve.average_precision == pytest.approx(prevalence)
    assert metrics.precision_at(5, levels, labels, offsets) == pytest.approx(prevalence)
    assert metrics.precision_of(curve).by_recall == pytest.approx(prevalence)
    [on_auc, _] = influences(np.zeros(100), labels, offsets)
    assert inference.interval(estimate(0.5, on_auc)) == (0.5, 0.5)


def test_the_paired_test_is_students_for_a_mean():
    one, other = np.random.default_rng(0).normal([[0.6], [0.58]], 0.05, (2, 30))
    estimates = [estimate(each.mean(), (each - each.mean()) / 30) for each in (one, other)]
    assert inference.paired_p(*estimates) == pytest.approx(stats.ttest_rel(one, other).pvalue)


def test_holm_and_shared_ranks():
    assert inference.holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    noise = np.random.default_rng(0).normal(0, 0.001, (4, 100))
    estimates = [estimate(*each) for each in zip([0.9, 0.7, 0.699, 0.5], noise, strict=True)]
    assert inference.rank(estimates)[0] == [1, 2, 2, 4]


def test_small_steps_do_not_chain_into_one_tie():
    noise = np.random.default_rng(0).normal(0, 0.001, (9, 100))
    estimates = [estimate(*each) for each in zip(np.linspace(0.66, 0.5, 9), noise, strict=True)]
    ranks, p_values = inference.rank(estimates)
    assert min(p_values) > 0.05
    assert ranks[0] == ranks[1] < ranks[-1]
