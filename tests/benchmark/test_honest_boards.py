"""What a board, a comparison and a figure say must be all that a referee needs to know."""

import re
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import precision_recall_curve

import kobench
from kobench._report import style
from kobench._report.board_figures import Question
from support.experiments import labelled_network
from support.product import ROOT, TINY, write

WEIGHTED = """
from pathlib import Path
import kobench

def weighted(graph):
    return graph.adjacency.sum(axis=1) * float(Path(__file__).with_name("weights.txt").read_text())

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("weighted", weighted, depends_on=[{name!r}])]
"""


def board(suite, *predictors, out="out", **options):
    return kobench.run(suite, out=out, predictors=predictors, **options).leaderboards[0].boards[0]


@pytest.mark.parametrize("name", ["weights.txt", "$LAB/weights.txt", "$WEIGHTS"])
def test_a_dependency_is_followed_to_where_the_plugin_reads_it(name, monkeypatch):
    monkeypatch.setenv("LAB", "lab")
    monkeypatch.setenv("WEIGHTS", "lab/weights.txt")
    suite, mine = write("tiny.toml", TINY), write("lab/mine.py", WEIGHTED.format(name=name))
    aucs = []
    for weight in ("1", "-1"):
        write("lab/weights.txt", weight)
        aucs.append(board(suite, "weighted", plugins=[mine]).entries[0].auc)
    assert aucs[0] > 0.55
    assert sum(aucs) == pytest.approx(1, abs=1e-5)


def test_a_dependency_that_exists_nowhere_is_refused():
    write("weights.txt", "1")
    mine = write("mine.py", WEIGHTED.format(name="wieghts.txt"))
    [row] = board(write("tiny.toml", TINY), "weighted", plugins=[mine]).entries
    assert (row.status, "'wieghts.txt'" in row.message) == ("failed", True)
    assert "'wieghts.txt'" in kobench.testing.check(plugins=[mine])[0].fault


@pytest.mark.parametrize(
    ("file", "old", "new", "named"),
    [
        ("lethal.txt", "\n", "\ng149\n", "the content of lethal.txt"),
        ("net.csv", "g0,g1\n", "g0,g9\n", "the content of net.csv"),
        ("lab.toml", '"net.csv"', '"net.csv", undirected = "all"', "params"),
    ],
)
def test_results_from_before_and_after_an_edit_are_not_joined_in_silence(
    cli, file, old, new, named
):
    suite = labelled_network()
    board(suite, "out-degree", out="before")
    board(suite, "in-degree", out="same")
    assert "different runs" not in cli("show", "before", "same").stderr
    write(file, Path(file).read_text("utf-8").replace(old, new, 1))
    board(suite, "in-degree", out="after")
    assert f"different runs, and {named} is" in cli("show", "before", "after").stderr


def test_suites_that_share_a_name_get_one_warning_and_no_advice_to_run_again(cli):
    folders = [ROOT / "leaderboards" / name for name in ("paper", "precise")]
    warnings = " ".join(cli("show", *folders).stderr.split())
    assert warnings.count("warning:") == 1
    assert warnings.endswith("are from different suites, and differ in probes, seed")


def test_the_product_of_degrees_is_on_every_experimental_pair_board():
    paths = [path for path in ROOT.glob("leaderboards/*/*.toml") if "-trial" not in str(path)]
    leaderboards = [each for path in paths for each in kobench.load(path).leaderboards]
    boards = list(filter(None, (each.board("pair", "experimental") for each in leaderboards)))
    assert boards
    for each in boards:
        assert any(e.predictor == "preferential-attachment" and e.baseline for e in each.entries)
    star = kobench.Network.from_arcs([("a", "x", 0), ("b", "x", 0), ("a", "y", 0), ("z", "b", 0)])
    [pair] = kobench.predict(star, predictors=["preferential-attachment"]).pairs
    assert (pair.genes, pair.score) == (("a", "b"), 4)


def figures(results):
    styles = style.predictor_styles(results.leaderboards)
    question = Question.of(results.leaderboards, "node", "experimental", styles)
    return {each.name: each.draw() for each in question.figures()}


