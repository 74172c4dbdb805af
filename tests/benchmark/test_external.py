"""`export`, and `run --scores`: the way in for any other language."""

import csv
import itertools
import random
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import kobench
from support.experiments import labelled_network
from support.product import TINY, boards, write


def rows(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def save(path, header, body, **options):
    random.Random(0).shuffle(body)
    with Path(path).open("w", newline="", encoding=options.pop("encoding", "utf-8")) as file:
        csv.writer(file, **options).writerows([header.split(), *body])


def score_elsewhere(scenario, **options):
    """Out-degree, common targets and the source's out-degree, from the exported files alone."""
    nodes, arcs = (rows(f"out/{scenario}.{kind}.csv") for kind in ("nodes", "arcs"))
    degree = Counter((each["graph"], each["source"]) for each in arcs)
    targets = {tuple(each.values()): set() for each in nodes}
    for each in arcs:
        targets[each["graph"], each["source"]].add(each["target"])
    pairs = [(g, b, a) for (g, a), (h, b) in itertools.combinations(targets, 2) if g == h]
    save(
        f"out/{scenario}.node.csv",
        "graph node score",
        [[*k, degree[k]] for k in targets],
        **options,
    )
    common = [[len(targets[g, a] & targets[g, b]), g, a, b] for g, a, b in pairs]
    save(f"out/{scenario}.pair.csv", "score graph a b", common, **options)
    by_arc = [[*each.values(), degree[each["graph"], each["source"]]] for each in arcs]
    save(f"out/{scenario}.arc.csv", "graph source target score", by_arc, **options)


TWINS = ["out-degree", "common-targets", "source-out-degree"]


def assert_twins(path):
    for board in boards(path).values():
        entries = board["entries"]
        [twin] = entries.keys() - {"mine"}
        for key in ("auc", "auc_low", "average_precision", "rank"):
            assert entries["mine"][key] == entries[twin][key]
        assert (entries["mine"]["external"], "external" in entries[twin]) == (True, False)


@pytest.fixture
def exported(cli):
    write("tiny.toml", 'tasks = ["node", "pair", "arc"]' + TINY)
    assert cli("export", "tiny.toml", "--out=out").stdout.split() == [
        str(Path("out/tiny.nodes.csv")),
        str(Path("out/tiny.arcs.csv")),
    ]
    score_elsewhere("tiny")


@pytest.mark.parametrize(
    "saved", [{}, {"delimiter": ";", "encoding": "utf-8-sig"}, {"quoting": csv.QUOTE_ALL}]
)
def test_scores_from_the_files_equal_the_built_in(cli, exported, saved):
    score_elsewhere("tiny", **saved)
    chosen = [f"--predictor={name}" for name in TWINS]
    done = cli("run", "tiny.toml", "--scores", "mine=out", "--out=boards", *chosen)
    assert_twins("boards/tiny.toml")
    assert "mine^" in done.stdout
    assert "cannot vouch" in " ".join(cli("show", "boards").stdout.split())


def test_an_experiment_exports_its_pairs_and_no_label():
    suite = labelled_network(60, pairs=True)
    names = {"g1": "=SUM(A1)", "g2": "'=x", "g3": "NA", "g4": "#4"}
    for file in ("net.csv", "lethal.txt", "pairs.csv"):
        with Path(file).open(encoding="utf-8", newline="") as opened:
            table = [[names.get(cell, cell) for cell in row] for row in csv.reader(opened)]
        with Path(file).open("w", encoding="utf-8", newline="") as opened:
            csv.writer(opened, quoting=csv.QUOTE_ALL).writerows(table)
    kobench.export(suite, "out")
    assert {*rows("out/lab.pairs.csv")[0]} == {"graph", "a", "b"}
    assert len(rows("out/lab.pairs.csv")) == 40 * 39 // 2
    assert {"'=SUM(A1)", "''=x"} < {each["node"] for each in rows("out/lab.nodes.csv")}
    score_elsewhere("lab")
    kobench.run(suite, scores={"mine": "out"}, predictors=TWINS, out="boards")
    assert_twins("boards/lab.toml")


@pytest.mark.parametrize("flag", ["--seed=1", "--graphs=30", "--graphs=50"])
def test_scores_for_other_graphs_are_refused(cli, exported, flag):
    done = cli("run", "tiny.toml", "--scores=mine=out", "--predictor=mine", flag, "--out=boards")
    assert done.returncode == 2
    assert "another seed or size" in done.stderr
    assert not Path("boards/tiny.toml").exists()


@pytest.mark.parametrize(
    ("kind", "spoil", "message"),
    [
        ("node", lambda rows: rows[:-1], "tiny.node.csv: no score for the node"),
        ("node", lambda rows: [*rows, rows[1]], "line 322: the node"),
        ("node", lambda rows: [*rows, rows[1][:7] + "x"], "line 322: expected graph, node, score"),
        ("node", lambda r: [r[0], r[1].replace(",", ",x", 1), *r[2:]], "line 2: unknown node 'x"),
        ("node", lambda r: [r[0], r[1].rsplit(",", 1)[0] + ",NaN", *r[2:]], "line 2: the score"),
        ("node", lambda rows: rows[1:], "line 1: expected the columns graph, node, score"),
        (
            "pair",
            lambda r: [*r, r[1].rsplit(",", 2)[0] + ",3,3"],
            "3 is given twice, but a pair needs two different genes",
        ),
        ("arc", lambda r: r + [r[1].split(",")[0] + f",0,{t},1" for t in range(8)], "the arc 0, "),
    ],
)
def test_bad_rows_are_named(cli, exported, kind, spoil, message):
    path = Path(f"out/tiny.{kind}.csv")
    path.write_text("\n".join(spoil(path.read_text("utf-8").splitlines())), "utf-8")
    done = cli("run", "tiny.toml", "--scores=mine=out", "--predictor=mine")
    assert done.returncode == 2
    assert message in done.stderr


def test_folders_that_are_wrong(cli, exported):
    for flag, message in {"a=nowhere": "no such folder", "a=.": "it has no", "out": "KEY="}.items():
        assert message in cli("run", "tiny.toml", "--scores", flag).stderr
    assert "none of the scenarios" in cli("run", "quick", "--scores=a=out").stderr
    write("out/tiny.arcs.csv", "my own network")
    assert "would be overwritten" in cli("export", "tiny.toml", "--out=out").stderr


def test_saved_scores_have_the_arcs():
    suite = write("tiny.toml", TINY)
    kobench.run(suite, predictors=["out-degree"], save_scores=True, out="boards")
    saved = np.load("boards/tiny.npz")
    degrees = np.bincount(8 * saved["arc/graph"] + saved["arc/nodes"][:, 0], minlength=320)
    np.testing.assert_array_equal(degrees, saved["node/scores/out-degree"])
