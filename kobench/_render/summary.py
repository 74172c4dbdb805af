"""A whole suite on one screen: predictors by scenarios, best first, under the ceiling."""

import copy
import re
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from kobench._base.errors import counted, listing
from kobench._base.tasks import EXPERIMENTAL, STRUCTURAL
from kobench._formats import overall
from kobench._formats.overall import Standing
from kobench._formats.results import Board, Entry, Leaderboard
from kobench._render.marks import footnotes, marked
from kobench._render.output import fraction
from kobench._render.sheet import Sheet

WIDTH, HEIGHT = 80, 24

_NAMES, _SKILL = 21, 6  # The least width of the first column, and that of the last.
_STATUS = {"failed": "fail", "timeout": "time", "skipped": "-"}
_COVERAGE = {
    "labels in file": "labels_listed",
    "labels scored": "labels_scored",
    "seen in training": "left_out",
}
_ALWAYS_SHOWN = 2  # So many of the best.

Page = dict[int, list[str]]  # The heading of each scenario, by its place.


@dataclass
class _Block:
    """One task on one truth, across the scenarios."""

    task: str
    truth: str
    boards: list[Board | None]

    def __post_init__(self) -> None:
        self.standings = overall.standings(self.boards)
        self.rows = [each for each in self.standings if _scored(each) and not _is_chance(each)]

    def without(self, cut: Collection[tuple[str, str]]) -> "_Block":
        """With the rows gone that `cut` names, by task and predictor."""
        shorter = copy.copy(self)
        shorter.rows = [row for row in self.rows if (self.task, row.predictor) not in cut]
        return shorter

    def tied(self, row: Standing) -> bool:
        """Whether it shares its rank with a row above."""
        return row.rank is not None and row is not next(r for r in self.rows if r.rank == row.rank)

    def label(self, row: Standing, beside_skill: bool) -> str:
        return marked(*_scored(row)) + " =" * (self.tied(row) and not beside_skill)

    def cell(self, row: Standing, place: int) -> str:
        entry, board = row.entries[place], self.boards[place]
        if entry is None or board is None or entry.status != "ok":
            return _STATUS[entry.status] if entry else "-"
        precision = f"/{_percent(entry.average_precision, board)}" * (self.truth == EXPERIMENTAL)
        return fraction(entry.auc) + precision

    def dispensable(self) -> list[tuple[float, str, str]]:
        """The built-ins that may give way, each with how far it gets towards the best."""
        if not any(entry.baseline for each in self.rows for entry in _scored(each)):
            return []
        best = max(max(each.auc or 0 for each in self.rows) - 0.5, 1e-9)
        return [
            (((each.auc or 0) - 0.5) / best, self.task, each.predictor)
            for each in self.rows[_ALWAYS_SHOWN:]
            if all(_is_ordinary(entry) and entry.status == "ok" for entry in _scored(each))
        ]


def summarise(
    leaderboards: Sequence[Leaderboard], task: str | None, truth: str | None, *, one_screen: bool
) -> list[Sheet]:
    """Each kind of predictor on its main task and truth, unless others are named."""
    asked = overall.main_questions(leaderboards, task, truth)
    blocks = [_Block(*each, [b.board(*each) for b in leaderboards]) for each in asked]
    blocks = [each for each in blocks if any(b.entries for b in each.boards if b)]
    names = [each.name for each in leaderboards]
    make = _fitted if one_screen else _sheet
    return [make(names, page, blocks) for page in _pages(names, blocks)] if blocks else []


