import csv
import io

import numpy as np
import pytest
from scipy import sparse

import kobench
from support.product import write

FORK = kobench.Network.from_arcs([("a", "t", 1), ("b", "t", 1), ("c", "t", 0), ("t", "u", 1)])


def test_structural_lethality_with_its_error():
    # Both regulators on (1/4), opposite signs (1/2), and the tie on a's side (1/2); over the
    # 7/8 of probes that do not end all-off.
    prediction = kobench.predict(np.array([[0, 0, 1], [0, 0, 1], [0, 0, 0]]), probes=100_000)
    best = prediction.genes[0]
    assert best.score == pytest.approx(1 / 14, abs=4 * best.error)
    assert best.error == pytest.approx(np.sqrt(1 / 14 * 13 / 14 / 100_000), rel=0.03)
    assert (prediction.genes[-1].genes, prediction.genes[-1].score) == (("2",), 0)


def test_known_signs_may_be_kept():
    def pairs(**options):
        return {each.genes: each.score for each in kobench.predict(FORK, **options).pairs}

    kept = pairs(keep_signs=True)
    assert list(kept) == [("a", "b"), ("a", "c"), ("b", "c")]
    assert kept["a", "b"] > 0 == kept["a", "c"] < pairs()["a", "c"]


def test_a_large_graph_needs_no_square_array():
    rng, n = np.random.default_rng(0), 60_000
    matrix = sparse.coo_array((np.ones(2 * n), rng.integers(n, size=(2, 2 * n))), shape=(n, n))
    prediction = kobench.predict(matrix, predictors=["slack", "shared-slack"], top=3)
    assert len(prediction.genes) == len(prediction.pairs) == 3
    assert prediction.pairs_by == "shared-slack"


def test_names_stay_text(cli):
    names = ["=cmd()", "[red]x", "\x1b[2Jb", "a|b"]
    write("net.tsv", "source\ttarget\n" + "".join(f"{name}\tNA\n" for name in names))
    table, text, markdown = (
        cli("predict", "net.tsv", f"--format={f}").stdout for f in ("table", "csv", "markdown")
    )
    genes = {row["gene"] for row in csv.DictReader(io.StringIO(text))}
    assert genes == {"'=cmd()", "[red]x", "\\x1b[2Jb", "a|b", "NA"}
    assert "[red]x" in table
    assert "\x1b" not in table + markdown
    assert "| a\\|b |" in markdown
