"""One network's probes are cut into jobs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from kobench._simulate import blocks, chunks
from kobench._simulate.chunks import Chunk
from support.product import outside_run, plugin, write

FORK = "source\ttarget\tsign\na\tc\t+\nb\tc\t-\nc\td\t+\n"
SCENARIO = 'graphs = 1\nprobes = 9001\n[[scenarios]]\nname = "one"\n'
SOURCES = {
    "file": 'generator = "file"\nparams = { path = "fork.tsv" }',
    "drawn": 'generator = "random"\nparams = { n = 12, p = 0.3 }',
}


@pytest.fixture
def short_blocks(monkeypatch):
    def shorten():
        monkeypatch.setattr(blocks, "LONG_BLOCK", 1000)
        monkeypatch.setattr(blocks, "MOST_WORK", 1)

    return shorten


@given(st.integers(1, 10**7), st.integers(1, 10**6), st.integers(0, 10**7), st.integers(0, 10**9))
def test_blocks_are_even_and_hold_every_probe(probes, nodes, arcs, pairs):
    cut = blocks.cut(probes, nodes, arcs, pairs, has_kernel=True)
    sizes = [each.probes for each in cut]
    assert sum(sizes) == probes
    assert max(sizes) - min(sizes) <= 1
    assert len(cut) == 1 or min(sizes) >= 500
    assert len({int(each.seeds(np.ones(1, np.uint64))[0]) for each in cut}) == len(cut)


@pytest.mark.parametrize(
    ("work", "has_kernel", "count"),
    [
        ((10**6, 20, 100, 190), True, 1),
        ((999, 7000, 43_000, 0), True, 1),
        ((1000, 7000, 43_000, 0), True, 2),
        ((100_000, 7000, 43_000, 0), True, 8),
        ((10**6, 7000, 43_000, 0), True, 47),
        ((200, 20, 100, 190), False, 8),
    ],
)
def test_work_is_cut_where_that_pays(work, has_kernel, count):
    assert len(blocks.cut(*work, has_kernel=has_kernel)) == count


@pytest.mark.parametrize("source", SOURCES)
def test_any_number_of_workers_gives_the_same_board(source, short_blocks):
    write("fork.tsv", FORK)
    suite = write(
        "suite.toml",
        SCENARIO.replace("graphs = 1\n", "graphs = 1\n" * (source == "drawn")) + SOURCES[source],
    )

    def run(out, jobs):
        resources = kobench.Resources(jobs=jobs, cache=False)
        kobench.run(
            suite, out=out, predictors=["out-degree"], save_scores=True, resources=resources
        )
        return np.load(f"{out}/one.npz")

    whole = run("whole", 1)
    short_blocks()
    cut, _ = run("one", 1), run("three", 3)
    assert outside_run("one/one.toml") == outside_run("three/one.toml")
    lethal, viable = cut["node/structural/positive"], cut["node/structural/negative"]
    np.testing.assert_allclose(lethal + viable, 1)
    np.testing.assert_allclose(lethal * 9001, np.round(lethal * 9001))
    assert not np.array_equal(lethal, whole["node/structural/positive"])
    for truth in ("structural", "realised"):
        key = f"node/{truth}/positive"
        np.testing.assert_allclose(cut[key], whole[key], atol=0.03)


def test_predict_adds_its_blocks_up(short_blocks):
    short_blocks()
    fork = np.array([[0, 0, 1], [0, 0, 1], [0, 0, 0]])
    one, two = (
        kobench.predict(fork, probes=50_001, resources=kobench.Resources(jobs=jobs, cache=False))
        for jobs in (1, 2)
    )
    assert one == two
    assert one.genes[0].score == pytest.approx(1 / 14, abs=4 * one.genes[0].error)


def test_a_set_that_one_block_lacks_is_missing_as_a_whole():
    graphs = [kobench.GraphBatch.of([kobench.Graph(2)])]

    def chunk(count, **missing):
        counts = {"accepted": np.array([count], np.uint8)}
        return Chunk(graphs, np.zeros(1, np.uint64), {"a": counts, "b": counts}, missing)

    total = chunks.add_up(chunk(200), chunk(200, b="too rare"))
    assert [total.counts[name]["accepted"][0] for name in "ab"] == [400, 0]
    assert total.missing == {"b": "too rare"}


def test_counts_of_different_networks_are_never_added():
    def loose(rng):
        return np.triu(np.random.default_rng().random((12, 12)) < 0.5) * 1

    suite = write("suite.toml", SCENARIO + 'generator = "loose"\nconnected = false')
    mine = plugin(generators=[kobench.Generator("loose", loose)])
    [failure] = kobench.run(suite, plugins=[mine], predictors=["out-degree"]).failures
    assert "not repeatable" in failure
