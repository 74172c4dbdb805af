import numpy as np
import pytest

import kobench
from kobench._simulate import statistics
from kobench._simulate.draw import Recipe, Sampler
from support import naive
from support.product import ROOT, part


def test_the_six_outcomes_equal_brute_force():
    trajectory = part("functionality", "trajectory")
    given = kobench.Generator(
        "given", lambda rng: naive.threshold_model(rng, 5, 0.8).network(np.ones(5))
    )
    recipe, rows = Recipe({}, False, 0), []
    for drawn in Sampler(given, trajectory, recipe).draw(range(60), ()):
        for network in drawn.networks:
            signs = np.zeros((5, 5), int)
            signs[network.graph.sources, network.graph.targets] = network.signs
            model = naive.Model(signs)
            function = model.function("trajectory", np.ones(5))
            lethal = np.array(
                [not model.viable("trajectory", function, [node]) for node in range(5)]
            )
            cells = [
                2 * lethal[p].sum() + (not model.viable("trajectory", function, list(p)))
                for p in naive.pairs_of(5)
            ]
            rows.append([(signs != 0).mean(), lethal.mean(), *np.bincount(cells, minlength=6) / 10])
    found = statistics.sums(given, trajectory, recipe, range(60), 25)
    np.testing.assert_allclose(found, [np.sum(rows, axis=0), np.square(rows).sum(axis=0)])


def test_dense_random_networks_behave_as_the_paper_reports():
    spec = {"generator": "random", "params": {"n": 20}, "vary": "p", "values": [0.5, 1]}
    [sweep] = kobench.sweep(spec, graphs=25_000).sweeps
    found = sweep.statistics
    assert found["lethal"].mean[1] == pytest.approx(0.41, abs=0.01)
    assert found["density"].error == pytest.approx([np.sqrt(0.25 / 400 / 25_000), 0], abs=1e-5)
    assert (np.array(found["both_viable"].mean) > found["zero_lethal"].mean).tolist() == [
        False,
        True,
    ]
    assert kobench.load("leaderboards/sweeps").sweeps == [sweep]


def test_the_committed_sweeps_show_what_the_docs_say():
    sweeps = {
        each.name: each.statistics
        for each in kobench.load(ROOT / "leaderboards/paper-sweeps").sweeps
    }
    random = sweeps.pop("random")
    for name, found in sweeps.items():
        density, lethal = np.array(found["density"].mean), np.array(found["lethal"].mean)
        alike = np.interp(density, random["density"].mean, random["lethal"].mean)
        below = lethal < alike
        assert below[:-1].all() if name.startswith("dad-a") else below.all()  # Level at r = 1.
        if name.startswith("dad-a"):
            assert (np.diff(lethal[density > 0.2]) > 0).all()  # Listed by falling density.
