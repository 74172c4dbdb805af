"""A whole suite on one screen: predictors by scenarios, best first, under the ceiling."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from kobench._base.errors import listing
from kobench._base.tasks import kind_of
from kobench._formats import overall
from kobench._formats.overall import Standing
from kobench._formats.results import Board, Entry, Leaderboard, Sweep
from kobench._render import sweeps as sweep_sheets
from kobench._render.output import Sheet, View

# What is left of 80 columns beside the longest built-in name and the skill.
_ROOM = 52
_STATUS = {"failed": "fail", "timeout": "time", "skipped": "-"}


def summarise(
    leaderboards: Sequence[Leaderboard],
    sweeps: Sequence[Sweep] = (),
    task: str | None = None,
    truth: str | None = None,
) -> View:
    """Each kind of predictor on its main task and truth, unless others are named."""
    tasks = dict.fromkeys(each for each, _ in overall.questions(leaderboards))
    first_of_kind = {kind_of(t): t for t in reversed(tasks)}
    shown = [task] if task else [each for each in tasks if each in first_of_kind.values()]
    asked = [(each, truth or overall.main_truth(leaderboards, each)) for each in shown]
    sheets = [_sheet(leaderboards, page, asked) for page in _pages(leaderboards)]
    sheets += [sweep_sheets.sheet(each) for each in sweeps]
    return View(sheets, document(leaderboards, sweeps), records(leaderboards, sweeps))


def _headings(names: list[str]) -> list[list[str]]:
    """Each scenario's name as lines. If one is too long, all are broken at their hyphens."""
    room = _ROOM // min(max(len(names), 1), 8) - 1
    if all(len(name) <= room for name in names):
        return [[name] for name in names]
    pieces = (re.split(r"(?<=\w)[-_ ](?=\w)", name) for name in names)
    return [[line for each in own for line in textwrap.wrap(each, max(room, 8))] for own in pieces]


def _pages(leaderboards: Sequence[Leaderboard]) -> Iterator[dict[int, list[str]]]:
    """As many scenarios side by side as fit, each by its place with its heading."""
    page: dict[int, list[str]] = {}
    used = 0
    for place, heading in enumerate(_headings([each.name for each in leaderboards])):
        width = max(5, *map(len, heading)) + 1
        if page and used + width > _ROOM:
            yield page
            page, used = {}, 0
        page[place], used = heading, used + width
    if page:
        yield page


def _sheet(
    leaderboards: Sequence[Leaderboard], page: dict[int, list[str]], asked: list[tuple[str, str]]
) -> Sheet:
    truths = list(dict.fromkeys(truth for _, truth in asked))
    corner = f"AUC, {truths[0]} truth" if len(truths) == 1 else "AUC"
    height = max(map(len, page.values()))
    header = [
        textwrap.fill(corner, 22),
        *("\n".join(h + [""] * (height - len(h))) for h in page.values()),
    ]
    sheet = Sheet(header=[*header, "skill"], align="<" + ">" * (len(page) + 1), gap=1)
    marks: dict[str, None] = {}
    for task, truth in asked:
        boards = [each.board(task, truth) for each in leaderboards]
        if not any(board.entries for board in boards if board):
            continue
        name = "ceiling" if truth == "structural" else "reference"
        if truth != "structural":
            marks["the reference is structural lethality"] = None
        label = f"{task} {name}" if len(truths) == 1 else f"{task} {truth} {name[:3]}."
        sheet.add(label, *(_ceiling(boards[place]) for place in page), "", style="bold cyan")
        table = overall.standings(boards)
        above = None
        for standing in table:
            if not any(entry and entry.status != "skipped" for entry in standing.entries):
                continue
            if _is_chance(standing):
                marks["chance is .500"] = None
                continue
            tied, above = standing.rank and standing.rank == above, standing.rank
            cells = [_auc(standing.entries[place]) for place in page]
            skill = "" if standing.rank is None else fraction(standing.skill, 2)
            lineage = any(entry and entry.lineage for entry in standing.entries)
            marks |= dict.fromkeys(
                ["= tied with the row above"] * bool(tied) + ["* sees the lineage"] * lineage
            )
            sheet.add(standing.predictor + "*" * lineage, *cells, "=" * bool(tied) + skill)
        for message in dict.fromkeys(b.message for p in page if (b := boards[p]) and b.message):
            where = [
                leaderboards[p].name for p in page if (b := boards[p]) and b.message == message
            ]
            sheet.notes.append(f"{task} in {listing(where, 3)}: {message}")
    sheet.notes += ["; ".join(sorted(marks, reverse=True))] if marks else []
    return sheet


def _is_chance(standing: Standing) -> bool:
    """A built-in that is constant tells nothing that one word does not, and a screen is short."""
    scored = [entry for entry in standing.entries if entry and entry.status != "skipped"]
    constant = all(entry.auc_low == entry.auc_high == 0.5 for entry in scored)
    return constant and scored[0].package == "kobench"


def _ceiling(board: Board | None) -> str:
    return fraction(board.structural.ceiling) if board and board.structural else "-"


def _auc(entry: Entry | None) -> str:
    return "-" if entry is None else _STATUS.get(entry.status) or fraction(entry.auc)


def fraction(value: float | None, digits: int = 3) -> str:
    """`.651`: the leading zero would cost a column in every cell."""
    return "" if value is None else re.sub(r"^(-?)0\.", r"\1.", f"{value:z.{digits}f}")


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
        | entry.model_dump(exclude={"roc"})
        | {
            "prevalence": board.prevalence,
            "ceiling": board.structural and round(board.structural.ceiling, 7),
        }
        | {"seconds": leaderboard.seconds(board.task, entry.predictor)}
        for leaderboard in leaderboards
        for board in leaderboard.boards
        for entry in board.entries
    ]
    return rows + [row for each in sweeps for row in sweep_sheets.records(each)]
