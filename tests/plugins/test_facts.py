"""A predictor gets the facts that it declares, wherever it runs, and no others."""

import numpy as np
import pytest

import kobench
from support.product import TINY, plugin, write

ACTIVATOR = """
import numpy as np
import kobench

def activator(graph):
    return np.bincount(graph.sources, graph.signs > 0, graph.n)

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("activator", activator, needs=["signs"])]
"""
SIGNS = {("a", "c"): 1, ("b", "c"): -1, ("a", "a"): 1, ("b", "b"): 1, ("c", "d"): 1}


def models(reveals, settings=""):
    write("models/one.bnet", "a, a\nb, b\nc, a & !b\nd, c\n")
    head = f'tasks = ["node"]\ntruths = ["realised"]\nreveals = {reveals}\n{settings}\n'
    return write("m.toml", head + '[[scenarios]]\nname="m"\ngenerator="file"\nparams.path="models"')


def entries(suite, *predictors, **options):
    [leaderboard] = kobench.run(suite, out="out", predictors=predictors, **options).leaderboards
    return {each.predictor: each for each in leaderboard.boards[0].entries}


def test_one_short_file_is_on_a_board_and_in_rank_and_predict_and_check(cli):
    mine = write("mine.py", ACTIVATOR)
    row = entries(models(["signs"]), plugins=[mine])["activator"]
    assert (row.status, row.saw) == ("ok", ["signs"])
    assert "activator+" in cli("show", "out").stdout
    for command in (kobench.rank, kobench.predict):
        found = command("models/one.bnet", plugins=[mine], predictors=["activator"])
        assert (found.genes_by, found.genes[0].genes, found.genes[0].score) == (
            "activator",
            ("a",),
            2,
        )
    assert "To rank by activator" in kobench.rank("models/one.bnet", plugins=[mine]).notes[0]
    assert [each.fault for each in kobench.testing.check(plugins=[mine])] == [None]


def test_without_what_it_needs_it_is_skipped_or_refused_with_the_reason():
    mine = write("mine.py", ACTIVATOR)
    found = entries(models([]), plugins=[mine])
    assert "needs the signs of the arcs" in found["activator"].message
    assert "signed-share" not in found
    with pytest.raises(kobench.InputError, match="activator needs the signs of the arcs"):
        kobench.rank(kobench.Graph(3, [(0, 1)]), plugins=[mine], predictors=["activator"])


def test_facts_follow_the_nodes_and_only_the_declared_ones_arrive():
    def told(graph):
        arcs = [
            (graph.names[u], graph.names[v])
            for u, v in zip(graph.sources, graph.targets, strict=True)
        ]
        assert dict(zip(arcs, graph.signs, strict=True)) == SIGNS
        assert {(u, v): s for u, v, s in graph.to_networkx().edges(data="sign")} == SIGNS
        on = dict(zip(graph.names, graph.on, strict=True))
        assert on["c"] == on["d"] == (on["a"] and not on["b"])
        assert (graph.phenotype, hasattr(graph, "attributes")) == (None, False)
        return graph.on

    predictors = [
        kobench.Predictor("told", told, needs=["signs"], uses=["on", "phenotype"]),
        kobench.Predictor("nosy", lambda graph: graph.on),
        kobench.Predictor("stacked", lambda graphs: graphs.on, needs="on", batched=True),
    ]
    found = entries(models(["signs", "on"], "probes = 12"), *predictors, save_scores=True)
    assert (found["told"].message, found["told"].saw) == (None, ["on", "signs"])
    assert found["stacked"].auc == found["told"].auc > 0.5
    assert 'give it needs=["on"]' in found["nosy"].message
    raw = np.load("out/m.npz")
    assert len(raw["n"]) == 12
    assert not raw["node/realised/positive"][raw["node/scores/told"] == 0].any()
    # Twelve attractors of one model are no sample of models.
    assert (found["told"].auc_low, found["told"].auc_high) == (0, 1)


def test_a_scenario_cannot_reveal_what_it_does_not_have():
    with pytest.raises(kobench.InputError, match="reveals needs networks from files"):
        kobench.run(write("tiny.toml", 'reveals = ["signs"]' + TINY))
    suite = models(["on"])
    write(suite, suite.read_text("utf-8").replace("realised", "structural"))
    with pytest.raises(kobench.InputError, match=r'needs truths = \["realised"\]'):
        kobench.run(suite)


def test_the_older_flags_and_records_are_forms_of_needs():
    assert kobench.Predictor("p", len, needs_lineage=True).needs == ("lineage",)
    assert kobench.Predictor("p", len, needs=["lineage"]).needs_lineage
    records = {("signs",): "", ("signs", "on"): ""}
    ranker = kobench.Ranker("r", len, records=records, explain=len)
    assert (ranker.needs, ranker.uses) == (("signs",), ("signs", "on"))
    for options in ({"needs": ["sign"]}, {"records": {"sign": ""}}):
        with pytest.raises(ValueError, match="did you mean 'signs'"):
            kobench.Predictor("p", len, **options)


@pytest.mark.parametrize(
    ("score", "explain", "fault"),
    [
        (lambda graph, on: 1 / 0, lambda graph, rows: [""] * len(rows), "ZeroDivisionError"),
        (lambda graph, on: on, lambda graph, rows: [], "explain gave 0 reasons"),
        (lambda graph, on: on, lambda graph, rows, on: map(str, on[rows[:, 0]]), None),
    ],
)
def test_check_tries_rankers(score, explain, fault):
    mine = kobench.Ranker("mine", score, records={("on",): ""}, explain=explain)
    [verdict] = kobench.testing.check(plugins=[plugin(rankers=[mine])])
    assert verdict.fault is None if fault is None else fault in verdict.fault
