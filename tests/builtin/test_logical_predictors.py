"""`share`, `flow`, their joint forms and their signed forms, against dense twins."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from kobench._scoring.levels import levels_of
from kobench_builtin.predictors import signed
from support import naive
from support.product import part


def scores(kind, name, graphs, *pairs):
    return part(kind, name).score(kobench.GraphBatch.of(graphs), *pairs)


def twins(graph, surest=0.999):
    n, k = graph.n, np.maximum(graph.adjacency.sum(axis=0), 1)
    arcs, q = graph.adjacency * (1 - np.eye(n)), np.minimum(1 / k, surest)
    targets = [set(np.flatnonzero(row)) for row in arcs]
    sink = arcs.any(axis=0) & ~arcs.any(axis=1)
    flow, influence = np.zeros(n), np.eye(n)
    for _ in range(5000):
        flow = -np.expm1(np.log1p(-arcs * q * np.where(sink, 1, flow)).sum(axis=1))
    for _ in range(15):
        influence = arcs / k @ influence
        np.fill_diagonal(influence, 1)
    meetings = np.zeros((n, n))
    for t in range(n):
        for u, v in itertools.permutations(np.flatnonzero(arcs[:, t]), 2):
            meetings[u, v] += (1 if sink[t] else flow[t]) / k[t] ** 2
    pairs = naive.pairs_of(n)
    return {
        "share": [1 - np.prod([1 - q[t] for t in own]) for own in targets],
        "flow": flow,
        "joint-share": [
            sum(k[t] ** -2 for t in targets[i] & targets[j])
            * np.prod([1 - q[t] for t in targets[i] ^ targets[j]])
            for i, j in pairs
        ],
        "joint-flow": (influence @ meetings @ influence.T * np.outer(1 - flow, 1 - flow))[*pairs.T],
    }


@given(st.integers(0, 10**6), st.sampled_from([2, 5, 12, 45, 70]), st.floats(0.5, 3))
def test_each_equals_its_formula(seed, n, degree):
    rng = np.random.default_rng(seed)
    arcs = (np.argwhere(rng.random((n, n)) < degree / n) for _ in range(2))
    graphs = [kobench.Graph(n, list(map(tuple, own))) for own in arcs]
    pairs, expected = naive.pairs_of(n), twins(graphs[1])
    for name in ("share", "flow"):
        found, wanted = scores("node", name, graphs)[1], np.array(expected[name])
        np.testing.assert_allclose(found, wanted, rtol=1e-9, atol=1e-4 * (wanted.max() > 0.99999))
    some = rng.random(len(pairs)) < 0.7
    expected["leaky-joint-flow"] = twins(graphs[1], 0.9)["joint-flow"]
    for name in ("joint-share", "joint-flow", "leaky-joint-flow"):
        found = scores("pair", name, graphs, pairs[some])[1]
        np.testing.assert_allclose(found, np.array(expected[name])[some], rtol=1e-6, atol=1e-15)


def test_hubs_do_not_tie():
    sizes, common = [50, 60, 500, 600], 4
    leaves = iter(range(5, 10**6))
    arcs = [(hub, next(leaves)) for hub, size in enumerate(sizes) for _ in range(size)]
    graph = kobench.Graph(5 + sum(sizes), arcs + [(hub, common) for hub in range(4)])
    pairs = np.array([[0, 1], [0, 2], [1, 2], [2, 3], [3, 4]], np.int32)
    for name in ("share", "flow"):
        assert levels_of(scores("node", name, [graph])[0, :4]).of.tolist() == [0, 1, 2, 3]
        joint = scores("pair", f"joint-{name}", [graph], pairs)[0]
        assert levels_of(joint).of.tolist() == [4, 3, 2, 1, 0]


@pytest.mark.parametrize("signs", [(1, 1, -1), (-1, -1, 1), (-1, -1, -1), (0, 1, 0), (1, 1, 1)])
def test_the_signed_field_is_exact_where_regulators_are_independent(signs):
    graph = kobench.Graph(4, [(0, 3), (1, 3), (2, 3)])
    plus = np.choose(np.add(signs, 1), [0.001, signed.ACTIVATES, 0.999])

    def rule(is_and, activates, on):
        if (on & ~activates).any():
            return False
        return on[activates].all() if is_and or not activates.any() else on[activates].any()

    alone = together = 0
    for is_and, *bits in itertools.product([False, True], repeat=6):
        activates, on = np.array(bits[:3]), np.array([True, *bits[3:]])
        chance = np.where(activates, plus, 1 - plus).prod() * (0.25 if is_and else 0.75) / 4
        without = [
            rule(is_and, activates, on & kept)
            for kept in np.array([[1, 1, 1], [0, 1, 1], [1, 0, 1], [0, 0, 1]], bool)
        ]
        alone += chance * (without[0] != without[1])
        together += 2 * chance * on[1] * (without[0] == without[1] == without[2] != without[3])
    field = signed.Field(graph, np.array(signs), None)
    assert field.flips[0] == pytest.approx(0.9 * alone + 0.1 / 3)
    assert field.joint_flips(naive.pairs_of(2))[0] == pytest.approx(0.9 * together + 0.1 / 9)
