import itertools
import json

import numpy as np
import pytest

import kobench
from support import naive
from support.product import YEAST, registry, write


def brute_force(model, name, function, order):
    viable = {
        nodes: model.viable(name, function, nodes)
        for size in range(1, order + 1)
        for nodes in itertools.combinations(range(model.n), size)
    }
    for nodes, survives in viable.items():
        parts = {
            viable[each] for k in range(1, len(nodes)) for each in itertools.combinations(nodes, k)
        }
        if not parts and not survives:
            yield "lethal", nodes
        elif parts == {not survives}:
            yield "synthetic_viable" if survives else "synthetic_lethal", nodes


@pytest.mark.parametrize("name", ["fixed-point", "trajectory", "stable-fixed-point"])
def test_any_order_equals_brute_force(name):
    rng, kinds = np.random.default_rng(3), set()
    for case in range(250):
        model = (
            naive.threshold_model(rng, 7, 0.8, case % 3 == 1)
            if case % 3
            else naive.logical_model(rng, 6)
        )
        start = rng.integers(2, size=model.n)
        if function := model.function(name, start):
            network = model.network(start)
            screen = kobench.screen(network, functionality=name, order=4, plugins=registry())
            found = {(f.kind, tuple(map(network.graph.index, f.genes))) for f in screen.findings}
            assert found == set(brute_force(model, name, function, 4))
            kinds |= {(kind, len(nodes)) for kind, nodes in found}
    assert {("lethal", 1), ("synthetic_lethal", 3), ("synthetic_viable", 2)} <= kinds


def test_fission_yeast_has_one_synthetically_lethal_pair(cli):
    write("thresholds.csv", "node;threshold\nCdc2_Cdc13;-0,5\nCdc2_Cdc13_active;0,5\n")
    start = "--start=Start,Ste9,Rum1,Wee1_Mik1"
    result = cli(
        "screen", YEAST / "fission-yeast.tsv", start, "--thresholds=thresholds.csv", "--format=json"
    )
    screen = json.loads(result.stdout)
    assert screen["on"] == ["Rum1", "Ste9", "Wee1_Mik1"]
    assert (screen["lethal"], screen["synthetic_lethal"]) == ([], [["Rum1", "Ste9"]])
    assert screen["findings"][0]["reason"] == "Cdc2_Cdc13 flips"


def test_the_budding_yeast_cycle_needs_every_gene_but_cdh1():
    network = kobench.read(YEAST / "budding-yeast.tsv")
    screen = kobench.screen(network, start=["Cln3", "Cdh1", "Sic1"], functionality="trajectory")
    assert set(network.graph.names) - set(screen.lethal) == {"Cdh1"}


def test_a_gene_that_only_holds_itself_up_says_so():
    network = kobench.Network.from_arcs([("a", "a", 1), ("b", "a", -1)])
    [finding] = kobench.screen(network, start=["a", "b"]).findings
    assert (finding.genes, finding.reason) == (("a",), "only a itself flips")


def test_sampled_starts_give_frequencies():
    write("or.bnet", "targets, factors\nc, a | b\n")
    found = {each.genes: each.frequency for each in kobench.screen("or.bnet", probes=3000).findings}
    assert found == pytest.approx({("a",): 1 / 3, ("b",): 1 / 3, ("a", "b"): 1 / 3}, abs=0.03)


def test_what_cannot_be_screened_is_refused(monkeypatch):
    with pytest.raises(kobench.InputError, match="kobench predict"):
        kobench.screen(np.ones((3, 3)))
    with pytest.raises(kobench.InputError, match="ends in a cycle"):
        kobench.screen(write("clock.bnet", "targets, factors\na, !a\n"), start=["a"])
    monkeypatch.setattr("kobench._simulate.search.MAX_SETS", 100)
    star = naive.Model(np.ones((12, 12), int)).network(np.ones(12))
    with pytest.raises(kobench.InputError, match="order 3 takes more than the limit"):
        kobench.screen(star, order=9)
