"""The phenotype kernels against their definitions, exact Markov chains, and MaBoSS."""

import dataclasses
import itertools
from collections import Counter

import numpy as np
import pytest

import kobench
from benchmarks import maboss
from kobench._simulate.probes import by_definition
from support import naive, phenotypes
from support.product import part, registry, write

EVERYTHING = kobench.Tally._fields


def models(seed, count, most=7):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n = int(rng.integers(2, most + 1))
        for model in (
            naive.threshold_model(rng, n, 0.35),
            naive.threshold_model(rng, n, 0.5, thresholds=True),
            naive.logical_model(rng, n),
        ):
            yield model, rng.random(n) < 0.5, rng


def read_out(update, network, mutants, runs=1, phenotype=None):
    held = np.full((len(mutants), network.graph.n), -1, np.int8)
    for row, mutant in zip(held, mutants, strict=True):
        row[list(mutant)] = list(mutant.values())
    nodes = np.arange(network.graph.n) if phenotype is None else np.array(phenotype)
    return part("update", update).read_out(
        network, held, nodes.astype(np.int32), runs, np.uint64(1)
    )


def some_mutants(rng, n, count):
    sizes = rng.integers(3, size=count)
    return [{int(rng.integers(n)): int(rng.integers(2)) for _ in range(size)} for size in sizes]


def rules(text, start=()):
    return kobench.read(write("model.bnet", text), start=start, plugins=registry())


def ring(n, name="x"):
    """Under synchronous update, from all off, its period is 2n."""
    return f"{name}0, !{name}{n - 1}\n" + "".join(
        f"{name}{i}, {name}{i - 1}\n" for i in range(1, n)
    )


@pytest.mark.parametrize("plain", [False, True], ids=["kernel", "definition"])
def test_the_functionality_equals_brute_force(plain):
    events, functionality = Counter(), part("functionality", "phenotype")
    for model, start, _ in models(0, 120):
        pairs, batch = naive.pairs_of(model.n), kobench.NetworkBatch.of([model.network(start)])
        request = kobench.Probing(naive.seeds(1), 1, pairs, EVERYTHING, once=True)
        args = (batch, request)
        found = by_definition(functionality, *args) if plain else functionality.kernel(*args)
        assert found.accepted[0] == bool(len(phenotypes.sinks(model)))
        expected = phenotypes.outcomes(model, start, pairs) if found.accepted[0] else {}
        for field, flags in expected.items():
            np.testing.assert_array_equal(getattr(found, field).ravel(), flags, field)
            events[field] += flags.any()
    assert min(events.values()) > 0


def test_probes_sample_all_starts_evenly():
    probes, compared = 3000, 0
    for model, _, _ in models(1, 12, most=5):
        if len(phenotypes.sinks(model)):
            pairs, batch = naive.pairs_of(model.n), kobench.NetworkBatch.of([model.network()])
            request = kobench.Probing(naive.seeds(1), probes, pairs, EVERYTHING)
            found = part("functionality", "phenotype").kernel(batch, request)
            every = [phenotypes.outcomes(model, start, pairs) for start in model.states()]
            for field in every[0]:
                exact = np.mean([each[field] for each in every], axis=0)
                slack = 4.5 * np.sqrt(exact * (1 - exact) / probes)
                assert (abs(getattr(found, field).ravel() / probes - exact) <= slack).all()
            compared += 1
    assert compared > 5


def test_synchronous_read_outs_are_exact():
    fractions = 0
    for model, start, rng in models(2, 25, most=10):
        mutants = some_mutants(rng, model.n, 30)
        means, _, settled = read_out("synchronous", model.network(start), mutants * 20)
        expected = [phenotypes.synchronous(model, start, each) for each in mutants] * 20
        np.testing.assert_allclose(means, expected, atol=1e-15)
        assert settled.all()
        fractions += bool((means % 1).any())
    assert fractions > 10


def test_a_long_cycle_is_counted_whole_and_an_endless_one_is_flagged():
    def both(lengths):
        text = "".join(ring(n, f"r{n}_") for n in lengths)
        network = rules(text + "out, " + " & ".join(f"r{n}_0" for n in lengths))
        means, _, settled = read_out("synchronous", network, [{}], 1, [network.graph.index("out")])
        return means[0, 0], settled[0]

    time = np.arange(2 * 7 * 11 * 13)
    share = np.all([(time - 1) % (2 * n) < n for n in (7, 11, 13)], axis=0).mean()
    assert both((7, 11, 13)) == (pytest.approx(share, abs=1e-15), True)
    assert not both((7, 11, 13, 17, 19, 23, 29))[1]


