"""The code in the README and the docs works, and their links lead somewhere."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import kobench
import kobench.testing
from kobench._cli.main import app
from kobench._formats.suite import load_suite, load_sweeps
from scripts import reference, tables
from support.experiments import paralog_screen
from support.product import ROOT, boards, write
from support.systems import not_on_windows

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"))


def test_the_smallest_plugin_is_the_same_everywhere():
    pages = ("README.md", "docs/plugins.md", "docs/tutorials/method.md")
    [plugin] = {blocks(page, "python")[0] for page in pages}
    assert len(list(filter(None, plugin.splitlines()))) <= 10


@not_on_windows("the recipes' commands are for a Unix shell, with awk")
def test_the_recipes(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    for name, code in zip(("katz", "expressed"), blocks("docs/guide.md", "python"), strict=False):
        write(f"{name}.py", code)
    write("mine.toml", blocks("docs/real-data.md", "toml")[0])
    write("network.tsv", "".join(f"g{i}\tg{i * i % 40}\n" for i in range(40)))
    write("essential.txt", "".join(f"g{i}\n" for i in range(10)))
    write("expression.csv", "".join(f"g{i},{9 if i < 10 else 0}\n" for i in range(40)))
    steps = [*blocks("docs/guide.md", "sh"), *blocks("docs/other-languages.md", "sh")]
    script = "".join(each for each in steps if "run paralogs" not in each)
    done = subprocess.run(["sh", "-e"], input=script, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr

    def aucs(path, truth="structural"):
        return {name: e["auc"] for name, e in boards(path)["node", truth]["entries"].items()}

    kobench.run("quick", predictors=["out-degree"], out="usual")
    assert aucs("usual/random-p0.14.toml")["out-degree"] == aucs("awk/random-p0.14.toml")["awk"]
    assert aucs("katz/random-p0.14.toml").keys() == {"katz-0.01", "katz-0.1", "katz-0.5"}
    assert aucs("leaderboards/mine-trial/mine.toml", "experimental")["expressed-hub"] > 0.9


def test_the_other_plugins():
    snippets = [*blocks("docs/plugins.md", "python"), *blocks("docs/other-parts.md", "python")]
    files = [write(f"p{i}.py", code) for i, code in enumerate(snippets)]
    assert [each.fault for each in kobench.testing.check(plugins=files[1:])] == [None] * 9


def test_the_screen_page(cli):
    first_try, model, own_model, _ = blocks("docs/screen.md", "text")
    write("growth.bnet", model)
    commands = blocks("docs/screen.md", "sh")[:2]
    assert [cli(*shlex.split(each)[1:]).stdout for each in commands] == [first_try, own_model]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_tables_follow_the_committed_leaderboards(page):
    text = page.read_text("utf-8")
    assert tables.filled(text) == text, "`python -m scripts.tables` fills them in"


def test_the_guide_trains_in_python_and_in_r(cli):
    """On a made-up screen, so that nothing is downloaded."""
    write("paralogs.toml", paralog_screen())
    for name, code in zip(
        ("trained.py", "in_r.py"), blocks("docs/guide.md", "python")[2:], strict=True
    ):
        write(name, code)
    write("glm.R", blocks("docs/guide.md", "r")[0])
    scripts = [each for each in blocks("docs/guide.md", "sh") if "run paralogs" in each]
    aucs = []
    for script, language in zip(scripts, ("python", "r"), strict=True):
        if language == "r" and not shutil.which("Rscript"):
            pytest.skip("R is not installed")
        run, show = (shlex.split(line.partition(">")[0])[1:] for line in script.splitlines())
        assert cli("run", "paralogs.toml", *run[2:]).returncode == 0
        assert f"in-{language}" in cli(*show).stdout
        aucs.append(
            boards(f"{language}/lab.toml")["pair", "experimental"]["entries"][f"in-{language}"][
                "auc"
            ]
        )
    assert aucs[0] > 0.8
    assert aucs[0] == pytest.approx(aucs[1], abs=0.003)


@pytest.mark.parametrize("page", ["docs/facts.md", "docs/attributes.md"])
def test_plugins_that_ask_for_facts(page):
    [verdict] = kobench.testing.check(plugins=[write("p.py", blocks(page, "python")[0])])
    assert verdict.fault is None


def test_the_python_page():
    [code] = blocks("docs/python.md", "python")
    printed = subprocess.check_output([sys.executable, write("script.py", code)], encoding="utf-8")
    assert "\nslack 0.6" in printed
    assert "['a']" in printed


def test_the_suites():
    suites = [load_suite(write("s.toml", text)) for text in blocks("docs/suites.md", "toml")]
    assert [len(scenarios) for scenarios in suites] == [2, 1, 1]


def test_the_file_of_sweeps():
    assert load_sweeps(write("s.toml", blocks("docs/sweeps.md", "toml")[0]))[0].vary == "p"


def test_the_page_on_the_format(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(blocks("docs/leaderboard-format.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("learned-node 0.6")


def test_the_references_follow_the_code():
    for path, text in reference.pages().items():
        assert path.read_text("utf-8") == text, "`python -m scripts.reference` writes it"


def test_every_command_in_the_docs_is_well_formed():
    """Also those that need the reader's own files, or a download, and so cannot be run here."""
    known = typer.main.get_command(app).commands
    scripts = "".join(each for page in PAGES for each in blocks(page, "sh")).replace("\\\n", "")
    lines = re.findall(r"(?m)^kobench ([^>|&\n]*)", scripts)
    assert len(lines) > 50
    for name, *arguments in (shlex.split(line, comments=True) for line in lines):
        known[name].make_context(name, arguments)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", ["docs/attributes.md", "docs/cross-validation.md"])
def test_scenarios_on_other_pages(page):
    assert all(load_suite(write("s.toml", text)) for text in blocks(page, "toml"))
