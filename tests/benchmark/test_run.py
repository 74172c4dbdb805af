import logging
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

import kobench
from support.product import TINY, boards, outside_run, plugin, read_toml, write

DUPLICATION = TINY.replace('"random"', '"duplication-divergence"').replace(
    "p = 0.3", "a = 0.1, r = 0.3"
)


def run(suite=TINY, out="out", **options):
    return kobench.run(write("suite.toml", suite), out=out, **options)


def entries(results, task="node", truth="structural"):
    return {entry.predictor: entry for entry in results.leaderboards[0].board(task, truth).entries}


def test_two_of_the_papers_scenarios_agree_with_an_independent_implementation():
    expected = read_toml(Path(__file__).with_name("independent.toml"))
    results = kobench.run("paper", scenarios=list(expected), graphs=4000)
    assert results.folder == Path("leaderboards/paper-trial")
    for leaderboard in results.leaderboards:
        for board in leaderboard.boards:
            found = {entry.predictor: entry.auc for entry in board.entries} | dict(board.structural)
            tolerance = 0.005 if board.truth == "structural" else 0.02
            for name, auc in expected[leaderboard.name][board.task][board.truth].items():
                assert found[name] == pytest.approx(auc, abs=tolerance), (board.task, name)
        for task, best, paper in (
            ("node", "slack", "out-degree"),
            ("pair", "shared-slack", "out-overlap"),
        ):
            ranks = {e.predictor: e.rank for e in leaderboard.board(task, "structural").entries}
            assert ranks[f"learned-{task}"] < ranks[best] < ranks[paper]


def test_the_number_of_jobs_and_the_cache_change_nothing():
    suite = DUPLICATION.replace("graphs = 40", "graphs = 2500")
    for out, jobs, cache in (("one", 1, False), ("two", 2, True), ("again", 2, True)):
        run(suite, out, resources=kobench.Resources(jobs=jobs, cache=cache))
    assert (
        outside_run("one/tiny.toml")
        == outside_run("two/tiny.toml")
        == outside_run("again/tiny.toml")
    )


def test_a_predictor_learns_nothing_from_node_numbers_or_from_a_hidden_lineage():
    predictors = [
        kobench.Predictor("index", lambda graph: np.arange(graph.n)),
        kobench.Predictor(
            "peek", lambda graph: np.full(graph.n, np.nan if graph.lineage is not None else 0)
        ),
    ]
    found = entries(
        run(
            DUPLICATION,
            graphs=4000,
            predictors=["index", "peek"],
            plugins=[plugin(node_predictors=predictors)],
        )
    )
    assert found["index"].auc == pytest.approx(0.5, abs=0.008)
    assert found["peek"].auc == 0.5


def test_networks_depend_on_the_seed_and_the_generator_alone():
    def degrees(suite, name="tiny", **options):
        run(suite, predictors=["out-degree"], save_scores=True, **options)
        return np.load(f"out/{name}.npz")["node/scores/out-degree"].tolist()

    first = degrees(TINY)
    other = 'tasks = ["arc", "node"]' + TINY.replace("tiny", "other")
    assert degrees(other, "other", graphs=1200, probes=7)[: len(first)] == first
    assert degrees(TINY, seed=1) != first


def test_saved_scores_give_the_boards_auc():
    results = run(predictors=["out-overlap"], save_scores=True)
    raw = np.load("out/tiny.npz")
    scores = np.tile(raw["pair/scores/out-overlap"], 2)
    weights = np.concatenate(
        [raw[f"pair-viable/structural/{side}"] for side in ("positive", "negative")]
    )
    auc = roc_auc_score(np.repeat([1, 0], 40 * 28), scores, sample_weight=weights)
    assert entries(results, "pair-viable")["out-overlap"].auc == pytest.approx(auc, abs=1e-6)
    assert raw["pair/nodes"].shape == (40 * 28, 2)


def test_networkx_shapes_and_seeded_generators():
    def jaccard(graph):
        targets = {node: set(graph[node]) for node in graph}
        for u in graph:
            for v in graph:
                if u < v and targets[u] & targets[v]:
                    yield u, v, len(targets[u] & targets[v]) / len(targets[u] | targets[v])

    parts = plugin(
        node_predictors=[
            kobench.Predictor("between", nx.betweenness_centrality, networkx=True),
            kobench.Predictor("noise", lambda graph, rng: rng.random(graph.n)),
        ],
        pair_predictors=[kobench.Predictor("jaccard", jaccard, networkx=True)],
    )
    first, second = run(plugins=[parts]), run(plugins=[parts])
    nodes, pairs = entries(first), entries(first, "pair")
    assert nodes["between"].auc == nodes["betweenness"].auc
    assert nodes["between"].rank == nodes["betweenness"].rank
    assert pairs["jaccard"].auc == pairs["out-overlap"].auc
    assert nodes["noise"].auc == entries(second)["noise"].auc != 0.5