@pytest.mark.parametrize("released", [False, True])
def test_a_precision_recall_curve_is_drawn_where_it_is_known(released):
    """The five best genes are viable, so the curve starts far below its later height."""
    suite = labelled_network(3000)
    write("lethal.txt", "".join(f"g{i}\n" for i in [*range(5, 55), *range(100, 3000, 58)]))
    mine = kobench.Predictor("mine", lambda graph: [-int(name[1:]) for name in graph.names])
    results = kobench.run(suite, out="out", predictors=[mine], save_scores=True)
    if released:
        results.leaderboards[0].boards[0].entries[0].precision_by_recall = None
    lines = figures(results)["precision-recall"].axes[0].lines
    chance, line = sorted(lines, key=lambda each: len(each.get_xdata()))
    assert chance.get_ydata() == pytest.approx([1 / 30] * 2, abs=0.001)
    raw = np.load("out/lab.npz")
    truth = precision_recall_curve(raw["node/experimental/positive"], raw["node/scores/mine"])
    assert len(line.get_xydata()) > 10
    for recall, precision in line.get_xydata():
        there = truth[0][np.isclose(truth[1], recall, atol=0.004)]
        assert np.isclose(there, precision, atol=0.005).any(), recall


def test_outside_scores_keep_their_mark_in_comparisons_and_figures(cli):
    suite = labelled_network()
    kobench.export(suite, "graphs")
    _, *nodes = Path("graphs/lab.nodes.csv").read_text("utf-8").splitlines()
    write("r/lab.node.csv", "graph,node,score\n" + "".join(f"{n},{len(n)}\n" for n in nodes))
    flags = "compare", suite, "theirs", "out-degree", "--scores", "theirs=r"
    assert "A is theirs^, and B is out-degree\n^ external" in cli(*flags).stdout
    assert re.search(r'"marks_a": \[\s+"external"', cli(*flags, "--format", "json").stdout)
    results = kobench.run(suite, out="out", predictors=["out-degree"], scores={"theirs": "r"})
    page = kobench.report(results)
    for name in ("auc", "roc", "precision-recall"):
        picture = page.with_name(f"node-experimental-{name}.svg").read_text("utf-8")
        assert ("theirs^" in picture, "cannot vouch" in picture) == (True, True)


def seven_genes():
    write("net.csv", "source,target\n" + "".join(f"{u},{v}\n" for u in "abc" for v in "defg"))
    write("lethal.txt", "a\nb\nc\nelsewhere\n")
    scenario = 'name = "seven"\ngenerator = "file"\nparams.path = "net.csv"\n'
    head = 'tasks = ["node"]\ntruths = ["experimental"]\n[[scenarios]]\n'
    return write("seven.toml", f'{head}{scenario}labels.lethal = "lethal.txt"\n')


def test_seven_genes_in_perfect_order_prove_little():
    best, chance, worst = board(seven_genes(), "out-degree", "chance", "in-degree").entries
    bound = 0.025 ** (1 / 3)
    assert (best.auc, best.auc_low, best.auc_high) == pytest.approx((1, bound, 1), abs=1e-6)
    assert (worst.auc, worst.auc_low, worst.auc_high) == pytest.approx((0, 0, 1 - bound), abs=1e-6)
    assert best.average_precision_low < 0.5
    assert best.rank == chance.rank


def test_a_summary_says_how_much_of_the_labels_it_covers(cli):
    printed = cli("run", seven_genes(), "--predictor", "out-degree").stdout
    assert re.search(r"labels in file +4\n.*labels scored +3\n", printed)


def test_average_precision_has_an_interval_and_a_paired_test(cli):
    suite = write("tiny.toml", TINY)
    better, worse = board(suite, "out-degree", "in-degree").entries
    assert better.average_precision_low < better.average_precision < better.average_precision_high
    found = kobench.compare(suite, "out-degree", "in-degree").differences[0]
    gap = better.average_precision - worse.average_precision
    assert found.average_precision_difference == pytest.approx(gap, abs=1e-5)
    assert 0 < found.average_precision_low < gap < found.average_precision_high
    assert found.average_precision_p < 0.001
    printed = cli("compare", suite, "out-degree", "in-degree", "--format", "json").stdout
    assert "average_precision_p" in printed


def test_a_remark_stands_under_its_row(cli):
    def rough(graph):
        kobench.remark("sampled [half] of the arcs")
        return np.bincount(graph.sources, minlength=graph.n)

    results = kobench.run(
        labelled_network(), out="out", predictors=[kobench.Predictor("rough", rough)]
    )
    assert results.leaderboards[0].boards[0].entries[0].remarks == ["sampled [half] of the arcs"]
    for flags in ([], ["--full"]):
        assert "rough: sampled [half] of the arcs" in cli("show", "out", *flags).stdout