def test_asynchronous_read_outs_equal_the_markov_chain():
    deviations, unsettled, total = [], 0, 0
    for model, start, rng in models(3, 20, most=6):
        mutants = some_mutants(rng, model.n, 5)
        means, errors, settled = read_out("asynchronous", model.network(start), mutants, 2000)
        exact = np.array([phenotypes.asynchronous(model, start, each) for each in mutants])
        assert (abs(means - exact) <= 5 * errors + 0.002)[settled].all()
        deviations += list((means - exact)[errors > 1e-6] / errors[errors > 1e-6])
        unsettled, total = unsettled + (~settled).sum(), total + len(settled)
    assert unsettled < total / 50
    assert 0.8 < np.std(deviations) < 1.25


def test_a_mutant_does_not_depend_on_the_others_in_its_lanes():
    for model, start, rng in models(4, 4):
        mutants, network = some_mutants(rng, model.n, 600), model.network(start)
        together, alone = (
            read_out("asynchronous", network, m, 20) for m in (mutants, mutants[-1:])
        )
        for every, last in zip(together, alone, strict=True):
            np.testing.assert_array_equal(every[-1], last[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x0, 1\n" + "".join(f"x{i}, x{i - 1}\n" for i in range(1, 400)) + "out, x399", 1),
        (ring(101) + "out, x100", 0.5),
        ("".join(f"a{i}, !a{i}\n" for i in range(8)) + "out, out | a0&a1&a2&a3&a4&a5&a6&a7", 1),
    ],
    ids=["chain", "ring", "latch"],
)
def test_slow_dynamics_is_waited_for(text, expected):
    network = rules(text)
    means, _, settled = read_out("asynchronous", network, [{}], 300, [network.graph.index("out")])
    assert means[0, 0] == pytest.approx(expected, abs=0.02)
    assert settled[0]


def test_a_trap_that_no_run_has_entered_is_flagged():
    clocks = [f"a{i}" for i in range(30)]
    text = "".join(f"{a}, !{a}\n" for a in clocks) + f"b, out | {' & '.join(clocks)}\nout, b"
    network = rules(text)
    mutants = [{}, {network.graph.index("a0"): 0}]
    means, _, settled = read_out("asynchronous", network, mutants, 20, [network.graph.index("out")])
    assert (means.tolist(), settled.tolist()) == ([[0], [0]], [False, True])


def test_unknown_signs_and_starts_are_drawn_fairly():
    network = kobench.Network.from_arcs([("a", "out", 0), ("b", "out", 1)])
    models = [naive.Model(np.array([[0, 0, sign], [0, 0, 1], [0, 0, 0]])) for sign in (1, -1)]
    exact = np.mean([phenotypes.synchronous(m, s, {}) for m in models for s in m.states()], axis=0)
    for update in ("synchronous", "asynchronous"):
        [means], [errors], _ = read_out(update, network, [{}], 20_000)
        assert (abs(means - exact) < 4 * errors).all()
        assert errors == pytest.approx(np.sqrt(exact * (1 - exact) / 20_000), rel=0.02)


def test_published_models_agree_with_maboss(data):
    pytest.importorskip("cmaboss")
    small = (path for path in sorted(data.glob("models/*.bnet")) if path.stat().st_size < 3000)
    networks = (kobench.read(path, plugins=registry()) for path in small)
    rng, runs, sampled = np.random.default_rng(0), 400, 0
    for model in itertools.islice((each for each in networks if each.graph.n <= 40), 24):
        n = model.graph.n
        model = dataclasses.replace(model, start=rng.random(n) < 0.5)
        mutants = [{}, dict.fromkeys(rng.choice(n, 2).tolist(), 0)]
        means, errors, settled = read_out("asynchronous", model, mutants, 4000)
        assert settled.all(), model.name
        for mutant, ours, error in zip(mutants, means, errors, strict=True):
            theirs = maboss.read_outs(model, mutant, runs, time=300)
            slack = 4.5 * np.sqrt(np.maximum(ours * (1 - ours), 1 / runs) / runs + error**2)
            assert (abs(ours - theirs) <= slack).all(), model.name
        sampled += bool(errors.any())
    assert sampled >= 10
