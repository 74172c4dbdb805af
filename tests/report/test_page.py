import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

import kobench
from kobench._report.style import predictor_styles
from support.product import ROOT, TINY, write

NAMES = ["<script>alert(1)</script>", "[red]", "$\\broken{$", "_hidden"]
PLUGIN = f"""
import kobench

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor(name, lambda graph, rng: rng.random(graph.n)) for name in {NAMES!r}]
"""


@pytest.fixture
def page(cli):
    chosen = [f"--predictor={name}" for name in [*NAMES, "out-degree"]]
    suite = write("s.toml", 'tasks = ["node"]' + TINY.replace('"tiny"', '"<b>[bold]"'))
    result = cli("run", suite, "--plugin", write("odd.py", PLUGIN), "--out=out", *chosen)
    for text in (result.stdout, cli("show", "out").stdout):
        assert "[red]" in text
        assert "<script>" in text
    shutil.copy(ROOT / "tests/formats/format_1/results/density.toml", "out")
    return Path(cli("report", "out").stdout.strip())


def test_the_page_in_a_browser(page):
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    alone = Path(shutil.move(page, "alone.html")).resolve().as_uri()
    events = []
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=chromium).new_page()
        for kind in ("console", "pageerror", "dialog", "request"):
            tab.on(kind, lambda event: events.append(getattr(event, "url", event)))
        tab.goto(alone)
        table = tab.locator("table").first

        def column(number):
            return table.locator(f"td:nth-child({number})").all_text_contents()

        assert sorted(column(2)) == sorted([*NAMES, "out-degree"])
        best_first = column(3)
        table.get_by_text("mean AUC").click()
        assert column(3) == best_first[::-1] != best_first
        table.get_by_text("mean AUC").click()
        assert column(3) == best_first
        assert tab.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 11
    assert [event for event in events if not str(event).startswith("data:")] == [alone]


def test_figures_keep_names_as_text(page):
    for kind in ("auc", "roc", "precision-recall", "cost"):
        texts = set(
            ElementTree.parse(page.with_name(f"node-structural-{kind}.svg")).getroot().itertext()
        )
        assert texts >= set(NAMES)


def test_the_page_stands_alone(page):
    text = page.read_text("utf-8")
    assert "<dt>out-degree</dt><dd>The number of targets.</dd>" in text
    assert "exists with probability p" in text


def test_the_page_credits_the_data_and_has_no_empty_column():
    results = ROOT / "tests/formats/format_1_described/results/credited.toml"
    text = kobench.report(results, out="out").read_text("utf-8")
    assert "Essential genes of E. coli" in text
    assert "is from The Keio collection (Baba et al. 2006)" in text
    tables = re.findall(r"(?s)<tbody>.*?</tbody>", text)
    assert len(tables) == 2
    for table in tables:
        rows = [["".join(c.itertext()) for c in row] for row in ElementTree.fromstring(table)]
        assert all(map(any, zip(*rows, strict=True)))


def test_png():
    page = kobench.report(
        ROOT / "tests/formats/format_1/results/density.toml", out="out", images="png"
    )
    assert page.with_name("sweep-lethality.png").read_bytes().startswith(b"\x89PNG")


def test_no_two_predictors_of_a_board_share_a_colour():
    leaderboards = kobench.load(ROOT / "leaderboards/paper").leaderboards
    styles = predictor_styles(leaderboards)
    for board in leaderboards[0].boards:
        assert len({styles[entry.predictor].color for entry in board.entries}) == len(board.entries)


def test_workers_draw_the_same_figures():
    folders = Path("here"), Path("there")
    for out, resources in zip(folders, (None, kobench.Resources(jobs=2)), strict=True):
        kobench.report(ROOT / "leaderboards/trrust", out=out, resources=resources)
    here, there = ({path.name: path.read_bytes() for path in each.iterdir()} for each in folders)
    assert here == there
    assert len(here) > 5
