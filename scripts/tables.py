"""Fill in the tables of the docs from the committed leaderboards: `python -m scripts.tables`.

A page marks the place of a table with `<!-- table: NAME -->` and `<!-- end of table -->`.
"""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from rich.console import Console

import kobench
from kobench._formats.results import Board, Entry
from kobench._render.output import Format, show
from kobench._results import folder

ROOT = Path(__file__).parents[1]
BOARDS = ROOT / "leaderboards"


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]], names: int = 1) -> str:
    ruler = ["---"] * names + ["---:"] * (len(header) - names)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ruler, *rows))


def _board(suite: str, scenario: str, task: str, truth: str) -> Board:
    board = kobench.load(BOARDS / suite / f"{scenario}.toml").leaderboards[0].board(task, truth)
    assert board is not None
    return board


def _entry(board: Board, name: str) -> Entry:
    return next(entry for entry in board.entries if entry.predictor == name)


def _experiments(suite: str, predictors: Sequence[str]) -> str:
    rows = (
        [f"`{each.name}`", *(f"{_entry(each.boards[0], name).auc:.3f}" for name in predictors)]
        for each in kobench.load(BOARDS / suite).leaderboards
    )
    return _markdown(["AUC", *(f"`{name}`" for name in predictors)], rows)


def _with_precision(suite: str, predictors: Sequence[str]) -> str:
    leaderboards = kobench.load(BOARDS / suite).leaderboards

    def row(name: str) -> list[str]:
        entries = (_entry(each.boards[0], name) for each in leaderboards)
        return [f"`{name}`", *(f"{e.auc:.3f}, {e.average_precision:.2f}" for e in entries)]

    return _markdown(
        ["Predictor", *(f"`{each.name}`" for each in leaderboards)], map(row, predictors)
    )


def rank() -> str:
    methods = [
        ("the graph", "models", "up-to-64-nodes", "share", "joint-share"),
        ("signs", "models", "with-signs", "signed-share", "signed-joint-share"),
        ("a phenotype", "phenotypes", "up-to-64-nodes", "flow", "leaky-joint-flow"),
        ("a phenotype and signs", "phenotypes", "with-signs", "signed-flow", "signed-joint-flow"),
    ]

    def aucs(suite: str, scenario: str, names: Sequence[str]) -> list[str]:
        tasks = "node", "pair-linked" if suite == "models" else "pair"
        boards = (_board(suite, scenario, task, "realised") for task in tasks)
        return [f"{_entry(*each).auc:.2f}" for each in zip(boards, names, strict=True)]

    rows = (
        [
            known,
            ", ".join(f"`{name}`" for name in names),
            *aucs(suite, scenario, names),
            *aucs(suite, "with-expression", names),
        ]
        for known, suite, scenario, *names in methods
    )
    header = ["Known", "Methods", "Genes", "Pairs", "Genes, with `--on`", "Pairs, with `--on`"]
    return _markdown(header, rows, 2)


def models() -> str:
    chosen = {
        ("models", "node"): ("share", "out-degree", "slack"),
        ("models", "pair-linked"): ("joint-share", "out-overlap", "shared-slack"),
        ("phenotypes", "node"): ("flow", "share", "out-degree"),
        ("phenotypes", "pair"): ("leaky-joint-flow", "joint-flow", "out-overlap"),
    }

    def cell(suite: str, scenario: str, task: str, name: str) -> str:
        if (suite, scenario, task) == ("phenotypes", "all-models", "pair"):
            return "not run"
        entry = _entry(_board(suite, scenario, task, "realised"), name)
        return f"{entry.auc:.3f} ({entry.auc_by_graph:.2f})"

    rows = (
        [f"`{suite}`, `{task}`" if name == names[0] else "", f"`{name}`"]
        + [cell(suite, scenario, task, name) for scenario in ("up-to-64-nodes", "all-models")]
        for (suite, task), names in chosen.items()
        for name in names
    )
    return _markdown(["Suite and task", "Predictor", "Up to 64 nodes", "All models"], rows, 2)


