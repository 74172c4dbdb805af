"""Results for programs: whole as JSON, and one record for each row of each board."""

from collections.abc import Sequence
from typing import Any

from kobench._formats import overall
from kobench._formats.results import Leaderboard, Sweep
from kobench._render import sweeps as sweep_sheets

# Columns that were added after the first release come last, so the others keep their places.
_LATER = {"auc_by_graph", "baseline", "external"}
_LATEST = {"auc_spread", "average_precision_low", "average_precision_high"}
_LISTS = {"roc", "precision_by_recall", "auc_by_fold", "auc_by_repeat", "saw"}


def document(leaderboards: Sequence[Leaderboard], sweeps: Sequence[Sweep]) -> dict[str, Any]:
    ranking = [
        {"task": task, "truth": truth, "predictor": name, "rank": rank, "auc": auc, "skill": skill}
        for task, truth in overall.questions(leaderboards)
        for name, _, rank, auc, skill in overall.standings(
            [b.board(task, truth) for b in leaderboards]
        )
    ]
    return {
        "leaderboards": [each.model_dump(mode="json", exclude_none=True) for each in leaderboards],
        "overall": ranking,
        "sweeps": [each.model_dump(mode="json", exclude_none=True) for each in sweeps],
    }


def records(leaderboards: Sequence[Leaderboard], sweeps: Sequence[Sweep]) -> list[dict[str, Any]]:
    rows = [
        {"scenario": leaderboard.name, "task": board.task, "truth": board.truth}
        | entry.model_dump(exclude=_LATER | _LATEST | _LISTS)
        | {
            "prevalence": board.prevalence,
            "ceiling": board.structural and round(board.structural.ceiling, 7),
        }
        | {"seconds": leaderboard.seconds(board.task, entry.predictor)}
        | entry.model_dump(include=_LATER)
        | {"split": board.split}
        | entry.model_dump(include=_LATEST)
        | {"saw": " ".join(entry.saw or ())}
        for leaderboard in leaderboards
        for board in leaderboard.boards
        for entry in board.entries
    ]
    return rows + [row for each in sweeps for row in sweep_sheets.records(each)]
