"""Files written for a release open, whole, in every later one. Fixtures never change."""

import re
from pathlib import Path

import pytest

import kobench
from kobench._formats import suite, toml
from kobench._formats.results import (
    About,
    Board,
    Credit,
    Entry,
    Leaderboard,
    RunRecord,
    ScenarioRecord,
    Structural,
)
from support.product import ROOT, read_toml

RELEASED = Path(__file__).with_name("format_1")
ADDED = RELEASED.with_name("format_1_added")
FACTS = RELEASED.with_name("format_1_facts")
DESCRIBED = RELEASED.with_name("format_1_described")
CONDITIONS = RELEASED.with_name("format_1_conditions")
RESULTS = [*RELEASED.parent.glob("*/results/*.toml"), *ROOT.glob("leaderboards/*/*.toml")]


@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_results_open_whole(path):
    results = kobench.load(path)
    [result] = results.leaderboards + results.sweeps
    assert result.model_dump(exclude_unset=True) == read_toml(path)


def test_suites_open_whole():
    drawn, given = suite.load_suite(RELEASED / "suite.toml")
    assert (drawn.graphs, drawn.probes, drawn.seed, drawn.top_k, drawn.training_graphs) == (
        30,
        20,
        7,
        3,
        10,
    )
    assert (drawn.connected, drawn.functionality, len(drawn.tasks)) == (True, "trajectory", 5)
    assert given.labels.synthetic_lethal.columns == [1, "second"]
    assert suite.load_sweeps(RELEASED / "sweeps.toml")[0].values == [0.25, 1]


def test_a_leaderboard_holds_all_that_is_needed_to_run_it_again():
    first = kobench.run(
        RELEASED / "suite.toml", scenarios=["drawn"], predictors=["reach"], out="first"
    )
    recorded = first.leaderboards[0].scenario.model_dump(
        include=set(suite.Scenario.model_fields), exclude_none=True
    )
    Path("again.toml").write_text(toml.tomli_w.dumps({"scenarios": [recorded]}), "utf-8")
    again = kobench.run("again.toml", predictors=["reach"], out="again")
    assert again.leaderboards[0].boards == first.leaderboards[0].boards


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_suite_saved_on_windows(encoding):
    Path("suite.toml").write_text(
        (RELEASED / "suite.toml").read_text("utf-8"), encoding, newline="\r\n"
    )
    assert suite.load_suite(Path("suite.toml")) == suite.load_suite(RELEASED / "suite.toml")


def settings(leaderboard):
    """The notes are for people, and their wording may change."""
    return leaderboard.scenario.model_dump(exclude={"notes"})


def test_the_keys_that_were_added_mean_what_they_did():
    chosen = ["share", "joint-share", "label-degree", "out-degree"]
    again = kobench.run(ADDED / "suite.toml", predictors=chosen, out="again").leaderboards
    for now, then in zip(again, kobench.load(ADDED / "results").leaderboards, strict=True):
        assert settings(now) == settings(then)
        for board, kept in zip(now.boards, then.boards, strict=True):
            aucs = {each.predictor: (each.auc, each.auc_by_graph) for each in kept.entries}
            assert (board.split, board.folds) == (kept.split, kept.folds)
            assert all((e.auc, e.auc_by_graph) == aucs[e.predictor] for e in board.entries)


def test_the_keys_for_facts_and_transfer_mean_what_they_did():
    chosen = ["attribute-pair", "lower-expression", "evolutionary-distance"]
    asked = {"predictors": chosen, "scenarios": ["first", "second"], "out": "again"}
    again = kobench.run(FACTS / "suite.toml", **asked).leaderboards
    for now, then in zip(again, kobench.load(FACTS / "results").leaderboards[1:], strict=True):
        [board], [kept] = now.boards, then.boards
        keys = {"candidates", "left_out", "trained_on", "split", "repeats", "labels_scored"}
        assert board.model_dump(include=keys) == kept.model_dump(include=keys)
        rows = {each.predictor: (each.auc, each.auc_by_fold, each.saw) for each in kept.entries}
        assert all((e.auc, e.auc_by_fold, e.saw) == rows[e.predictor] for e in board.entries)
    assert suite.load_suite(FACTS / "suite.toml")[0].reveals == ["signs", "on", "phenotype"]


def test_the_conditions_on_rows_mean_what_they_did():
    [now] = kobench.run(CONDITIONS / "suite.toml", predictors=["out-degree"]).leaderboards
    [then] = kobench.load(CONDITIONS / "results").leaderboards
    assert settings(now) == settings(then)
    assert now.boards == then.boards


def test_a_description():
    [scenario] = suite.load_suite(DESCRIBED / "suite.toml")
    assert scenario.description == "Essential genes of E. coli."


@pytest.mark.parametrize(
    "record", [Leaderboard, ScenarioRecord, About, Credit, RunRecord, Board, Structural, Entry]
)
def test_every_key_is_in_a_fixture(record):
    texts = (
        path.read_text("utf-8")
        for path in RESULTS
        if "paper" in path.parts or "formats" in path.parts
    )
    keys = set(re.findall(r"(\w+)(?: =|[].])", "".join(texts)))
    assert set(record.model_fields) <= keys
