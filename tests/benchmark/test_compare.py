"""`compare`, against a bootstrap and against leaving each network out."""

import json
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

import kobench
from support.experiments import labelled_network
from support.product import TINY, write

ONE_BOARD = 'tasks = ["node"]\ntruths = ["structural"]\n'
COUNTING = """
import kobench

def score(graph):
    with open("calls.txt", "a") as file:
        file.write(".")
    return graph.adjacency.sum(axis=0)

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor("counting", score, depends_on=[])]
"""


def lead(saved, weights):
    """Of reach over out-degree, with these weights on the nodes."""
    positive, negative = (weights * saved[f"node/structural/{k}"] for k in ("positive", "negative"))
    truth, both = np.repeat([1, 0], len(weights)), np.append(positive, negative)
    a, b = (np.tile(saved[f"node/scores/{name}"], 2) for name in ("reach", "out-degree"))
    return roc_auc_score(truth, a, sample_weight=both) - roc_auc_score(truth, b, sample_weight=both)


def test_it_agrees_with_a_bootstrap_over_graphs():
    suite, size = write("tiny.toml", ONE_BOARD + TINY), 150
    kobench.run(suite, graphs=size, predictors=["reach", "out-degree"], save_scores=True, out=".x")
    saved = dict(np.load(".x/tiny.npz"))
    [found] = kobench.compare(suite, "reach", "out-degree", graphs=size).differences
    assert found.difference == pytest.approx(lead(saved, np.ones(8 * size)), abs=1e-12)

    draws = np.random.default_rng(0).multinomial(size, np.full(size, 1 / size), 1000)
    low, high = np.quantile([lead(saved, np.repeat(each, 8)) for each in draws], [0.025, 0.975])
    assert (found.low, found.high) == pytest.approx((low, high), abs=0.07 * (high - low))

    without = [lead(saved, np.repeat(np.arange(size) != g, 8)) for g in range(size)]
    worst, loss = int(np.argmax(without)), found.losses[0]
    assert loss.graph // 100_000 == worst + 1
    assert loss.cost == pytest.approx(without[worst] - found.difference, rel=0.1)
    assert len(loss.arcs) == (saved["arc/graph"] == worst).sum()
    case = loss.candidates[0]
    row = 8 * worst + int(case.genes[0])
    assert case[1:3] == (saved["node/structural/positive"][row], saved["node/scores/reach"][row])

    ends = (8 * saved["arc/graph"][:, None] + saved["arc/nodes"]).ravel()
    degrees = np.bincount(ends, minlength=8 * size)
    assert sum(band.candidates for band in found.by_degree) == 8 * size
    for least, most, _, a, b in found.by_degree:
        assert a - b == pytest.approx(lead(saved, (least <= degrees) & (degrees <= most)))


def test_over_scenarios_and_from_the_cache(cli):
    second = TINY.split("probes = 50")[1].replace("tiny", "other").replace("0.3", "0.5")
    write("two.toml", ONE_BOARD + TINY + second)
    flags = ["--plugin", write("counting.py", COUNTING)]
    cli("run", "two.toml", "--predictor=counting", *flags)
    done = cli("compare", "two.toml", "counting", "slack", "--format=json", "--out=kept", *flags)
    assert Path("calls.txt").read_text("utf-8") == "." * 80
    assert Path("kept/comparison.json").read_text("utf-8") == done.stdout
    one, other, both = json.loads(done.stdout)
    assert [each["scenario"] for each in (one, other, both)] == ["tiny", "other", "overall"]
    assert both["difference"] == pytest.approx((one["difference"] + other["difference"]) / 2)
    widths = [each["high"] - each["low"] for each in (one, other, both)]
    assert widths[2] == pytest.approx(np.hypot(*widths[:2]) / 2)
    assert both["high"] < 0 < 0.001 > both["p"]
    table = cli("compare", "two.toml", "counting", "slack", *flags).stdout
    assert "A does worst on" in table
    assert max(map(len, table.splitlines())) <= 80


def test_on_one_network_genes_are_blamed_and_p_is_the_boards():
    suite = labelled_network()
    [found] = kobench.compare(suite, "propagation", "out-degree").differences
    boards = kobench.run(suite, predictors=["propagation", "out-degree"]).leaderboards[0].boards
    assert found.p == pytest.approx(boards[0].entries[0].p_next, rel=0.01)
    loss = found.losses[0]
    assert loss.candidates[0].genes == (loss.name,)
    assert loss.arcs
    assert all(loss.name in arc for arc in loss.arcs)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ("slack slack", "given twice"),
        ("slack out-overlap", "slack ranks nodes, but out-overlap ranks pairs"),
        ("slak reach", "did you mean 'slack'?"),
        ("degree-* reach", "name one of them"),
        ("degree-product edge-betweenness", "none of its boards ranks arcs"),
        ("propagation reach", "needs known labels"),
    ],
)
def test_what_cannot_be_compared(cli, names, message):
    done = cli("compare", write("tiny.toml", TINY), *names.split())
    assert done.returncode == 2
    assert message in done.stderr


def test_a_failing_predictor_is_exit_1(cli):
    broken = write("broken.py", COUNTING.replace("graph.adjacency.sum(axis=0)", "1 / 0"))
    done = cli("compare", write("tiny.toml", TINY), "counting", "reach", "--plugin", broken)
    assert done.returncode == 1
    assert "ZeroDivisionError" in done.stderr


def test_each_latex_table_says_what_it_compares(cli):
    latex = cli("compare", "quick", "slack", "in-degree", "--graphs=20", "--format=latex").stdout
    tables = [line for line in latex.splitlines() if not line.startswith("%")]
    legends = sum("A is slack, and B is in-degree." in line for line in tables)
    assert legends == tables.count(r"\end{tabular}") == 4
    assert any("node, structural truth: AUC." in line for line in tables)
