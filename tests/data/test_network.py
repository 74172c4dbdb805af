import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from kobench._data.candidates import all_pairs, linked_pairs, pair_position
from kobench._simulate.shuffle import renumber
from support import naive


@given(st.integers(0, 10**6), st.integers(1, 7), st.booleans())
def test_renumbering_carries_the_dynamics_along(seed, n, logical):
    rng = np.random.default_rng(seed)
    model = naive.logical_model(rng, n) if logical else naive.threshold_model(rng, n, 0.5, True)
    start, new = rng.integers(2, size=n), rng.permutation(n).astype(np.int32)
    [moved] = renumber(kobench.NetworkBatch.of([model.network(start)]), new[np.newaxis])
    assert tuple(moved.step(moved.start)[new]) == model.step(start)


def test_a_graph_is_read_only_after_a_journey_too():
    graph = pickle.loads(pickle.dumps(kobench.Graph(2, [(0, 1), (0, 1)])))
    assert graph.adjacency.tolist() == graph.sparse.toarray().tolist() == [[0, 1], [0, 0]]
    for array in (graph.adjacency, graph.sources, graph.sparse.data):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@given(st.integers(0, 10**6), st.integers(1, 12))
def test_lists_of_pairs(seed, n):
    graph = naive.threshold_model(np.random.default_rng(seed), n, 0.2).network().graph
    pairs = all_pairs(n)
    assert pair_position(n, *pairs.T[::-1]).tolist() == list(range(len(pairs)))
    shared = (graph.adjacency @ graph.adjacency.T)[tuple(pairs.T)] > 0
    assert linked_pairs(graph).tolist() == pairs[shared].tolist()


@pytest.mark.parametrize(
    "build",
    [
        lambda: kobench.Graph(0),
        lambda: kobench.Graph(2, [(0, 2)]),
        lambda: kobench.Graph(2, names=["a", "a"]),
        lambda: kobench.Network(kobench.Graph(2, [(0, 1)]), [2]),
        lambda: kobench.Network(kobench.Graph(1), [], thresholds=[np.nan]),
        lambda: kobench.Network.from_rules({"a": ["b", kobench.Op.AND]}),
    ],
)
def test_malformed_data_is_refused(build):
    with pytest.raises(kobench.InputError):
        build()
