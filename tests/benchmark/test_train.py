"""Cross-validation, as a plugin meets it."""

import json
from pathlib import Path

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

import kobench
from support.experiments import labelled_network, ranks_by_fold
from support.product import boards, plugin, write

# It remembers every label that its process has ever been shown, by gene and by group.
MEMORISER = """
import numpy as np
import kobench

SEEN = {{}}

def key(graph, nodes):
    return frozenset(int(graph.names[node][1:]) % {groups} for node in nodes)

def fit(graphs, labels, known):
    if known[0].ndim == 1:
        SEEN.update((key(graphs[0], [node]), y) for node, y in enumerate(labels[0]) if y)
    else:
        SEEN.update((key(graphs[0], pair), y) for pair, y in zip(known[0], labels[0]) if y)
    return labels[0].sum() / len(known[0])

def nodes(graph, prevalence):
    return [SEEN.get(key(graph, [node]), 0) for node in range(graph.n)]

def pairs(graph, prevalence, pairs):
    return [SEEN.get(key(graph, pair), 0) for pair in pairs]

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("memory", nodes, fit=fit)]

@kobench.hookimpl
def kobench_pair_predictors():
    return [kobench.Predictor("memory", pairs, fit=fit)]
"""


def entries(task="node", truth="experimental", name="lab"):
    return boards(f"out/{name}.toml")[task, truth]["entries"]


def run(suite, *names, nodes=(), pairs=(), **options):
    plugins = options.pop("plugins", [plugin(node_predictors=nodes, pair_predictors=pairs)])
    asked = [*names, *(each.name for each in [*nodes, *pairs])]
    results = kobench.run(suite, out="out", predictors=asked, plugins=plugins, **options)
    assert results.failures == []
    return results


@pytest.mark.parametrize(("groups", "split"), [(0, "genes"), (12, "pairs")])
def test_a_plugin_that_memorises_scores_one_half(groups, split):
    suite = labelled_network(pairs=True, groups=groups, settings=f'folds = 3\nsplit = "{split}"')
    write("memory.py", MEMORISER.format(groups=groups or 1000))
    run(suite, "memory", plugins=["memory.py"], resources=kobench.Resources(jobs=1))
    assert entries("node")["memory"]["auc"] == entries("pair")["memory"]["auc"] == 0.5
    found = boards("out/lab.toml")
    assert [(each["split"], each["folds"]) for each in found.values()] == [("genes", 3), (split, 3)]


def test_the_built_ins_learn_nothing_from_noise():
    aucs = {}
    for seed in range(3):
        suite = labelled_network(600, seed, pairs=True, settings='split = "pairs"')
        run(suite, "propagation", "boosted-node", "boosted-pair", "label-degree")
        for name, entry in (entries("node") | entries("pair")).items():
            aucs.setdefault(name, []).append(entry["auc"])
    assert len(aucs) == 4
    for name, own in aucs.items():
        assert np.mean(own) == pytest.approx(0.5, abs=0.06), name


def test_a_constant_fitted_to_uneven_folds_still_scores_one_half():
    prevalence = kobench.Predictor(
        "prevalence",
        lambda graph, share: np.full(graph.n, share),
        fit=lambda graphs, labels, known: labels[0][known[0]].mean(),
    )
    run(labelled_network(groups=5), nodes=[prevalence])
    assert entries()["prevalence"]["auc"] == 0.5


def test_a_fit_gets_zeros_for_what_is_unknown_and_each_gene_is_unknown_once():
    log = Path("fits").absolute()

    def fit(graphs, labels, known):
        assert not labels[0][~known[0]].any()
        with log.open("a", encoding="utf-8") as file:
            print(json.dumps(sorted(np.array(graphs[0].names)[~known[0]])), file=file)

    degree = kobench.Predictor("degree", lambda graph, _: graph.adjacency.sum(axis=1), fit=fit)
    run(labelled_network(groups=5), "out-degree", nodes=[degree], save_scores=True)
    hidden = sorted(map(json.loads, log.read_text("utf-8").splitlines()))
    assert hidden == sorted(sorted(f"g{i}" for i in range(own, 150, 5)) for own in range(5))
    raw = np.load("out/lab.npz")
    assert sorted(set(raw["node/experimental/folds"].flat)) == [0, 1, 2, 3, 4]
    # It ignores its labels, so it must order each fold just as the predictor that it wraps.
    expected = ranks_by_fold(raw["node/scores/out-degree"], raw["node/experimental/folds"])
    assert raw["node/scores/degree"] == pytest.approx(expected)