def worlds() -> str:
    def best(suite: str, scenario: str, task: str, truth: str) -> str:
        entry = _board(suite, scenario, task, truth).entries[0]
        return f"`{entry.predictor}` {entry.auc:.2f}"

    sparse, small, lab = "random-p0.14", "up-to-64-nodes", "experimental"
    rows = [
        [
            "Sparse random threshold networks (`paper`)",
            best("paper", sparse, "node", "structural"),
            best("paper", sparse, "pair", "structural"),
        ],
        [
            "Published models (`models`; pairs with a common target)",
            best("models", small, "node", "realised"),
            best("models", small, "pair-linked", "realised"),
        ],
        [
            "Their outputs (`phenotypes`)",
            best("phenotypes", small, "node", "realised"),
            best("phenotypes", small, "pair", "realised"),
        ],
        [
            "Experiments on STRING (`essential`, `screens`)",
            best("essential", "string", "node", lab),
            best("screens", "k562", "pair", lab),
        ],
        [
            "The same with attributes (`essential-attributes`, `paralogs`)",
            best("essential-attributes", "string", "node", lab),
            best("paralogs", "parrish", "pair", lab),
        ],
    ]
    return _markdown(["World and suite", "Genes", "Pairs"], rows)


def _against_the_ceiling(suite: str, scenario: str) -> list[str]:
    """The paper's best predictor of genes and of pairs, each with its ceiling."""
    cells = []
    for task, name in (("node", "out-degree"), ("pair", "out-overlap")):
        board = _board(suite, scenario, task, "structural")
        assert board.structural is not None
        cells.append(f"{_entry(board, name).auc:.3f} / {board.structural.ceiling:.3f}")
    return cells


def sizes() -> str:
    chosen = [
        ("sizes", "k2.8-n10", "n = 10, mean degree 2.8"),
        *(("sizes", f"k2.8-n{n}", f"n = {n}") for n in (20, 50, 100)),
        ("topologies", "random-k6", "random, n = 50, mean degree 6"),
        ("topologies", "dad-k6", "duplication"),
        ("topologies", "hubs-k6", "heavy-tailed"),
    ]
    rows = (
        [f"`{suite}`", words, *_against_the_ceiling(suite, scenario)]
        for suite, scenario, words in chosen
    )
    return _markdown(["Suite", "Scenario", "Out-degree", "Out-overlap"], rows, 2)


def functions() -> str:
    rows = (
        [
            each.name.partition("-")[0],
            f"`{each.scenario.functionality}`",
            *_against_the_ceiling("functions", each.name),
        ]
        for each in kobench.load(BOARDS / "functions").leaderboards
    )
    return _markdown(["Network", "Functionality", "Out-degree", "Out-overlap"], rows, 2)


def summary() -> str:
    """What `kobench run` prints."""
    printed = Console(file=(text := io.StringIO()), width=80, color_system=None)
    show(folder.summary(kobench.load(BOARDS / "paper"), Format.TABLE), Format.TABLE, printed)
    return f"```text\n{text.getvalue()}```\n"


_ON_GENES = ("boosted-node", "propagation", "module-density", "k-core", "out-degree", "share")
_ON_PAIRS = (
    "boosted-pair",
    "label-degree",
    "preferential-attachment",
    "out-overlap",
    "joint-share",
)
_ON_PARALOGS = (
    *("attribute-pair", "attribute-pair-no-network", "lower-expression", "preferential-attachment"),
    *("boosted-pair", "evolutionary-distance", "out-overlap", "replacement-centrality"),
)
_WITH_ATTRIBUTES = (
    *("attribute-node", "attribute-node-no-network", "boosted-node", "expression", "degree-sum"),
)

TABLES: dict[str, Callable[[], str]] = {
    "worlds": worlds,
    "summary": summary,
    "sizes": sizes,
    "functions": functions,
    "models": models,
    "rank": rank,
    "essential": lambda: _experiments("essential", _ON_GENES),
    "screens": lambda: _experiments("screens", _ON_PAIRS),
    "paralogs": lambda: _with_precision("paralogs", _ON_PARALOGS),
    "essential-attributes": lambda: _with_precision("essential-attributes", _WITH_ATTRIBUTES),
}


def filled(text: str) -> str:
    """A page's text, with each of its tables made afresh."""
    return re.sub(
        r"(?s)(<!-- table: (\S+) -->\n).*?(<!-- end of table -->)",
        lambda found: f"{found[1]}\n{TABLES[found[2]]()}\n{found[3]}",
        text,
    )


if __name__ == "__main__":
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        page.write_text(filled(page.read_text("utf-8")), "utf-8", newline="\n")
