"""Screens of small random models, from their files, against their exact Markov chains."""

import math

import numpy as np
import pytest

import kobench
from support import chains
from support.product import registry, write

RUNS = 1001  # An even number would balance the starts, and the errors would then be too high.


def compare(model, path, chance_of, treatments, time, update="asynchronous", **options):
    """Returns how many standard errors each sampled read-out lies from the exact one."""
    names = [f"n{node}" for node in range(len(model.tops))]
    panel = {
        name: {names[node]: bounds for node, bounds in own.items()}
        for name, own in treatments.items()
    }
    found = kobench.screen(
        path,
        panel=panel,
        phenotype=[*names, "fixed_point"],
        readout="sum = n0 - 0.5 * n1",
        time=time,
        update=update,
        effect=1.43,  # Off the grid of levels, so that few calls are close.
        probes=RUNS,
        all_mutants=True,
        plugins=registry(),
        **options,
    )
    wild = kobench.Mutant((), found.wild_type, found.wild_type_error, () not in found.unsettled)
    deviations = []
    for mutant in [wild, *found.mutants]:
        held = {node: own for name in mutant.genes for node, own in treatments[name].items()}
        exact = model.read_outs(chance_of, held, time, update == "synchronous")
        exact = np.append(exact, exact[0] - 0.5 * exact[1])
        means = np.array(list(mutant.phenotype.values()))
        errors = np.array(list(mutant.error.values())) if mutant.error else np.zeros(len(means))
        unseen = 1e-9 if mutant.error is None else 6 / RUNS  # An outcome that no run met.
        assert (abs(means - exact) <= 5 * errors + unseen).all(), (mutant, exact)
        deviations += list((means - exact)[errors > 0.003] / errors[errors > 0.003])
    return deviations


@pytest.mark.parametrize("time", [0.4, 3, math.inf])
def test_rates_and_initial_states(time):
    rng, deviations = np.random.default_rng(1), []
    for seed in range(15):
        model = chains.WithRates.draw(rng, 5)
        rules, parameters = model.maboss()
        joint = "[n0, n1].istate = 3 [0, 1], 1 [1, 0], 1 [1, 1];"
        config = write("m.cfg", f"{parameters}\n{joint} n2.istate = 1; max_time = 9;")

        def start(state):
            return {(0, 1): 0.6, (1, 0): 0.2, (1, 1): 0.2}.get(state[:2], 0) * state[2] / 4

        treatments = {"off": {2: (0, 0)}, "both": {3: (1, 1), 4: (0, 0)}}
        options = {"config": config, "seed": seed}
        deviations += compare(model, write("m.bnd", rules), start, treatments, time, **options)
    assert len(deviations) > 40
    assert 0.7 < np.std(deviations) < 1.3


def levelled(rng, case):
    model = chains.WithLevels.draw(rng, 4)
    texts = [model.ginml(False), model.ginml(True), model.sbml(0), model.sbml(1)]
    treatments = {"at least 1": {0: (1, 2)}, "top": {1: (model.tops[1],) * 2}, "off": {2: (0, 0)}}
    return model, write("model.xml", texts[case % 4]), treatments


@pytest.mark.parametrize("time", [1.5, math.inf])
def test_levels_under_asynchronous_update(time):
    rng, deviations = np.random.default_rng(2), []
    for case in range(40):  # The errors of one model are correlated, so it takes many.
        model, path, treatments = levelled(rng, case)

        def start(state, drawn=model.tops[3] + 1):
            return (state[:3] == (2, 0, 1)) / drawn

        options = {"start": "n0=2,n2", "draw": "n3", "seed": case}
        deviations += compare(model, path, start, treatments, time, **options)
    assert len(deviations) > 40
    assert 0.7 < np.std(deviations) < 1.3


@pytest.mark.parametrize("time", [0, 2, math.inf])
def test_levels_under_synchronous_update_are_exact(time):
    rng = np.random.default_rng(3)
    for case in range(12):
        model, path, treatments = levelled(rng, case)
        first = tuple(int(rng.integers(top + 1)) for top in model.tops)
        start = {f"n{node}": level for node, level in enumerate(first)}
        assert not compare(model, path, first.__eq__, treatments, time, "synchronous", start=start)