def test_an_estimator_just_works_and_an_older_fit_is_skipped():
    suite = labelled_network(pairs=True, settings="folds = 3")
    write("lethal.txt", "".join(f"g{i}\n" for i in range(40)))
    rows = (f"g{u},g{v},{(u + v - 25) / 5}\n" for u in range(40) for v in range(u))
    write("pairs.csv", "a,b,score\n" + "".join(rows))

    def number(graph):
        return np.array([int(name[1:]) for name in graph.names])

    def estimator(name, features):
        return kobench.Predictor.from_estimator(name, LogisticRegression(), features)

    older = kobench.Predictor("older", lambda graph, model: 1 / 0, fit=lambda graphs, labels: 1 / 0)
    pairs = [
        estimator("dense", lambda graph: np.add.outer(number(graph), number(graph))[..., None]),
        estimator("listed", lambda graph, pairs: number(graph)[pairs].sum(axis=1)),
    ]
    run(suite, nodes=[estimator("line", number), older], pairs=pairs, save_scores=True)
    assert entries()["line"]["auc"] > 0.99
    assert entries("pair")["dense"]["auc"] == entries("pair")["listed"]["auc"] > 0.98
    assert "add a `known` parameter to its `fit`" in entries()["older"]["message"]
    raw = np.load("out/lab.npz")
    saved = roc_auc_score(raw["pair/experimental/positive"], raw["pair/scores/listed"])
    assert entries("pair")["listed"]["auc"] == pytest.approx(saved, abs=1e-6)


@pytest.mark.parametrize(
    ("genes", "groups", "reason"),
    [
        (range(4), 0, "too few positives for training: 4 cannot fill 5 folds"),
        (range(50), 3, "too few groups for training: 3 cannot fill 5 folds"),
        (range(0, 150, 5), 5, "a fold would have none to learn from"),
    ],
)
def test_too_little_to_train_on_skips_the_trained_rows(genes, groups, reason):
    suite = labelled_network(groups=groups)
    write("lethal.txt", "".join(f"g{i}\n" for i in genes))
    run(suite, "propagation", "out-degree")
    assert reason in entries()["propagation"]["message"]
    assert entries()["out-degree"]["status"] == "ok"


def test_a_collection_holds_out_whole_families_of_networks():
    rng = np.random.default_rng(0)
    for family in "abcdef":
        for copy in range(2):
            names = [f"{family}{i}" for i in range(7)] + [f"{family}_{copy}"]
            rules = (f"{t}, {' | '.join(rng.choice(names, rng.integers(1, 3)))}\n" for t in names)
            write(f"models/{family}{copy}.bnet", "targets, factors\n" + "".join(rules))
    head = 'tasks = ["node", "pair-linked"]\ntruths = ["realised"]\nprobes = 100\n'
    write("s.toml", head + '[[scenarios]]\nname = "m"\ngenerator = "file"\nparams.path = "models"')

    def fit(graphs, labels):
        assert [len(each) for each in labels] == [graph.n for graph in graphs]
        return {graph.names[0][0] for graph in graphs}

    def score(graph, families):
        assert len(families) >= 4
        assert graph.names[0][0] not in families
        return graph.adjacency.sum(axis=1)

    wary = kobench.Predictor("wary", score, fit=fit)
    run("s.toml", "out-degree", "learned-pair", nodes=[wary], save_scores=True)
    found, raw = entries("node", "realised", "m"), np.load("out/m.npz")
    expected = ranks_by_fold(raw["node/scores/out-degree"], raw["node/realised/folds"])
    assert raw["node/scores/wary"] == pytest.approx(expected)
    assert entries("pair-linked", "realised", "m")["learned-pair"]["status"] == "ok"
    assert {each["split"] for each in boards("out/m.toml").values()} == {"networks"}
    own = []
    for graph in range(12):
        rows = raw["node/graph"] == graph
        weights = [raw[f"node/realised/{side}"][rows] for side in ("positive", "negative")]
        scores = np.tile(raw["node/scores/out-degree"][rows], 2)
        if all(each.any() for each in weights):
            own.append(roc_auc_score(np.repeat([1, 0], 8), scores, sample_weight=np.ravel(weights)))
    assert found["out-degree"]["auc_by_graph"] == pytest.approx(np.mean(own), abs=1e-6)
