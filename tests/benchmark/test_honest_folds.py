"""Ordinary ways to write a trained predictor must neither flatter it nor wrong it."""

import os
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier

import kobench
from kobench._base import opened_files
from kobench._training import shared_files
from support.experiments import labelled_network
from support.product import boards, kobench_process, outside_run, write

# `{load}` and `{save}` are what a training script does with its checkpoint.
RESUMING = """
import os, pickle, shutil, subprocess, sys, tempfile
from pathlib import Path
import numpy as np
import kobench

FILE = Path(__file__).with_name("checkpoint.pkl")

def fit(graphs, labels, known):
    model = {{}}
    {load}
    model |= {{name: y for name, y, k in zip(graphs[0].names, labels[0], known[0]) if k}}
    {save}
    return model

@kobench.hookimpl
def kobench_node_predictors():
    score = lambda graph, model: [model.get(name, 0.5) for name in graph.names]
    return [kobench.Predictor("script", score, fit=fit)]
"""
LOAD = "if FILE.exists(): model = pickle.loads(FILE.read_bytes())"
SAVE = "FILE.write_bytes(pickle.dumps(model))"
BY_A_PROGRAM = (
    "subprocess.run([sys.executable, '-c', f'import pickle; "
    'pickle.dump({ {k: float(v) for k, v in model.items()} }, open({str(FILE)!r}, "wb"))\'])'
)


def rows(suite, *predictors, **options):
    results = kobench.run(suite, out="out", predictors=predictors, **options)
    return {e.predictor: e for board in results.leaderboards[0].boards for e in board.entries}


def degree(graph):
    return graph.adjacency.sum(axis=1)


def shifted(name, size, kind="node"):
    """The degree, on a scale that each fit picks at random."""

    def score(graph, model):
        own = degree(graph) if kind == "node" else np.add.outer(degree(graph), degree(graph))
        return own * (1 + model) + model

    def fit(graphs, labels, known, rng):
        return size * rng.integers(1, 100)

    return kobench.Predictor(name, score, fit=fit, kind=kind, isolated=False)


@pytest.mark.parametrize(("kind", "split"), [("node", "genes"), ("pair", "pairs")])
def test_shifting_or_scaling_a_fold_changes_nothing(kind, split):
    suite = labelled_network(pairs=True, settings=f'split = "{split}"')
    both = shifted("plain", 0, kind), shifted("shifted", 1000, kind)
    found = rows(suite, *both, save_scores=True)
    keys = {"auc", "auc_low", "auc_by_fold", "average_precision", "average_precision_high"}
    assert found["shifted"].model_dump(include=keys) == found["plain"].model_dump(include=keys)
    raw = np.load("out/lab.npz")
    truth, folds = raw[f"{kind}/experimental/positive"], raw[f"{kind}/experimental/folds"][:, 0]
    degrees = np.bincount(raw["arc/nodes"][:, 0])[raw[f"{kind}/nodes"]].sum(axis=1)
    by_fold = [roc_auc_score(truth[folds == k], degrees[folds == k]) for k in range(5)]
    assert found["shifted"].auc_by_fold == pytest.approx(by_fold, abs=1e-6)
    assert found["shifted"].auc == pytest.approx(roc_auc_score(truth, degrees), abs=0.015)


@pytest.mark.parametrize(
    "save",
    [
        SAVE,
        f"if not FILE.exists(): {SAVE}",
        "Path('draft').write_bytes(pickle.dumps(model)); os.replace('draft', FILE)",
        BY_A_PROGRAM,
    ],
    ids=["every time", "once", "by renaming", "by a program"],
)
def test_a_fit_that_resumes_from_its_checkpoint_fails_and_keeps_failing(save):
    suite, script = labelled_network(settings="folds = 2"), RESUMING.format(load=LOAD, save=save)
    options = {"plugins": [write("lab/script.py", script)], "resources": kobench.Resources(jobs=1)}
    for _ in range(2):
        row = rows(suite, "script", **options)["script"]
        assert (row.status, row.auc) == ("failed", None)
        assert "checkpoint.pkl" in row.message


def test_a_checkpoint_is_caught_however_soon_the_next_fold_starts():
    def fold(work):
        began = shared_files.begin_fold()
        with opened_files.watching() as opened:
            work()
        return shared_files.trace(began, opened, "mine")

    first = fold(lambda: None)
    write("checkpoint.txt", "saved by a program, as the first fold ends")
    second = fold(Path("checkpoint.txt").read_bytes)
    with pytest.raises(kobench.PluginError, match=r"checkpoint\.txt"):
        shared_files.check([first, second])


@pytest.mark.parametrize(
    ("load", "save"),
    [
        ("assert Path('lethal.txt').read_text() and Path(__file__).read_text()", "pass"),
        ("pass", SAVE),
        ("pass", "with open('log.txt', 'a') as log: print('fitted', file=log)"),
        (
            "folder = tempfile.mkdtemp(); FILE = Path(folder, 'best.pkl')",
            f"{SAVE}; {LOAD.partition(': ')[2]}; shutil.rmtree(folder)",
        ),
    ],
    ids=["reading", "saving", "logging", "a scratch folder"],
)
def test_files_that_carry_nothing_between_folds_are_fine(load, save):
    script = write("lab/script.py", RESUMING.format(load=load, save=save))
    suite = labelled_network(settings="folds = 2")
    assert rows(suite, "script", plugins=[script])["script"].auc == 0.5


