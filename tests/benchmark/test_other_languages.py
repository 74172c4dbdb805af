"""A method that is trained outside Python gets the row that it would get inside."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kobench
from support.experiments import entries, labelled_network, paralog_screen
from support.product import YEAST, write

# A gene's share of positives in training, plus a little of its degree. A pair gets the sum.
METHOD = """
import csv, sys
from collections import Counter

def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))

def genes(row):
    return [(row["graph"], row[key]) for key in ("node", "a", "b") if key in row]

def method(arcs, train, test):
    degree, hits = Counter((row["graph"], row["source"]) for row in rows(arcs)), Counter()
    for row in rows(train):
        hits.update({gene: float(row["label"]) for gene in genes(row)})
    scale = 1 + len(rows(train))
    score = lambda row: scale * sum(hits[gene] + degree[gene] / 64 for gene in genes(row))
    return [row | {"score": score(row)} for row in rows(test)]

if __name__ == "__main__":
    scored = method("arcs.csv", "train.csv", "test.csv")
    with open("scores.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, scored[0])
        writer.writeheader()
        writer.writerows(reversed(scored))
"""


def inside(kind):
    def fit(graphs, labels, known):
        if kind == "node" or len(graphs) > 1:
            return None, None
        return graphs[0], np.bincount(known[0].ravel(), np.repeat(labels[0], 2), graphs[0].n)

    def score(graph, model, *, pairs=None):
        own = np.bincount(graph.sources, minlength=graph.n) / 64
        if model[0] is not None and model[0].names == graph.names:
            own = own + model[1]
        return own if kind == "node" else own[pairs].sum(axis=1)

    return kobench.Predictor("inside", score, fit=fit, kind=kind, isolated=False)


def outside(folder, scenario, task):
    """Runs the method on each exported fold, and writes its scores."""
    namespace = {"__name__": "method"}
    exec(METHOD, namespace)
    parts = []
    for fold in range(1, len(list(Path(folder).glob(f"{scenario}.{task}.test-*.csv"))) + 1):
        files = [
            f"{folder}/{scenario}.{each}.csv"
            for each in ("arcs", f"{task}.train-{fold}", f"{task}.test-{fold}")
        ]
        parts.append(pd.DataFrame(namespace["method"](*files)).assign(fold=fold))
    Path("scores").mkdir(exist_ok=True)
    pd.concat(parts).to_csv(f"scores/{scenario}.{task}.csv", index=False)
    return Path(f"scores/{scenario}.{task}.csv")


def command(kind="pair", script=METHOD, name="command", **options):
    return kobench.Predictor.from_command(
        name, [sys.executable, write(f"{name}.py", script)], kind=kind, **options
    )


def statistics(entry):
    assert entry.status == "ok", entry.message
    keys = ("auc", "auc_low", "auc_high", "auc_by_fold", "auc_by_repeat", "average_precision_low")
    return [getattr(entry, key) for key in (*keys, "trained")]


@pytest.mark.parametrize(
    ("kind", "settings", "folds"),
    [
        ("node", "", 5),
        ("pair", 'split = "pairs"\nrepeats = 2\nfolds = 2', 4),
        ("pair", "folds = 3", 6),
    ],
)
def test_three_ways_give_one_row(kind, settings, folds):
    suite = labelled_network(pairs=True, settings=settings)
    kobench.export(suite, "graphs")
    train, test = (
        pd.read_csv(f"graphs/lab.{kind}.{each}-{folds}.csv") for each in ("train", "test")
    )
    assert list(train) == [*test, "label"]
    assert train.merge(test).empty
    assert not Path(f"graphs/lab.{kind}.test-{folds + 1}.csv").exists()
    outside("graphs", "lab", kind)
    found = entries(suite, inside(kind), command(kind), scores={"outside": "scores"})
    assert (
        statistics(found["outside"]) == statistics(found["inside"]) == statistics(found["command"])
    )
    assert (found["outside"].external, found["command"].external) == (True, None)


def test_with_another_scenario_to_train_on():
    target = paralog_screen("new", first=60, extra='train_on = ["lab"]')
    suite, only = write("s.toml", paralog_screen() + target), {"scenarios": ["new"]}
    names = [path.name.removeprefix("new.") for path in kobench.export(suite, "graphs", **only)]
    assert names == [
        *("nodes.csv", "arcs.csv", "node-attributes.csv", "pair-attributes.csv", "pairs.csv"),
        *("pair.train-1.csv", "pair.test-1.csv"),
    ]
    genes = pd.read_csv("graphs/new.node-attributes.csv").merge(
        pd.read_csv("genes.csv"), left_on="node", right_on="gene"
    )
    assert genes.graph.nunique() == 2
    assert (genes.expression_x == genes.expression_y).all()
    assert len(pd.read_csv("graphs/new.pair.test-1.csv")) == 180
    outside("graphs", "new", "pair")
    found = entries(suite, command(), scores={"outside": "scores"}, **only)
    assert statistics(found["outside"]) == statistics(found["command"])


def test_a_command_trains_on_drawn_graphs_too():
    scenario = '[[scenarios]]\nname = "s"\ngenerator = "random"\nparams = { n = 8, p = 0.3 }\n'
    suite = write(
        "s.toml", f'graphs = 20\nprobes = 20\ntasks = ["node"]\ntruths = ["structural"]\n{scenario}'
    )
    found = entries(suite, command("node"), "out-degree")
    assert found["command"].auc == found["out-degree"].auc


def test_revealed_facts_are_exported():
    path = (YEAST / "fission-yeast.tsv").as_posix()
    scenario = f'[[scenarios]]\nname = "y"\ngenerator = "file"\nparams = {{ path = "{path}" }}\n'
    kobench.export(write("s.toml", f"probes = 5\n{scenario}"), "graphs")
    assert list(pd.read_csv("graphs/y.arcs.csv")) == ["graph", "source", "target"]
    kobench.export(write("s.toml", f'probes = 5\nreveals = ["signs"]\n{scenario}'), "graphs")
    network, arcs = kobench.read(path), pd.read_csv("graphs/y.arcs.csv")
    names, graph = np.array(network.graph.names), network.graph
    expected = set(zip(names[graph.sources], names[graph.targets], network.signs, strict=True))
    assert set(zip(arcs.source, arcs.target, arcs.sign, strict=True)) == expected


def test_an_earlier_export_leaves_no_stale_fold():
    kobench.export(labelled_network(), "graphs")
    kobench.export(labelled_network(settings="folds = 2"), "graphs")
    assert len(list(Path("graphs").glob("*.test-*"))) == 2
    write("graphs/lab.node.test-1.csv", "graph,node,score\n")
    with pytest.raises(kobench.InputError, match="is not an export"):
        kobench.export("lab.toml", "graphs")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda rows: rows.assign(fold=rows.fold % 5 + 1),
            r"line \d+: .* is not held out in fold 1",
        ),
        (lambda rows: rows.assign(fold=rows.fold - 1), "there is no fold 0"),
        (lambda rows: rows[rows.fold < 5], "no score for .* in fold 5"),
        (lambda rows: pd.concat([rows, rows[:1]]), "has a score on line 2 already"),
        (lambda rows: rows.assign(fold="one"), "the fold 'one' is not a whole number"),
    ],
)
def test_scores_that_do_not_fit_the_folds_are_refused(spoil, message):
    kobench.export(suite := labelled_network(), "graphs")
    path = outside("graphs", "lab", "node")
    spoil(pd.read_csv(path)).to_csv(path, index=False)
    with pytest.raises(kobench.InputError, match=message):
        entries(suite, "chance", scores={"outside": "scores"})


def test_a_faulty_program_costs_only_its_row(monkeypatch, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    for variable in ("TMPDIR", "TEMP"):
        monkeypatch.setenv(variable, str(scratch))
    monkeypatch.setattr(tempfile, "tempdir", tempfile.gettempdir())
    say = (
        "import os, sys, time\nprint('loading')\nprint('[epoch 7]', file=sys.stderr, flush=True)\n"
    )
    scripts = {
        "quits": ("sys.exit(3)", "failed", "ended with exit code 3"),
        "hangs": ("time.sleep(600)", "timeout", "stopped after 6 s"),
        "silent": ("", "failed", "wrote no scores.csv"),
        "short": (
            "open('scores.csv', 'w').write('graph,node,score')",
            "failed",
            "scores.csv: no score for",
        ),
        "chatty": (
            "while True: print('[epoch 7]', time.time(), flush=True); time.sleep(0.01)",
            "timeout",
            "stopped",
        ),
    }
    faulty = [command("node", say + code, name) for name, (code, *_) in scripts.items()]
    absent = kobench.Predictor.from_command("absent", "no-such-program --help")
    resources = kobench.Resources(timeout=6, jobs=2)
    found = entries(
        labelled_network(settings="folds = 2"), *faulty, absent, "out-degree", resources=resources
    )
    for name, (_, status, cause) in scripts.items():
        assert found[name].status == status
        assert cause in found[name].message
        assert "[epoch 7]" in found[name].message
    assert found["absent"].message.startswith("cannot start no-such-program")
    assert found["out-degree"].status == "ok"
    assert not list(scratch.glob("kobench-*"))


def test_the_folder_holds_just_that_fold():
    script = "import os, sys\nsys.exit(' '.join(sorted(os.listdir())))"
    plain, informed = (
        command(script=script, name="a"),
        command(script=script, name="b", needs=["attributes.identity"]),
    )
    found = entries(write("s.toml", paralog_screen()), plain, informed)
    assert found["a"].message.endswith(": arcs.csv nodes.csv test.csv train.csv")
    assert found["b"].message.endswith(
        ": arcs.csv nodes.csv pair-attributes.csv test.csv train.csv"
    )


def test_an_edited_script_is_run_again():
    plugin = """
        import sys, kobench
        @kobench.hookimpl
        def kobench_node_predictors():
            return [kobench.Predictor.from_command("p", [sys.executable, "m.py"], depends_on=[])]
    """
    suite, options = (
        labelled_network(settings="folds = 2"),
        {"plugins": [write("tool/p.py", plugin)]},
    )
    write("tool/m.py", METHOD)
    first = entries(suite, "p", **options)["p"].auc
    write("tool/m.py", METHOD.replace("scale *", "-scale *"))
    assert entries(suite, "p", **options)["p"].auc == pytest.approx(1 - first)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_a_regression_in_r_agrees_with_one_in_python():
    from sklearn.linear_model import LogisticRegression

    script = """
        likeness <- read.csv("pair-attributes.csv")
        train <- merge(read.csv("train.csv"), likeness)
        test <- merge(read.csv("test.csv"), likeness)
        test$score <- predict(glm(label ~ poly(identity, 2), binomial, train), test)
        write.csv(test, "scores.csv")
    """

    def features(graph, pairs):
        identity = graph.attributes["identity"][pairs] / 50
        return np.column_stack([identity, identity**2])

    options = {"kind": "pair", "needs": ["attributes.identity"]}
    in_r = kobench.Predictor.from_command("r", ["Rscript", write("glm.R", script)], **options)
    line = LogisticRegression(C=1e9, tol=1e-10, max_iter=1000)
    in_python = kobench.Predictor.from_estimator(
        "python", line, features, isolated=False, **options
    )
    found = entries(write("s.toml", paralog_screen()), in_r, in_python)
    assert found["r"].auc > 0.6
    assert found["r"].auc_by_fold == pytest.approx(found["python"].auc_by_fold, abs=0.002)
