"""The probe kernels against the definitions."""

import dataclasses
import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import kobench
from kobench._data.network import unsigned
from kobench._simulate.probes import by_definition
from kobench_builtin.draws import fair_sign, random_bits
from kobench_builtin.functionality.kernel import diagrams
from kobench_builtin.functionality.kernel.program import make_program
from support import naive
from support.product import part

EVERYTHING = kobench.Tally._fields
REACHED = ["fixed-point", "trajectory", "stable-fixed-point"]


def tally(name, network, probes, pairs, wanted=EVERYTHING, plain=False, once=False, seed=0):
    probing = kobench.Probing(naive.seeds(1, seed), probes, pairs, wanted, once)
    functionality, batch = part("functionality", name), kobench.NetworkBatch.of([network])
    if plain:
        return by_definition(functionality, batch, probing)
    return functionality.kernel(batch, probing)


def assert_counts(found, expected, probes, wanted=EVERYTHING):
    assert found.accepted[0] == probes
    for field in set(expected) & set(wanted):
        np.testing.assert_array_equal(
            getattr(found, field).ravel(), expected[field] * probes, field
        )


def small_models(seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        n = int(rng.integers(1, 6))
        yield naive.threshold_model(rng, n, rng.choice([0, 0.3, 0.6, 1]))
        yield naive.threshold_model(rng, n, 0.7, thresholds=True)
        yield naive.logical_model(rng, n)


@pytest.mark.parametrize("plain", [False, True], ids=["kernel", "definition"])
@pytest.mark.parametrize("name", REACHED)
def test_every_start_of_small_networks_equals_brute_force(name, plain):
    events = Counter()
    for model in small_models(1, 60 if name == "stable-fixed-point" else 25):
        pairs = naive.pairs_of(model.n)
        for start in model.states():
            found = tally(name, model.network(start), 1, pairs, plain=plain, once=True)
            if (function := model.function(name, start)) is None:
                assert found.accepted[0] == 0
                continue
            expected = model.outcomes(name, function, pairs)
            assert_counts(found, expected, 1)
            events.update(field for field, flags in expected.items() if flags.any())
    assert len(events) == 6, "the cases must show every kind of event"


def settled_case(n, p):
    """A network and a start with a function, found without waiting out long cycles."""
    rng = np.random.default_rng(n)
    while True:
        model = naive.threshold_model(rng, n, p)
        if p > 0.1:  # Symmetric couplings settle at once, however dense.
            model.signs = np.triu(model.signs) + np.triu(model.signs, 1).T
            np.fill_diagonal(model.signs, np.abs(model.signs.diagonal()))
        start = rng.integers(2, size=n)
        for _ in range(20):
            for node in range(n):
                start[node] = model.step(start)[node] if p > 0.1 else start[node]
        if function := model.function("fixed-point", start):
            return model, start, function


@pytest.mark.parametrize("n", [1, 63, 64, 65, 200])
@pytest.mark.parametrize("degree", [0, 3, 20, 1000])
def test_any_size_and_in_degree(n, degree):
    model, start, function = settled_case(n, min(1, degree / n))
    pairs = naive.pairs_of(n)[:: 1 + n * n // 1500]
    state = np.array(function[0])
    slack = np.abs(state @ model.signs)
    supports = state[:, None] * model.signs * (2 * state - 1) > 0
    expected = {"lethal_arc": (supports & (slack == 0))[model.signs != 0]}
    # Replaying each of up to 40,000 arcs would be slow, so they are held to the slack rule.
    expected |= model.outcomes("fixed-point", function, pairs, by_arc=False)
    assert_counts(tally("fixed-point", model.network(start), 700, pairs), expected, 700)


@pytest.mark.parametrize("n", [1, 2, 7, 20, 65])
def test_the_single_probe_kernel(n):
    rng, pairs, accepted = np.random.default_rng(n), naive.pairs_of(n)[:: 1 + n // 30], 0
    for seed, p in enumerate([0, 0.05, 0.05, 0.3, 0.6, 1, 1] * (4 if n < 20 else 1)):
        model = naive.threshold_model(rng, n, p if n < 65 else p / 20)
        own_seed = naive.seeds(1, seed)[0]
        start = [fair_sign(np.uint64(random_bits(own_seed, node))) > 0 for node in range(n)]
        found = tally("fixed-point", model.network(), 1, pairs, once=True, seed=seed)
        function = model.function("fixed-point", start)
        assert found.accepted[0] == (function is not None)
        if function:
            accepted += 1
            assert_counts(found, model.outcomes("fixed-point", function, pairs), 1)
    assert accepted


def exact_frequencies(name, arcs, n):
    """Over all signs and all starts; each network with fixed points counts once if uniform."""
    sums, weight = Counter(), 0
    for signs in itertools.product((1, -1), repeat=len(arcs)):
        model = naive.Model(np.zeros((n, n), int))
        model.signs[tuple(np.transpose(arcs))] = signs
        if name == "uniform-fixed-point":
            points = model.fixed_points()
            cases = [([point], 1 / len(points)) for point in points]
        else:
            cases = [(each, 1) for start in model.states() if (each := model.function(name, start))]
        for function, share in cases:
            weight += share
            for field, flags in model.outcomes(name, function, naive.pairs_of(n)).items():
                sums[field] = sums[field] + share * flags
    return {field: total / weight for field, total in sums.items()}


@pytest.mark.parametrize("name", [*REACHED, "uniform-fixed-point"])
def test_structural_frequencies_are_unbiased_at_any_number_of_probes(name):
    arcs = [(0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (2, 0), (2, 2)]
    expected = exact_frequencies(name, arcs, 3)
    for probes in (1, 40, 511, 513, 1500):
        graphs = kobench.GraphBatch.of([kobench.Graph(3, arcs)] * min(20_000, 600_000 // probes))
        probing = kobench.Probing(
            naive.seeds(len(graphs), probes), probes, naive.pairs_of(3), EVERYTHING
        )
        found = part("functionality", name).kernel(unsigned(graphs), probing)
        assert (found.accepted == probes).all()
        total = probes * len(graphs)
        for field, chance in expected.items():
            seen = getattr(found, field).reshape(len(graphs), -1).sum(axis=0) / total
            assert (
                abs(seen - chance) <= 4.5 * np.sqrt(chance * (1 - chance) / total) + 1e-12
            ).all()


def test_slow_probes_count_as_much_as_quick_ones():
    # The input decides. When it is on, a signal crawls down a chain, and then `last` is lethal.
    rules = {"c00": ["switch"], "lamp": ["c79"], "alive": [kobench.Op.TRUE]}
    rules |= {f"c{i:02}": [f"c{i - 1:02}", "switch", kobench.Op.AND] for i in range(1, 80)}
    network = kobench.Network.from_rules(rules)
    last = network.graph.index("c79")
    lethal = sum(
        tally("fixed-point", network, 600, naive.pairs_of(1), ["lethal"], seed=seed).lethal[0, last]
        for seed in range(50)
    )
    assert lethal / 30_000 == pytest.approx(0.5, abs=0.012)


@pytest.mark.parametrize(("n", "p", "logical"), [(5, 0.4, False), (13, 0.35, False), (12, 0, True)])
def test_uniform_draws_are_uniform(n, p, logical):
    rng = np.random.default_rng(5)
    points = []
    while not 3 <= len(points) <= 40:
        model = naive.logical_model(rng, n) if logical else naive.threshold_model(rng, n, p)
        points = model.fixed_points()
    find, network = part("functionality", "uniform-fixed-point").find, model.network()
    drawn = Counter(tuple(find(network, None, rng)[0].astype(int)) for _ in range(40 * len(points)))
    assert set(drawn) == set(points)
    assert stats.chisquare(list(drawn.values())).pvalue > 0.001


def test_uniform_knows_when_there_is_no_fixed_point_and_reaches_30_nodes():
    find, rng = part("functionality", "uniform-fixed-point").find, np.random.default_rng(0)
    assert find(naive.Model(-np.eye(14, dtype=int)).network(), None, rng) is None
    for p in (0, 0.1, 0.35):
        model = naive.threshold_model(rng, 30, p)
        [state] = find(model.network(), None, rng)
        assert model.step(state.astype(int)) == tuple(state)


def test_counts_depend_neither_on_the_batch_nor_on_what_else_is_wanted():
    graphs = part("generator", "random").draw(naive.seeds(5), n=12, p=0.3).graphs
    kernel = part("functionality", "fixed-point").kernel
    probing = kobench.Probing(naive.seeds(5, 1), 900, naive.pairs_of(12), EVERYTHING)
    whole = kernel(unsigned(graphs), probing)
    alone = dataclasses.replace(probing, seeds=probing.seeds[3:4], wanted=["synthetic_lethal"])
    found = kernel(unsigned(kobench.GraphBatch.of([graphs[3]])), alone)
    np.testing.assert_array_equal(found.synthetic_lethal[0], whole.synthetic_lethal[3])
    assert found.synthetic_lethal.any()


def test_a_network_without_a_function_is_given_up_on():
    always_off = naive.Model(-np.eye(3, dtype=int)).network()
    assert tally("fixed-point", always_off, 10, naive.pairs_of(3)).accepted[0] == 0


def test_a_probe_that_never_settles_is_reported_and_not_dropped(monkeypatch):
    monkeypatch.setattr("kobench._data.probing.step_limit", lambda work: 20)
    chain = naive.Model(np.eye(40, k=1, dtype=int)).network(np.arange(40) == 0)
    assert tally("fixed-point", chain, 10, naive.pairs_of(1)).unsettled[0] == 1


def with_sinks(model, sinks, rng):
    """The model, and further nodes that each listen to all of its own."""
    signs = np.zeros((model.n + sinks,) * 2, int)
    signs[: model.n, : model.n] = model.signs
    signs[: model.n, model.n :] = rng.choice([-1, 1], (model.n, sinks))
    return naive.Model(signs)


def test_sinks_end_as_their_history_has_it_though_cycles_are_sought_without_them():
    rng, outcomes = np.random.default_rng(5), Counter()
    for _ in range(200):
        model = with_sinks(naive.threshold_model(rng, 4, 0.6), 5, rng)
        start, pairs = rng.integers(2, size=model.n), naive.pairs_of(model.n)
        found = tally("fixed-point", model.network(start), 1, pairs, once=True)
        function = model.function("fixed-point", start)
        outcomes[function is None] += 1
        if function is None:
            assert found.accepted[0] == 0
        else:
            assert_counts(found, model.outcomes("fixed-point", function, pairs), 1)
    assert min(outcomes[True], outcomes[False]) > 2


@given(st.integers(0, 10**6), st.integers(1, 8), st.integers(0, 400))
def test_a_shortened_rule_is_the_same_function(seed, inputs, size):
    rng = np.random.default_rng(seed)
    gates = [tuple(rng.integers(2 * (inputs + 1 + k), size=2).tolist()) for k in range(size)]
    output = int(rng.integers(inputs + size, 2 * (inputs + 1 + size)))

    def table(gates, output):
        wires = [np.zeros(2**inputs, int), *(np.arange(2**inputs) >> k & 1 for k in range(inputs))]
        for one, other in gates:
            wires.append((wires[one >> 1] ^ one & 1) & (wires[other >> 1] ^ other & 1))
        return (wires[output >> 1] ^ output & 1).tolist()

    fewer = diagrams.shortened(gates, output, inputs)
    assert table(*fewer) == table(gates, output)
    assert len(fewer[0]) <= size


def test_a_rule_that_lists_its_cases_is_shortened():
    """A majority of nine, with one case for each of its 256 states."""
    names, rule = list("abcdefghi"), [kobench.Op.FALSE]
    for state in itertools.product((0, 1), repeat=9):
        if sum(state) > 4:
            rule.append(kobench.Op.TRUE)
            for name, on in zip(names, state, strict=True):
                rule += [name, *([] if on else [kobench.Op.NOT]), kobench.Op.AND]
            rule.append(kobench.Op.OR)
    network = kobench.Network.from_rules({"z": rule})
    assert len(make_program(network.graph, network.rules.offsets, network.rules.code).gates) < 70
    probing = kobench.Probing(
        np.ones(1, np.uint64), 100_000, np.zeros((0, 2), np.int32), ("lethal",)
    )
    tally = part("functionality", "fixed-point").kernel(kobench.NetworkBatch.of([network]), probing)
    # An input is lethal if it and just four of the other eight are on. All-off is no function.
    assert tally.lethal[0, :9] / 100_000 == pytest.approx(70 / 511, abs=0.005)
