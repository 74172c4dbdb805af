"""Copy the AUCs that `kobench rank` quotes from the committed leaderboards into the package.

Run it as `python -m scripts.accuracy`.
"""

import json
from collections.abc import Iterator

import kobench
from kobench_builtin.predictors import records
from scripts.tables import BOARDS


def _quoted() -> Iterator[tuple[str, kobench.Board]]:
    for suite, tasks in records.TASKS.items():
        for each in kobench.load(BOARDS / suite).leaderboards:
            for task in tasks.values() if each.name in records.SCENARIOS else ():
                if board := each.board(task, "realised"):
                    yield f"{suite}/{each.name}/{task}", board
    for suite, _ in records.EXPERIMENTS.values():
        for each in kobench.load(BOARDS / suite).leaderboards:
            yield from ((f"{suite}/{each.name}/{board.task}", board) for board in each.boards)


def accuracy() -> str:
    """The JSON, with a line for each board."""
    lines = []
    for key, board in _quoted():
        rows = {e.predictor: [round(e.auc, 4), *(e.saw or ())] for e in board.entries if e.auc}
        lines.append(f"  {json.dumps(key)}: {json.dumps(rows)}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


if __name__ == "__main__":
    records.ACCURACY.write_text(accuracy(), "utf-8", newline="\n")
