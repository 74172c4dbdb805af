"""A run replaces results alone, and leaves no mix of old and new."""

from pathlib import Path

import pytest

from support.product import TINY, read_toml, write

TWO = TINY + TINY[TINY.index("[[") :].replace("tiny", "other") + "graphs = 30\n"
QUICK = ["--predictor=reach", "--out=out"]


def test_a_suite_is_never_replaced_by_its_leaderboard(cli):
    suite = write("tiny.toml", TINY)
    result = cli("run", suite, "--out=.")
    assert (result.returncode, suite.read_text("utf-8")) == (2, TINY)
    assert "tiny.toml: would be overwritten" in result.stderr


@pytest.mark.parametrize(
    ("name", "args"),
    [
        ("tiny.npz", ["run", "s.toml", "--save-scores"]),
        ("random-p.toml", ["sweep", "--generator=random", "--param=n=4", "--vary=p=0.5"]),
        ("index.html", ["report", Path(__file__).parents[1] / "formats/format_1/results"]),
    ],
)
def test_nor_is_any_other_file_of_the_users(cli, name, args):
    write("s.toml", TINY)
    theirs = write(f"out/{name}", "thesis = true")
    assert (cli(*args, "--out=out").returncode, theirs.read_text("utf-8")) == (2, "thesis = true")


def test_old_scores_go_with_their_board_but_a_users_archive_stays(cli):
    cli("run", write("s.toml", TWO), *QUICK, "--save-scores")
    write("out/other.npz", "theirs")
    assert cli("run", "s.toml", *QUICK, "--seed=1").returncode == 0
    assert sorted(p.name for p in Path("out").iterdir()) == ["other.npz", "other.toml", "tiny.toml"]


@pytest.mark.parametrize(
    ("flag", "doubt"),
    [("--seed=1", "seed is 1 in tiny, 0 in other"), ("--probes=9", "probes is 9 in tiny, 50 in")],
)
def test_unlike_runs_in_one_folder_get_a_warning(cli, flag, doubt):
    cli("run", write("s.toml", TWO), *QUICK)
    cli("run", "s.toml", *QUICK, "--scenario=tiny")
    assert cli("show", "out").stderr == ""
    cli("run", "s.toml", *QUICK, "--scenario=tiny", flag)
    assert doubt in cli("show", "out").stderr


def test_a_predictor_that_was_asked_for_never_just_vanishes(cli):
    asked = [
        f"--predictor={name}" for name in ("evolutionary-distance", "propagation", "degree-product")
    ]
    result = cli("run", write("s.toml", TINY), *QUICK, *asked)
    assert "skipped evolutionary-distance: needs a lineage" in result.stdout
    assert "skipped propagation: needs known labels" in result.stdout
    assert "degree-product is skipped: it ranks arcs" in result.stderr


@pytest.mark.parametrize(("kind", "warned"), [("int", True), ("bool", False)])
def test_a_generator_of_zeros_and_ones_is_told_what_they_mean(cli, kind, warned):
    draw = f"kobench.Generator('own', lambda rng: (rng.random((6, 6)) < 0.4).astype({kind}))"
    write("own.py", f"import kobench\n@kobench.hookimpl\ndef kobench_generators(): return [{draw}]")
    write("s.toml", 'graphs = 30\n[[scenarios]]\nname = "own"\ngenerator = "own"')
    result = cli("run", "s.toml", "--plugin=own.py", *QUICK)
    assert ("return a matrix of bools" in result.stderr) == warned
    assert ("notes" in read_toml("out/own.toml")["scenario"]) == warned
    assert (read_toml("out/own.toml")["boards"][1]["positives"] == 0) == warned
