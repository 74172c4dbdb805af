"""Follow the README's examples and each tutorial from top to bottom, as a reader would."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from support.product import ROOT, write

# A block of code, and the name of the file that the sentence before it says to save it as.
BLOCK = re.compile(r"(?ms)(?:\sas\s`([\w.-]+)`:\n\n)?^```(\w+)\n(.*?)^```")
FIGURE = re.compile(r"\d*\.\d+")


def follow(text, cli):
    printed = ""
    for file, language, body in BLOCK.findall(text):
        if file:
            write(file, body)
        elif language == "sh":
            printed = "".join(run(line, cli) for line in body.replace("\\\n", "").splitlines())
        else:
            assert_shown(body, printed)


def run(line, cli):
    command, _, target = line.partition(" > ")
    program, *arguments = shlex.split(command, comments=True)
    assert program == "kobench"
    done = cli(*arguments)
    assert done.returncode == (2 if "# This is refused." in line else 0), done.stderr
    if target:
        write(target, done.stdout)
    return done.stderr + done.stdout


def assert_shown(excerpt, printed):
    """Each line of the excerpt was printed, in order. Sampled figures may differ a little."""
    lines = iter(printed.splitlines())
    for expected in excerpt.splitlines():
        if expected.strip() not in ("", "..."):
            assert any(alike(expected, line) for line in lines), f"{expected!r} in\n{printed}"


def alike(expected, line):
    figures = [list(map(float, FIGURE.findall(each))) for each in (expected, line)]
    same_words = FIGURE.sub("0", expected).split() == FIGURE.sub("0", line).split()
    return same_words and figures[0] == pytest.approx(figures[1], abs=0.025)


def tutorial(name):
    return (ROOT / "docs/tutorials" / f"{name}.md").read_text("utf-8")


def test_the_readme(cli):
    shutil.copytree(ROOT / "docs/examples", "docs/examples")
    text = (ROOT / "README.md").read_text("utf-8")
    follow(text[text.index("## Three examples") : text.index("## Results")], cli)
    assert "\ncontested " in cli("show").stdout


def test_a_network_and_a_screen(cli):
    shutil.copytree(ROOT / "docs/examples", ".", dirs_exist_ok=True)
    follow(tutorial("network"), cli)
    assert "A made-up screen" in Path("leaderboards/mine-trial/report/index.html").read_text(
        "utf-8"
    )


def test_a_logical_model(cli):
    follow(tutorial("model"), cli)
    assert Path("map.png").is_file()


def test_a_model_with_levels(cli):
    text = (ROOT / "docs/models.md").read_text("utf-8")
    follow(text[text.index("## Levels") : text.index("## GINsim")], cli)
    assert Path("dose.bnet").is_file()


def test_a_method(cli):
    follow(tutorial("method"), cli)
    assert "\ncontested &" in Path("table.tex").read_text("utf-8")
    assert Path("leaderboards/quick-trial/report/node-structural-roc.pdf").is_file()
