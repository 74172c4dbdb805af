"""Running a suite again: unchanged files stay untouched, and new rows join the old boards."""

import json
from pathlib import Path

import pytest

import kobench
from support.product import TINY, write

SUITE = 'tasks = ["node"]' + TINY


def rerun(**options):
    """Mark the file as another machine's, run again, and say whether the mark is still there."""
    path = Path("out/tiny.toml")
    write(path, path.read_text("utf-8").replace('machine = "', 'machine = "Elsewhere '))
    kobench.run("s.toml", **{"predictors": ["out-degree"], "out": "out"} | options)
    return "Elsewhere" in path.read_text("utf-8")


def test_a_file_is_rewritten_only_if_its_results_change():
    kobench.run(write("s.toml", SUITE), predictors=["out-degree"], out="out", save_scores=True)
    assert rerun()
    assert not Path("out/tiny.npz").exists()
    assert not rerun(resources=kobench.Resources(cache=False))
    assert not rerun(predictors=["in-degree"])


def test_a_run_that_changed_nothing_is_still_the_latest():
    for name in "aba":
        kobench.run(write(f"{name}.toml", SUITE), predictors=["out-degree"])
    assert kobench.load().folder.name == "a-trial"


def test_own_rows_among_those_of_another_run(cli):
    def aucs(results):
        return [(e.predictor, e.auc) for e in results.leaderboards[0].boards[0].entries]

    def times(factor):
        return lambda graph: graph.adjacency.sum(axis=1) + factor * graph.adjacency.sum(axis=0)

    suite, usual = write("s.toml", SUITE), ["slack", "in-degree"]
    mine = [kobench.Predictor(f"mine-{n}", times(n), description="Mine.") for n in (0, 2)]
    kobench.run(suite, predictors=usual, out="full")
    kobench.run(suite, predictors=[*mine, "slack"], out="own")
    together = kobench.run(suite, predictors=[*mine, *usual], out="together")

    joined = kobench.load("own", among="full")
    assert aucs(joined) == aucs(together)
    assert joined.leaderboards[0].description_of("node", "mine-2") == "Mine."
    entries = joined.leaderboards[0].boards[0].entries
    assert [e.predictor for e in entries if e.rank is None] == ["mine-0", "mine-2"]
    overall = json.loads(cli("show", "own", "--among=full", "--format=json").stdout)["overall"]
    assert [each["rank"] for each in overall if each["truth"] == "structural"] == [1, 2, 3, 4]

    kobench.run(suite, predictors=["slack"], seed=1, out="own")
    with pytest.raises(kobench.InputError, match="seed is 0 there and 1 here"):
        kobench.load("own", among="full")


def test_a_short_summary_keeps_the_rows_that_were_asked_for(cli):
    def rows(*arguments):
        shown = cli("show", *arguments).stdout
        return {line.split()[0] for line in shown.splitlines()}, "--full shows" in shown

    kobench.run("quick", graphs=40, out="full")
    usual, is_cut = rows("full")
    assert (is_cut, "clustering" in usual) == (True, False)
    kobench.run("quick", graphs=40, predictors=["clustering"], out="own")
    assert "clustering" in rows("own", "--among=full")[0]
    assert rows("full", "--among=full") == (usual, True)
    assert rows("full", "--predictor=*")[1] is False
