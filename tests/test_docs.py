"""The code in the README and the docs works, and their links lead somewhere."""

import re
import shlex
import subprocess
import sys

import pytest

import kobench
import kobench.testing
from kobench._formats.suite import load_suite
from support.product import ROOT, boards, write

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"))


def test_from_nothing_to_the_board(cli):
    [plugin] = blocks("README.md", "python")
    assert plugin == blocks("docs/plugins.md", "python")[0]
    assert len(list(filter(None, plugin.splitlines()))) <= 10
    write("mine.py", plugin)
    for command in blocks("docs/plugins.md", "sh")[0].splitlines():
        assert cli(*shlex.split(command)[1:]).returncode == 0
    entries = boards("leaderboards/quick-trial/random-p0.14.toml")["node", "structural"]["entries"]
    assert entries["contested"]["auc"] > entries["out-degree"]["auc"]


def test_the_other_plugins():
    files = [write(f"p{i}.py", code) for i, code in enumerate(blocks("docs/plugins.md", "python"))]
    verdicts = kobench.testing.check(plugins=files[1:])
    assert [each.fault for each in verdicts] == [None] * 9


def test_the_python_page():
    [code] = blocks("docs/python.md", "python")
    printed = subprocess.check_output([sys.executable, write("script.py", code)], text=True)
    assert "\nslack 0.6" in printed
    assert "['a']" in printed


def test_the_suites():
    suites = [load_suite(write("s.toml", text)) for text in blocks("docs/suites.md", "toml")]
    assert [len(scenarios) for scenarios in suites] == [2, 1, 1]


def test_the_readme_shows_the_committed_summary(cli):
    assert cli("show", ROOT / "leaderboards/paper").stdout in blocks("README.md", "text")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.+)", path.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