def test_a_model_in_a_global_gets_the_interval_of_a_trained_row():
    script = """
    import kobench

    KEPT = []

    def train(graphs, labels, known):
        return graphs[0].adjacency @ labels[0]

    def fit(graphs, labels, known):
        KEPT.append(train(graphs, labels, known))

    @kobench.hookimpl
    def kobench_node_predictors():
        return [
            kobench.Predictor("global", lambda graph, _: KEPT[-1], fit=fit),
            kobench.Predictor("returned", lambda graph, model: model, fit=train),
        ]
    """
    suite = labelled_network(settings="folds = 2")
    found = rows(suite, "global", "returned", plugins=[write("kept.py", script)])
    one, other = ((each.auc_low, each.auc, each.auc_high) for each in found.values())
    assert one == other


def test_repeats_give_the_mean_and_the_spread_of_several_sets_of_folds():
    once = rows(labelled_network(), "propagation")["propagation"]
    found = rows(labelled_network(settings="repeats = 3"), "propagation", "out-degree")
    thrice = found["propagation"]
    assert thrice.auc_by_repeat[0] == once.auc
    assert thrice.auc_by_fold[:5] == once.auc_by_fold
    assert (len(set(thrice.auc_by_repeat)), len(thrice.auc_by_fold)) == (3, 15)
    assert thrice.auc == pytest.approx(np.mean(thrice.auc_by_repeat), abs=1e-6)
    assert thrice.auc_spread == pytest.approx(np.std(thrice.auc_by_repeat, ddof=1), rel=0.01)
    assert found["out-degree"].auc_by_repeat is None
    assert boards("out/lab.toml")["node", "experimental"]["repeats"] == 3


def test_a_search_with_a_shuffling_splitter_is_repeatable():
    search = GridSearchCV(
        KNeighborsClassifier(), {"n_neighbors": range(1, 20, 2)}, cv=KFold(2, shuffle=True)
    )
    mine = kobench.Predictor.from_estimator("search", search, lambda graph: graph.adjacency[:, :60])
    graph = kobench.read(labelled_network().with_name("net.csv"))
    [verdict] = kobench.testing.check(mine, network=graph)
    assert (verdict.fault, verdict.note) == (None, None)


@pytest.mark.parametrize("estimator", [LogisticRegression(), GaussianNB()], ids=repr)
def test_sparse_features_give_the_row_of_dense_ones(estimator):
    forms = {"dense": lambda g: g.adjacency, "sparse": lambda g: sparse.coo_matrix(g.sparse)}
    both = [
        kobench.Predictor.from_estimator(k, estimator, f, isolated=False) for k, f in forms.items()
    ]
    found = rows(labelled_network(settings="folds = 2"), *both)
    assert found["sparse"].auc == pytest.approx(found["dense"].auc, abs=0.002)


def test_the_learners_give_one_board_whatever_the_vector_instructions():
    suite = labelled_network(600, pairs=True, settings="folds = 2")
    dispatched = " ".join(np._core._multiarray_umath.__cpu_dispatch__)
    plain = {"NPY_DISABLE_CPU_FEATURES": dispatched, "OPENBLAS_CORETYPE": "Nehalem"}
    if "X86" not in dispatched and "AVX" not in dispatched:
        del plain["OPENBLAS_CORETYPE"]
    for out, env in (("native", os.environ), ("plain", plain)):
        flags = "--predictor", "boosted-*", "--no-cache", "--out", out
        assert kobench_process("run", suite, *flags, env=dict(env)).returncode == 0
    assert outside_run(Path("native/lab.toml")) == outside_run(Path("plain/lab.toml"))


def test_a_checkpoint_that_is_loaded_on_import_is_caught():
    on_import = "KEPT = pickle.loads(FILE.read_bytes()) if FILE.exists() else {}\n\ndef fit("
    code = RESUMING.format(load="model |= KEPT", save=SAVE).replace("def fit(", on_import)
    write("checkpoint.pkl", "").write_bytes(pickle.dumps({}))
    row = rows(labelled_network(), "script", plugins=[write("script.py", code)])["script"]
    assert row.status == "failed"
    assert "checkpoint.pkl" in row.message


@pytest.mark.parametrize(
    "at_import",
    [
        "",
        "HANDLE = open(__file__)",
        "threading.Thread(target=time.sleep, args=[99], daemon=True).start()",
    ],
)
def test_each_fold_starts_from_a_freshly_loaded_plugin(at_import):
    """On Linux a fold is a copy of a worker, unless that has an open file or a thread."""
    code = f"""
        import os, threading, time
        import kobench

        SEEN, HANDLE, LOADER = [], None, os.getpid()
        {at_import}

        def fit(graphs, labels, known):
            SEEN.append(1)
            assert len(SEEN) == 1 and (HANDLE is None or HANDLE.read())
            kobench.remark("loaded here" if LOADER == os.getpid() else "copied")

        @kobench.hookimpl
        def kobench_node_predictors():
            return [kobench.Predictor("p", lambda graph, model: range(graph.n), fit=fit)]
    """
    row = rows(labelled_network(settings="folds = 3"), "p", plugins=[write("p.py", code)])["p"]
    is_copied = sys.platform == "linux" and not at_import
    assert (row.message, row.remarks) == (None, ["copied" if is_copied else "loaded here"])
