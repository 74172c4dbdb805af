"""Tables of labels, and the choice of truths."""

from pathlib import Path

import numpy as np
import pytest

import kobench
from support.product import TINY, plugin, write

HEAD = '[[scenarios]]\nname = "lab"\ngenerator = "file"\nparams = { path = "net.csv" }\n'
ONLY = 'truths = ["experimental"]\n'


@pytest.fixture(autouse=True)
def _network(own_folders):
    write("net.csv", "source,target\nA,B\nA,C\nA,D\nB,C\nB,D\nC,E\n")


def run(labels, settings=ONLY, predictors=("out-degree", "out-overlap"), **options):
    suite = write("s.toml", f"{settings}{HEAD}[scenarios.labels]\n{labels}")
    [leaderboard] = kobench.run(suite, out="out", predictors=predictors, **options).leaderboards
    return leaderboard


def sizes(leaderboard, task):
    board = leaderboard.board(task, "experimental")
    return board.positives, board.candidates


@pytest.mark.parametrize(
    "table",
    [
        "gene,effect\nA,-2\nB,-1\nC,0.5\nD,NA\nX,-3\n",
        "effect;gene\n-2,0;A\n-1;B\n0,5;C\n;D\n",
        '"effect"\t"n"\n"A"\t-2\t7\n"B"\t-1\t7\n"C"\t0.5\t7\n',
        "# gene,effect\nA,-inf\nB,-1\nC,0.5\nE,-1\nE,3\n",
    ],
)
@pytest.mark.parametrize(("cutoff", "positives"), [("at_most = -1", 2), ("at_least = 0", 1)])
def test_a_table_with_a_cut_off(table, cutoff, positives):
    write("t.csv", table)
    found = run(f'lethal = {{ path = "t.csv", value = "effect", {cutoff} }}')
    assert sizes(found, "node") == (positives, 3)


@pytest.mark.parametrize("settings", [ONLY, ""])
def test_the_candidates_are_the_tested_pairs_regulators_or_not(settings):
    write("t.csv", "a,b,gi\nA,B,-4\nE,D,-5\nB,A,-3.5\nC,E,1\nA,X,-9\nC,C,-9\n")
    labels = 'synthetic_lethal = { path = "t.csv", value = 3, at_most = -3 }'
    found = run(labels, f'tasks = ["pair", "pair-linked"]\n{settings}')
    assert (sizes(found, "pair"), sizes(found, "pair-linked")) == ((2, 3), (1, 1))
    assert len(found.boards) == (2 if settings else 4)


def test_tested_pairs_of_a_huge_network_need_no_square_array():
    write("net.csv", "source,target\n" + "".join(f"g{i},g{i // 2}\n" for i in range(60_000)))
    write("t.csv", "a,b,gi\ng2,g3,-4\ng2,g4,0\ng59998,g59999,-4\ng7,g50000,1\n")
    labels = 'synthetic_lethal = { path = "t.csv", value = "gi", at_most = -3 }'
    found = run(labels, predictors=["out-overlap", "replacement-centrality"], save_scores=True)
    exact, sampled = found.boards[0].entries
    assert (exact.auc, sampled.status) == (1, "ok")
    assert "of the 60,000 regulators" in sampled.remarks[0]
    assert np.load("out/lab.npz")["pair/nodes"].shape == (4, 2)


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ('lethal = { path = "t.csv", value = "x" }', "exactly one of at_most, at_least"),
        ('lethal = { path = "t.csv", at_most = 0 }', "exactly one of at_most, at_least"),
        ('lethal = { path = "t.csv", value = "effects", at_most = 0 }', "did you mean 'effect'"),
        ('lethal = { path = "t.csv", value = "note", at_most = 0 }', "line 2: 'ok', in the column"),
        ('lethal = { path = "t.csv", value = 9, at_most = 0 }', "there is no column 9; it has 3"),
        ('lethal = { path = "t.csv", value = 2, at_most = 0 }\nviable = "t.csv"', "gives viable"),
        ('lethal = "g.txt"\ngroups = "t.csv"', "expected a gene and its group"),
        ('lethal = { path = "t.csv", equals = "ok" }', "value needs exactly one"),
        ('lethal = { path = "t.csv", value = 3, equals = [] }', "a word or a list of words"),
        ('lethal = { path = "t.csv", value = [0], at_most = 0 }', "a heading, or a number from 1"),
        ('lethal = { path = "t.csv", value = 2, at_most = 0, every_row = true }', "takes all rows"),
        ('lethal = "pinned:truth/ecoli_keio.txt"', "did you mean 'truth/ecoli_keio_essential.txt'"),
    ],
)
def test_what_is_refused(labels, cause):
    write("g.txt", "A\n")
    write("t.csv", "gene,effect,note\nA,-2,ok\nB,1,ok\n")
    with pytest.raises(kobench.InputError, match=cause):
        run(labels)


@pytest.mark.parametrize("table", ["A\tA\nB\tA\nC\tD\nD\tD\n", "A\tA\nA\tB\nD\tC\nD\tD\n"])
def test_groups_may_be_named_after_genes_and_come_first(table):
    write("genes.txt", "A\nC\n"), write("groups.tsv", table)
    run(
        'lethal = "genes.txt"\ngroups = "groups.tsv"',
        "folds = 2\n" + ONLY,
        ["propagation"],
        save_scores=True,
    )
    raw = np.load("out/lab.npz")
    fold = dict(zip(raw["names"], raw["node/experimental/folds"].flat, strict=True))
    assert fold["A"] == fold["B"] != fold["C"] == fold["D"]


def test_truths_choose_the_boards_and_change_no_figure():
    def found(settings):
        suite = write("s.toml", f'tasks = ["node"]\n{settings}{TINY}')
        [leaderboard] = kobench.run(suite, predictors=["reach"]).leaderboards
        return {board.truth: board.entries[0].auc for board in leaderboard.boards}

    both = found("")
    assert len(both) == 2
    for truth, auc in both.items():
        assert found(f'truths = ["{truth}"]') == {truth: auc}
    with pytest.raises(kobench.InputError, match="experimental truth needs labels"):
        found(ONLY)


def test_nothing_is_simulated_for_experimental_truth():
    marker = Path("simulated").absolute()
    parts = plugin(functionalities=[kobench.Functionality("noisy", lambda *_: marker.touch())])
    write("genes.txt", "A\n")
    assert sizes(
        run('lethal = "genes.txt"', f'functionality = "noisy"\n{ONLY}', plugins=[parts]), "node"
    ) == (1, 5)
    assert not marker.exists()


def test_predictors_that_need_labels_keep_off_synthetic_boards():
    [leaderboard] = kobench.run(write("s.toml", TINY)).leaderboards
    names = {entry.predictor for board in leaderboard.boards for entry in board.entries}
    assert "k-core" in names
    assert not names & {"propagation", "boosted-node", "boosted-pair", "label-degree"}
