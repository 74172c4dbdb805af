import numpy as np
import pytest

import kobench
from support import naive
from support.product import part


def matrices(batch):
    graphs = batch.graphs
    stack = np.zeros((len(graphs), graphs.n, graphs.n), int)
    stack[graphs.owners, graphs.sources, graphs.targets] = batch.signs
    return stack


@pytest.mark.parametrize("p", [0, 0.02, 0.3, 1])
def test_random_arcs_are_independent_with_fair_signs(p):
    stack = matrices(part("generator", "random").draw(naive.seeds(20_000), n=5, p=p))
    tolerance = 4.5 * np.sqrt(p * (1 - p) / 20_000)
    assert np.abs((stack != 0).mean(axis=0) - p).max() <= tolerance
    assert abs(stack.mean()) <= 4.5 * np.sqrt(p / stack.size)
    assert (stack != 0).sum(axis=(1, 2)).var() == pytest.approx(25 * p * (1 - p), rel=0.06)


def naive_duplication(rng, n, a, r):
    signs = np.zeros((n, n), int)
    signs[1, 0], signs[0, 1] = 1, -1
    for copy in range(2, n):
        original = rng.integers(copy)
        signs[copy, :copy], signs[:copy, copy] = signs[original, :copy], signs[:copy, original]
        signs[copy, copy] = signs[original, original]
        for entry in {(copy, k) for k in range(copy + 1)} | {(k, copy) for k in range(copy)}:
            if signs[entry]:
                signs[entry] *= rng.random() >= r
            elif rng.random() < a:
                signs[entry] = 1 if rng.random() < 0.5 else -1
    return signs


def test_duplication_follows_its_definition():
    rng = np.random.default_rng(0)
    slow = np.array([naive_duplication(rng, 5, 0.2, 0.3) for _ in range(6000)])
    draw = part("generator", "duplication-divergence").draw
    fast = matrices(draw(naive.seeds(60_000), n=5, a=0.2, r=0.3))
    for statistic in (lambda s: s, np.abs, lambda s: s[:, 4:] * s, lambda s: s[:, :, 4:] * s):
        np.testing.assert_allclose(
            statistic(fast).mean(axis=0), statistic(slow).mean(axis=0), atol=0.04
        )


def test_without_divergence_the_lineage_explains_the_arcs():
    batch = part("generator", "duplication-divergence").draw(naive.seeds(30), n=9, a=0, r=0)
    for signs, parent in zip(matrices(batch), batch.graphs.lineages, strict=True):
        assert sorted(parent) == [-1, *np.repeat(np.arange(9, 17), 2)]
        for one, other in naive.pairs_of(9):
            if parent[one] == parent[other] and parent[parent[one]] != -1:
                assert (signs[one] == signs[other]).all()


def test_heavy_tails_keep_the_mean_degree():
    graphs = part("generator", "heavy-tailed").draw(naive.seeds(200), n=200, degree=8).graphs
    out_degrees = graphs.adjacency.sum(axis=2)
    assert out_degrees.mean() == pytest.approx(8, rel=0.01)
    assert out_degrees.max() == 200
    assert np.median(out_degrees) <= 4


@pytest.mark.parametrize(
    ("name", "params"),
    [("random", {"n": 70, "p": 0.01}), ("duplication-divergence", {"n": 9, "a": 0.1, "r": 0.3})],
)
def test_a_network_depends_on_its_own_seed_alone(name, params):
    draw, seeds = part("generator", name).draw, naive.seeds(6)
    np.testing.assert_array_equal(
        matrices(draw(seeds, **params))[4:5], matrices(draw(seeds[4:5], **params))
    )


def test_too_many_arcs_are_refused():
    with pytest.raises(kobench.InputError, match="the limit is 20,000,000"):
        part("generator", "random").draw(naive.seeds(1), n=100_000, p=0.5)
