"""The tables of the docs, from the committed leaderboards. Run as `python -m scripts.tables`."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import kobench
from kobench._formats.results import Board, Entry

BOARDS = Path(__file__).parents[1] / "leaderboards"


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
        [f"`{suite}`, `{task}`" * (name == names[0]), f"`{name}`"]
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
    ]
    return _markdown(["World and suite", "Genes", "Pairs"], rows)


_ON_GENES = ("boosted-node", "propagation", "module-density", "k-core", "out-degree", "share")
_ON_PAIRS = ("boosted-pair", "label-degree", "out-overlap", "joint-share")

TABLES: dict[str, tuple[str, Callable[[], str]]] = {
    "worlds": ("README.md", worlds),
    "models": ("docs/predictors.md", models),
    "essential": ("docs/real-data.md", lambda: _experiments("essential", _ON_GENES)),
    "screens": ("docs/real-data.md", lambda: _experiments("screens", _ON_PAIRS)),
}

if __name__ == "__main__":
    for page, make in TABLES.values():
        print(f"{page}:\n\n{make()}")
