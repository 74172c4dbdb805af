"""LaTeX tables, PDF figures, chosen rows, and results from several folders."""

import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

import kobench
from kobench._render import latex
from kobench._render.sheet import Sheet
from support.product import ROOT, TINY, write

BOARDS = ROOT / "leaderboards"
NAMES = ["[x] 50%", "*a_b^c~d", "\\input{x}", "$&#{", "<|>", "NF-κB--é", "a\nb", "中", "!`"]


def test_latex_escapes_every_name():
    sheet = Sheet("% \n\\bye", ["a_b", "c\nd"], [[name, "↓ 1"] for name in NAMES], "<>")
    assert latex.table(sheet).splitlines()[5:11] == [
        r"{[}x{]} 50\% & $\downarrow$ 1 \\",
        r"{*}a\_b\textasciicircum{}c\textasciitilde{}d & $\downarrow$ 1 \\",
        r"\textbackslash{}input\{x\} & $\downarrow$ 1 \\",
        r"\$\&\#\{ & $\downarrow$ 1 \\",
        r"\textless{}\textbar{}\textgreater{} & $\downarrow$ 1 \\",
        r"NF-$\kappa$B-{}-\'{e} & $\downarrow$ 1 \\",
    ]


def test_latex_has_intervals_bold_type_and_footnotes(cli):
    board = kobench.load(BOARDS / "paralogs/parrish.toml").leaderboards[0].boards[0]
    best = board.entries[0]
    lines = cli("show", BOARDS / "paralogs", "--format=latex").stdout.splitlines()
    place = next(i for i, line in enumerate(lines) if line.startswith(f"{best.predictor}@ &"))
    assert lines[place].split(" & ")[1] == rf"\textbf{{{best.auc:.3f}}}"
    assert rf"{best.auc_low:.3f}\textendash{{}}{best.auc_high:.3f}" in lines[place + 1]
    assert "textbf" not in lines[place + 2].split(" & ")[1]
    assert r"\multicolumn{5}{l}{\footnotesize @ sees attributes} \\" in lines


def test_latex_has_minus_signs():
    sheet = Sheet("", ["a-1", "A − B"], [["x-1", "-.25 to +.5"]], "<>")
    assert latex.table(sheet).splitlines()[2:5:2] == [
        r"a-1 & A $-$ B \\",
        r"x-1 & $-$0.25 to +0.5 \\",
    ]


def test_latex_compiles(cli):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    kobench.report(BOARDS / "yeast", out=".", images="pdf")
    commands = [[BOARDS / "paper"], [BOARDS / "screens", "--full"], sorted(BOARDS.glob("*s"))]
    tables = [cli("show", *each, "--format=latex").stdout for each in commands]
    assert not any("(U+" in each for each in tables)
    tables += [latex.table(Sheet("", NAMES, [NAMES], "<" * len(NAMES)))]
    tables += [latex.table(Sheet("", ["x"], [[name] for name in NAMES], "<"))]
    assert all(r"\begin{tabular}" in each for each in tables)
    body = "\n".join(tables) + r"\includegraphics{node-realised-auc.pdf}"
    preamble = r"\documentclass{article}\usepackage{graphicx}\begin{document}"
    write("paper.tex", f"{preamble}\n{body}\n\\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper.tex"], input=b"", capture_output=True
    )
    assert done.returncode == 0, done.stdout[-1000:]


def test_only_the_terminal_cuts_rows(cli):
    cut, whole = (cli("show", BOARDS / "paper", f"--format={f}").stdout for f in ("table", "latex"))
    assert ("clustering" in cut, "clustering" in whole) == (False, True)


def test_rows_are_picked_or_highlighted(cli):
    def legend(*flags):
        cli("report", BOARDS / "yeast", "--out=drawn", *flags)
        return set(ElementTree.parse("drawn/node-realised-roc.svg").getroot().itertext())

    entries = kobench.load(BOARDS / "yeast").leaderboards[0].board("node", "realised").entries
    picked = legend("--predictor=degree-*", "--predictor=slack")
    assert picked >= {"degree-sum", "degree-difference", "slack"}
    assert "reach" not in picked
    assert (
        "reach"
        not in Path("drawn/index.html").read_text("utf-8").split("<h1>")[1].split("<figure>")[0]
    )
    named = legend("--predictor=*-*") & {e.predictor for e in entries}
    assert len(named) == 6  # More curves than these cannot be told apart, and are grey.
    assert legend("--highlight=slack") & {"slack", "others", "reach"} == {"slack", "others"}
    assert "did you mean 'slack'" in cli("report", BOARDS / "yeast", "--predictor=slak").stderr


def test_scenarios_of_one_name_are_told_apart(cli):
    for folder in ("before", "after"):
        shutil.copytree(BOARDS / "yeast", folder)
    shutil.copytree(BOARDS / "trrust", "other")
    own = [each.name for each in kobench.load("before").leaderboards]
    found = json.loads(cli("show", "before", "after", "other", "before", "--format=json").stdout)
    assert [each["scenario"]["name"] for each in found["leaderboards"]] == [
        *(f"{folder}/{name}" for folder in ("before", "after") for name in own),
        "depmap-synlethdb",
    ]
    page = Path(cli("report", "before", "after").stdout.strip())
    assert f"after/{own[0]}" in page.read_text("utf-8")


def test_scenarios_of_one_name_that_were_made_differently(cli):
    suite = write("s.toml", 'tasks = ["node"]' + TINY)
    for folder, graphs in {"a": 40, "b": 40, "c": 30}.items():
        kobench.run(suite, predictors=["out-degree"], graphs=graphs, out=folder)
    assert cli("show", "a", "b").stderr == ""
    assert "graphs is 40 in a/tiny" in " ".join(cli("show", "a", "c").stderr.split())


def test_each_world_has_its_own_figure():
    worlds = ["酵母", "小鼠", "a b", "A/b"]
    scenarios = (
        f'[[scenarios]]\nname = "s{i}"\nworld = "{world}"\ngenerator = "random"\n'
        "params = { n = 8, p = 0.3 }\n"
        for i, world in enumerate(worlds)
    )
    suite = write("s.toml", 'tasks = ["node"]\ngraphs = 20\nprobes = 50\n' + "".join(scenarios))
    page = kobench.report(kobench.run(suite, predictors=["out-degree"], out="out"))
    stems = {path.name.split("-node")[0] for path in page.parent.glob("*.svg")}
    assert stems == {"酵母", "小鼠", "a_b", "A_b-2"}


def test_the_rank_in_each_world(cli):
    folders = [BOARDS / name for name in ("paper", "models", "phenotypes", "essential")]
    printed = cli("show", *folders, "--format=markdown").stdout.split("**Predictors of nodes")[1]
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in printed.splitlines()]
    header, _, *rows = cells[2 : cells.index([], 2)]
    best = {
        world: [f"{r[0]} {r[i]}".split(" 1 (")[0] for r in rows if " 1 (" in f" {r[i]}"]
        for i, world in enumerate(header)
    }
    assert best["phenotypes, with signs"] == ["signed-flow +>", "flow >"]
    assert {world: names for world, names in best.items() if ", with" not in world} == {
        "predictor": [],
        "random threshold networks": ["learned-node"],
        "published models": ["share"],
        "phenotypes": ["flow >"],
        "experiments": ["boosted-node"],
    }


def test_a_world_is_ranked_on_the_task_that_most_of_it_has(cli):
    printed = cli("show", BOARDS / "arcs", BOARDS / "paper").stdout
    assert ("pair ceiling" in printed, "pair-rescue" in printed) == (True, False)