def _pages(names: list[str], blocks: list[_Block]) -> Iterator[Page]:
    """As many scenarios side by side as fit. If a name is too long, all break at their hyphens."""
    skill = _has_skill(blocks)
    labels = [each.label(row, skill) for each in blocks for row in each.rows]
    room = WIDTH - min(max([_NAMES, *map(len, labels)]), WIDTH // 2) - _SKILL * skill
    experimental = any(each.truth == EXPERIMENTAL for each in blocks)
    share = max(room // min(len(names), 8) - 1, 9 * experimental)
    headings = [[name] for name in names]
    if any(len(name) > share for name in names):
        pieces = (re.split(r"(?<=\w)[-_ ](?=\w)|(?<=/)", name) for name in names)
        headings = [
            [x for each in own for x in textwrap.wrap(each, max(share, 8))] for own in pieces
        ]
    page: Page = {}
    used = 0
    for place, heading in enumerate(headings):
        cells = [each.cell(row, place) for each in blocks for row in each.rows]
        width = max(5, *map(len, heading + cells)) + 1
        if page and used + width > room:
            yield page
            page, used = {}, 0
        page[place], used = heading, used + width
    yield page


def _has_skill(blocks: list[_Block]) -> bool:
    return any(row.skill is not None for each in blocks for row in each.rows)


def _fitted(names: list[str], page: Page, blocks: list[_Block]) -> Sheet:
    """Without as many of the weakest built-ins as it takes to fit the screen."""
    weakest = [row[1:] for row in sorted(row for each in blocks for row in each.dispensable())]
    for count in range(len(weakest) + 1):
        sheet = _sheet(names, page, [each.without(weakest[:count]) for each in blocks], count)
        notes = sum(len(textwrap.wrap(note, WIDTH)) for note in sheet.notes)
        if max(each.count("\n") + 1 for each in sheet.header) + len(sheet.rows) + notes <= HEIGHT:
            break
    return sheet


def _sheet(names: list[str], page: Page, blocks: list[_Block], cut: int = 0) -> Sheet:
    truths = list(dict.fromkeys(each.truth for each in blocks))
    corner = "AUC/AP%" if EXPERIMENTAL in truths else "AUC"
    corner += f", {truths[0]}{' truth' * (truths[0] != EXPERIMENTAL)}" * (len(truths) == 1)
    height, skill = max(map(len, page.values())), _has_skill(blocks)
    headings = ("\n".join(own + [""] * (height - len(own))) for own in page.values())
    header = [corner, *headings, *["skill"] * skill]
    sheet = Sheet(header=header, align="<" + ">" * (len(header) - 1), gap=1)
    marks = [f"{counted(cut, 'weak built-in')} cut, see --full"] if cut else []
    for block in blocks:
        prefix = block.task if len(truths) == 1 else f"{block.task} {block.truth}"
        blank = [("", [""] * len(page))] * (len(blocks) > 1)
        for label, cells in list(_yardsticks(block, page)) or blank:
            sheet.add(f"{prefix} {label}".strip(), *cells, *[""] * skill, style="bold cyan")
        for row in block.rows:
            tied = block.tied(row)
            marks += ["= tied with the row above"] * tied + footnotes(_scored(row))
            cells = [block.cell(row, place) for place in page]
            last = "" if row.rank is None else "=" * tied + fraction(row.skill, 2)
            sheet.add(block.label(row, skill), *cells, *[last] * skill)
        sheet.notes += _remarks(block, {names[p]: b for p in page if (b := block.boards[p])})
    constant = sorted({row.predictor for b in blocks for row in b.standings if _is_chance(row)})
    marks += [f"{listing(constant, 3)} {'are' if constant[1:] else 'is'} .500"] * bool(constant)
    sheet.notes = list(dict.fromkeys(sheet.notes))
    sheet.notes += _packed(sorted(set(marks), reverse=True))
    return sheet


def _packed(remarks: Sequence[str]) -> list[str]:
    """As many remarks in each line as fit, so that none is broken in two."""
    lines: list[str] = []
    for remark in remarks:
        if lines and len(joined := f"{lines[-1]}; {remark}") <= WIDTH:
            lines[-1] = joined
        else:
            lines.append(remark)
    return lines


def _yardsticks(block: _Block, page: Page) -> Iterator[tuple[str, list[str]]]:
    """The rows that say what is possible, and what is chance."""
    boards = [block.boards[place] for place in page]
    known = [board and board.structural for board in boards]
    if any(board and board.ceiling_is_wide for board in boards):
        yield "ceiling, at most", [fraction(each.in_sample) if each else "-" for each in known]
        yield "ceiling, at least", [fraction(each.held_out) if each else "-" for each in known]
    elif any(known):
        label = "ceiling" if block.truth == STRUCTURAL else "reference"
        yield label, [fraction(each.ceiling) if each else "-" for each in known]
    if block.truth == EXPERIMENTAL:
        yield (
            "prevalence %",
            [_percent(board.prevalence, board) if board else "-" for board in boards],
        )
        for label, key in _COVERAGE.items():
            counts = [getattr(board, key, None) for board in boards]
            if any(count is not None for count in counts):
                yield label, ["-" if count is None else f"{count:,}" for count in counts]


def _remarks(block: _Block, boards: dict[str, Board]) -> Iterator[str]:
    places = defaultdict(list)
    for name, board in boards.items():
        if board.message:
            places[board.message].append(name)
        if board.ceiling_is_wide:
            places["the ceiling is only a range; raise --probes to narrow it"].append(name)
    for remark, where in places.items():
        yield f"{block.task} in {listing(where, 3)}: {remark}"
    if block.truth != STRUCTURAL and any(board.structural for board in boards.values()):
        yield "the reference is structural lethality"
    yield from _splits(boards)
    yield from _skips(block)
    for row in block.rows:
        if remarks := [text for entry in _scored(row) for text in entry.remarks or ()]:
            yield f"{row.predictor}: {remarks[0]}" + (
                " (and others)" if len(set(remarks)) > 1 else ""
            )


def _splits(boards: dict[str, Board]) -> Iterator[str]:
    places = defaultdict(list)
    for name, board in boards.items():
        if board.split and any(entry.trained and entry.auc is not None for entry in board.entries):
            places[board.split].append(name)
    cases = [
        split if len(places) == 1 else f"{split} in {listing(where, 2)}"
        for split, where in places.items()
    ]
    yield from [f"trained rows are cross-validated by {'; by '.join(cases)}"] * bool(cases)


def _skips(block: _Block) -> Iterator[str]:
    """Why a predictor has no row, or a third party's has a gap."""
    reasons = defaultdict(list)
    for row in block.standings:
        skipped = [
            entry
            for entry, board in zip(row.entries, block.boards, strict=True)
            if entry and board and entry.status == "skipped" and entry.message != board.message
        ]
        if skipped and (not _scored(row) or skipped[0].package != "kobench"):
            reasons[skipped[0].message].append(row.predictor)
    for reason, names in reasons.items():
        yield f"skipped {', '.join(names)}: {reason}"


def _scored(standing: Standing) -> list[Entry]:
    return [entry for entry in standing.entries if entry and entry.status != "skipped"]


def _is_ordinary(entry: Entry) -> bool:
    return entry.package == "kobench" and not entry.baseline


def _is_chance(standing: Standing) -> bool:
    """A built-in that is constant tells nothing that one word does not, and a screen is short."""
    scored = _scored(standing)
    return bool(scored) and all(_is_ordinary(e) and e.auc_low == e.auc_high == 0.5 for e in scored)


def _percent(share: float | None, board: Board) -> str:
    """Whole where positives are common, and else in three characters: `61`, `1.6` or `.14`."""
    percent = 100 * (share or 0)
    if (board.prevalence or 0) >= 0.05:
        return f"{percent:<2.0f}"
    return fraction(percent, 0 if percent >= 9.95 else 1 if percent >= 0.995 else 2).ljust(3)
