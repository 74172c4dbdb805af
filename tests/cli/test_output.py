import contextlib
import csv
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import kobench
from kobench._cli.main import app
from support.product import COMMAND, ROOT, TINY, YEAST, kobench_process, write
from support.systems import not_on_windows

PAPER = ROOT / "leaderboards" / "paper"


def test_the_summary_fits_one_screen_and_is_plain_when_piped(cli):
    text = cli("show", PAPER).stdout
    lines = text.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    assert text.isascii()
    assert "\x1b" not in text
    names = [line.split("  ")[0] for line in lines]
    assert names.index("node ceiling") < names.index("slack") < names.index("out-degree")


def test_one_board_in_full(cli):
    text = cli("show", PAPER, "--scenario=random-p0.14", "--task=pair", "--truth=structural").stdout
    assert text.count("95% interval") == 1
    assert max(map(len, text.splitlines())) <= 80
    assert "evolutionary-distance: needs a lineage" in text


def test_formats_for_programs(cli):
    document = json.loads(cli("show", PAPER, "--format=json").stdout)
    rows = list(csv.DictReader(io.StringIO(cli("show", PAPER, "--format=csv").stdout)))
    first = document["leaderboards"][0]["boards"][0]["entries"][0]
    assert (rows[0]["predictor"], float(rows[0]["auc"])) == (first["predictor"], first["auc"])
    assert document["overall"][0]["rank"] == 1
    assert "| --- | ---: |" in cli("show", PAPER, "--format=markdown").stdout


def test_help_has_no_python_types(cli):
    for command in ["", *typer.main.get_command(app).commands]:
        text = cli(*command.split(), "--help").stdout
        assert text.startswith(f"Usage: kobench {command}")
        assert not re.search(r"<\w+>|[{}]|None", text)
        assert max(map(len, text.splitlines())) <= 80


def test_published_values(cli):
    assert "120 values differ by" in cli("show", PAPER, "--published").stdout
    assert cli("show", ROOT / "leaderboards/yeast", "--published").returncode == 2


def test_a_trial_never_replaces_a_full_result_and_show_finds_the_latest(cli):
    write("s.toml", TINY)
    cli("run", "s.toml", "--graphs=40", "--scenario=tiny")
    full = Path("leaderboards/s/tiny.toml").read_text("utf-8")
    for flag in ("--graphs=41", "--seed=1", "--predictor=reach"):
        assert str(Path("leaderboards/s-trial")) in cli("run", "s.toml", flag).stderr
    assert Path("leaderboards/s/tiny.toml").read_text("utf-8") == full
    assert cli("show").stdout == cli("show", "s-trial").stdout != cli("show", "s").stdout


def test_list_version_and_inspect(cli):
    parts = json.loads(cli("list", "--format=json").stdout)
    random = next(each for each in parts if each["name"] == "random")
    assert (random["package"], random["parameters"]) == ("kobench", "n, p")
    assert all(each["description"] for each in parts)
    assert cli("--version").stdout == f"kobench {kobench.__version__}\n"
    facts = json.loads(cli("inspect", YEAST / "budding-yeast.tsv", "--format=json").stdout)
    assert (facts["nodes"], facts["arcs"], facts["inhibiting"]) == (11, 34, 19)


@pytest.mark.parametrize("args", [["--help"], ["run", "--help"], ["show", str(PAPER)]])
def test_looking_needs_no_heavy_import(args):
    command = [sys.executable, "-X", "importtime", "-m", "kobench", *args]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "sklearn", "numpy"}


@not_on_windows("Windows has no pseudo-terminal that Python can open")
def test_a_terminal_gets_a_progress_bar_with_the_time_left():
    ours, theirs = os.openpty()
    command = [*COMMAND, "run", write("s.toml", TINY), "--predictor=reach"]
    env = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stderr=theirs, stdout=subprocess.DEVNULL, env=env):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert b"100%" in shown
    assert b"left" in shown


def test_every_public_name_exists_and_is_documented():
    for name in kobench.__all__:
        assert getattr(kobench, name).__doc__
        assert name in (ROOT / "docs/reference/python.md").read_text("utf-8")


@pytest.mark.parametrize(
    "command",
    [
        ["inspect", YEAST / "budding-yeast.tsv"],
        ["list"],
        ["data"],
        ["show", ROOT / "leaderboards/yeast"],
    ],
    ids=lambda command: command[0],
)
def test_a_command_that_compiles_nothing_does_not_import_numba(command):
    done = kobench_process(*command, env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "rich" in imported, "numba" in imported) == (0, True, False)


def test_a_cached_run_imports_no_numba():
    command = "run", write("tiny.toml", TINY), "--predictor=betweenness"
    first, again = (kobench_process(*command, env={"PYTHONPROFILEIMPORTTIME": "1"}) for _ in "12")
    assert [" numba\n" in each.stderr for each in (first, again)] == [True, False]
    assert first.stdout == again.stdout