def test_training_graphs_are_never_scored():
    def remember(graphs, labels):
        assert [each.shape for each in labels] == [(8,)] * 40
        return {graph.adjacency.tobytes() for graph in graphs}

    def recall(graph, seen):
        assert graph.adjacency.tobytes() not in seen
        return np.zeros(graph.n)

    predictors = [
        kobench.Predictor("memory", recall, fit=remember),
        kobench.Predictor.from_estimator(
            "logit", LogisticRegression(), lambda g: g.adjacency.sum(axis=1)
        ),
    ]
    found = entries(run(plugins=[plugin(node_predictors=predictors)]))
    assert found["memory"].status == "ok"
    assert found["logit"].trained
    assert found["logit"].auc == found["out-degree"].auc


def test_a_plain_generator_and_functionality_get_both_truths():
    parts = plugin(
        generators=[
            kobench.Generator(
                "coin", lambda rng: rng.choice([-1, 0, 0, 1], [5 + rng.integers(2)] * 2)
            )
        ],
        functionalities=[
            kobench.Functionality(
                "start",
                lambda network, start, rng: (start, network.step(start)),
                lambda damaged, function: damaged.same_state(
                    damaged.step(function[0]), function[1]
                ),
            )
        ],
    )
    suite = (
        'graphs = 12\nprobes = 8\nfunctionality = "start"\ntasks = ["node", "pair-rescue", "arc"]\n'
    )
    results = run(suite + '[[scenarios]]\nname = "own"\ngenerator = "coin"', plugins=[parts])
    assert results.failures == []
    assert len(results.leaderboards[0].boards) == 6
    assert entries(results)["out-degree"].auc > 0.55


def test_one_class_boards_say_so():
    run(TINY.replace("p = 0.3", "p = 0"))
    board = boards("out/tiny.toml")["node", "structural"]
    assert board["message"] == "nothing to rank, as no candidate is positive"
    assert {entry["status"] for entry in board["entries"].values()} == {"skipped"}
    assert "nan" not in Path("out/tiny.toml").read_text("utf-8")


def test_a_folder_of_models(caplog):
    write("models/good.bnet", "targets, factors\na, a\nb, a\nc, a | b\n")
    write("models/good.aeon", "$a: a\n")
    write("models/clock.bnet", "targets, factors\na, !a\n")
    write("models/bare.csv", "source,target\nx,y\nz,y\n")
    write("models/README.md", "Three networks.")
    with caplog.at_level(logging.WARNING):
        results = run('[[scenarios]]\nname = "m"\ngenerator = "file"\nparams = { path = "models" }')
    [leaderboard] = results.leaderboards
    assert (leaderboard.scenario.files, leaderboard.scenario.graphs) == (3, 2)
    assert "clock.bnet is skipped" in leaderboard.scenario.notes[0]
    assert "clock.bnet is skipped" in caplog.text
    assert leaderboard.board("node", "realised").prevalence == pytest.approx(1 / 3)
    assert leaderboard.board("node", "structural").candidates == 6
    assert "networks to train on" in entries(results)["learned-node"].message
    assert "lineage" in entries(results, "pair")["evolutionary-distance"].message


LABELLED = """
[[scenarios]]
name = "lab"
generator = "file"
params = { path = "net.csv" }
labels = { lethal = "essential.txt", synthetic_lethal = "pairs.csv" }
"""


@pytest.fixture
def lab():
    write("net.csv", "source,target\nA,B\nA,C\nA,D\nB,C\nB,D\nC,NA\n")
    write("essential.txt", "Essential genes\nA (14)\nna\nelsewhere\n")
    write("pairs.csv", "id,one,two\n1,B,A\n2,A,B\n3,A,D\n4,A,X\n")


def test_experimental_truth(lab):
    [leaderboard] = run(LABELLED).leaderboards
    nodes, pairs = (leaderboard.board(task, "experimental") for task in ("node", "pair"))
    assert (nodes.positives, nodes.candidates, pairs.positives, pairs.candidates) == (2, 5, 1, 3)
    assert next(e.auc for e in nodes.entries if e.predictor == "out-degree") == pytest.approx(
        3.5 / 6
    )
    assert leaderboard.board("node", "realised") is None
    assert leaderboard.scenario.notes[0].startswith("lethal: 2 genes matched")


def test_negatives_narrow_the_candidates(lab):
    write("viable.txt", "B\nNA\n")
    [leaderboard] = run(
        LABELLED.replace("{ lethal", '{ viable = "viable.txt", lethal')
    ).leaderboards
    board = leaderboard.board("node", "experimental")
    assert (board.positives, board.candidates) == (1, 2)


def test_a_list_that_matches_nothing_is_an_error(lab):
    write("essential.txt", "YAL001C\n")
    with pytest.raises(kobench.InputError, match=r"essential\.txt: no name in it is a node"):
        run(LABELLED)


def test_a_table_of_yes_and_no_is_not_taken_for_a_list(lab):
    write("essential.txt", "gene,essential\nA,yes\nB,no\n")
    with pytest.raises(kobench.InputError, match=r"'essential' holds calls \(yes, no\)"):
        run(LABELLED)
