"""Synergies, rescues, close calls, fixed points, and what a screen says of its cost."""

import itertools
import logging
import math

import numpy as np
import pytest

import kobench
from kobench._study.screens import examples
from support import naive, phenotypes
from support.product import registry, write
from support.reading import follows


def screen(model, **options):
    return kobench.screen(model, plugins=registry(), **options)


def genes(mutants):
    return [each.genes for each in mutants]


def test_synergies_and_rescues_equal_their_definitions():
    rng, seen, effect = np.random.default_rng(0), [0, 0], 0.25 - 1e-12
    for _ in range(25):
        model, start = naive.logical_model(rng, 8), rng.random(8) < 0.5
        network, expected = model.network(start), ([], [])
        names = network.graph.names

        def outputs(*held, model=model, start=start):
            return phenotypes.synchronous(model, start, dict.fromkeys(held, 0))[:2]

        for a, b in itertools.combinations(range(2, 8), 2):
            wild, pair, singles = outputs(), outputs(a, b), np.array([outputs(a), outputs(b)])
            if np.maximum(singles.min(axis=0) - pair, pair - singles.max(axis=0)).max() >= effect:
                expected[0].append((names[a], names[b]))
            if abs(singles - wild).max() >= effect > abs(pair - wild).max():
                expected[1].append((names[a], names[b]))
        found = screen(network, phenotype=names[:2])
        assert (genes(found.synergies), genes(found.rescues)) == expected
        seen = np.add(seen, list(map(len, expected)))
    assert seen.min() >= 5


def race(chance):
    """Out wins with the chance 0.5, and with `chance` once Gene is knocked out."""
    return write(
        "race.bnd",
        f"""Node Gene {{ }}
        Node Out {{ rate_up = Rival ? 0 : Gene ? 0.5 : {chance}; }}
        Node Rival {{ rate_up = Out ? 0 : Gene ? 0.5 : {1 - chance}; }}""",
    )


@pytest.mark.parametrize(("chance", "is_hit"), [(0.24, True), (0.26, False)])
def test_a_close_call_gets_more_runs_and_one_answer(chance, is_hit):
    options = {"start": "Gene", "phenotype": "Out", "update": "asynchronous", "order": 1}
    for seed in range(3):
        found = screen(race(chance), seed=seed, all_mutants=True, **options)
        gene, rival = found.mutants
        assert (gene in found.hits, gene.decided, found.undecided) == (is_hit, True, [])
        assert gene.runs > rival.runs == found.probes == 1000


def test_a_call_right_on_the_threshold_stays_undecided(cli):
    flags = ["--start=Gene", "--phenotype=Out", "--update=asynchronous", "--order=1", "--all"]
    printed = cli("screen", race(0.25), *flags).stdout
    assert "Gene ~" in printed
    assert "~ Undecided after up to" in printed


@pytest.mark.parametrize("update", ["synchronous", "asynchronous"])
def test_fixed_points_count_the_nodes_that_do_not_reach_the_phenotype(update):
    model = write("m.bnet", "On, On\nOut, On\nClock, On & !Clock\n")
    found = screen(model, start="On", phenotype="Out", update=update, order=1, all_mutants=True)
    assert found.wild_type_fixed_point == 0
    assert {each.genes: each.fixed_point for each in found.mutants} == {("Clock",): 1, ("On",): 1}


STIFF = "Node Fast { rate_up = 1e7; rate_down = 1e7; } Node Out { rate_up = Fast ? 1e-3 : 0; }"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "rates range from 0.001 to 1e.07, and one run would take more than the limit"),
        ({"time": 5, "probes": 100_000}, "would take about .* days on one core"),
    ],
)
def test_an_endless_screen_is_refused(options, cause):
    with pytest.raises(kobench.InputError, match=cause):
        screen(write("m.bnd", STIFF), phenotype="Out", update="asynchronous", **options)


def test_a_long_screen_says_so_before_it_starts(caplog, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("kobench._study.screens.measuring.Measurements.measure", interrupt)
    with caplog.at_level(logging.INFO, "kobench"), pytest.raises(KeyboardInterrupt):
        screen(write("m.bnd", STIFF), phenotype="Out", update="asynchronous", time=1)
    assert "minutes on one core" in caplog.text


def test_progress_rises_to_one():
    shares = []
    options = {"start": "Gene", "phenotype": "Out", "update": "asynchronous"}
    screen(race(0.24), progress=lambda done, _: shares.append(done), **options)
    assert len(shares) > 2
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize(("time", "expected"), [(math.inf, 1), (1e9, 1 - math.exp(-1))])
def test_a_huge_rate_that_acts_once_costs_nothing(time, expected):
    text = "Node A { rate_up = 1e308; } Node B { rate_up = A * 1e-9; } Node Out { logic = B; }"
    options = {"start": {"A": 0}, "phenotype": "Out", "update": "asynchronous", "probes": 4000}
    found = screen(write("m.bnd", text), time=time, **options)
    assert found.wild_type["Out"] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("time", [2, math.inf])
def test_with_rates_a_mutant_does_not_depend_on_the_others(time):
    text = """Node A { rate_up = B ? 0.5 : 3; rate_down = C; } Node B { logic = !A | C; }
    Node C { rate_up = A * 2; rate_down = 1 + B; } Node Out { logic = A & !B; }"""
    options = {"phenotype": "Out", "update": "asynchronous", "effect": 1, "all_mutants": True}
    options |= {"start": "A", "time": time, "probes": 64, "order": 1}
    model = write("m.bnd", text)
    panel = {"x": {"C": 1}, "y": {"B": 0, "C": 0}, "z": {"A": 0}}
    alone, together = (screen(model, panel=own, **options) for own in ({"x": panel["x"]}, panel))
    assert alone.mutants[0].runs == together.mutants[0].runs
    assert alone.mutants[0].phenotype == together.mutants[0].phenotype


def test_the_example_runs_by_name_from_any_folder(cli):
    assert cli("screen", "cell-cycle").returncode == 0
    write("cell-cycle", "targets, factors\nMine, Mine\n")
    assert screen("cell-cycle", start="Mine", phenotype="Mine").wild_type == {"Mine": 1}


def test_the_example_has_the_rules_that_boolnet_ships(data):
    theirs = kobench.read(data / "wild/boolnet_cellcycle.txt")

    def rule(node):
        return lambda state: theirs.step(list(state.values()))[node]

    rules = {name: rule(node) for node, name in enumerate(theirs.graph.names)}
    assert follows(kobench.read(examples.located("cell-cycle")), **rules)
