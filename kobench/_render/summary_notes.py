"""The notes under a summary: what was skipped and why, and how trained rows were tested."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from kobench._base.errors import listing
from kobench._base.tasks import STRUCTURAL
from kobench._formats.overall import Standing
from kobench._formats.results import Board


def on_boards(task: str, truth: str, boards: dict[str, Board]) -> Iterator[str]:
    """The notes on one task's boards, which are given by the names of their scenarios."""
    places = defaultdict(list)
    for name, board in boards.items():
        if board.message:
            places[board.message].append(name)
        if board.ceiling_is_wide:
            places["the ceiling is only a range; raise --probes to narrow it"].append(name)
    for note, where in places.items():
        yield f"{task} in {listing(where, 3)}: {note}"
    if truth != STRUCTURAL and any(board.structural for board in boards.values()):
        yield "the reference is the AUC of structural lethality"
    yield from _splits(boards)


def _splits(boards: dict[str, Board]) -> Iterator[str]:
    places = defaultdict(list)
    for name, board in boards.items():
        if board.split and any(entry.trained and entry.auc is not None for entry in board.entries):
            places[board.split].append(name)
    cases = [
        split if len(places) == 1 else f"{split} in {listing(where, 2)}"
        for split, where in places.items()
    ]
    if cases:
        yield f"trained rows are cross-validated by {'; by '.join(cases)}"


def on_skips(standings: Sequence[Standing], boards: Sequence[Board | None]) -> Iterator[str]:
    """Why a predictor has no row at all, or why a third party's row has a gap."""
    reasons = defaultdict(list)
    for row in standings:
        skipped = [
            entry
            for entry, board in zip(row.entries, boards, strict=True)
            if entry and board and entry.status == "skipped" and entry.message != board.message
        ]
        if skipped and (not row.attempted or skipped[0].package != "kobench"):
            reasons[skipped[0].message].append(row.predictor)
    for reason, names in reasons.items():
        yield f"skipped {', '.join(names)}: {reason}"


def on_rows(rows: Sequence[Standing]) -> Iterator[str]:
    """The first remark that each predictor made."""
    for row in rows:
        if remarks := [text for entry in row.attempted for text in entry.remarks or ()]:
            more = " (--full has its other notes)" if len(set(remarks)) > 1 else ""
            yield f"{row.predictor}: {remarks[0]}{more}"
