"""A whole suite at a glance: a row for each predictor, and a column for each scenario."""

import copy
import math
import re
import textwrap
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from kobench._base.errors import counted, listing
from kobench._base.tasks import EXPERIMENTAL, STRUCTURAL
from kobench._formats import overall
from kobench._formats.overall import Standing
from kobench._formats.results import Board, Entry, Leaderboard
from kobench._render import summary_notes
from kobench._render.marks import footnotes, marked
from kobench._render.metrics import AP, AUC, Metric
from kobench._render.output import Format, fraction
from kobench._render.sheet import Sheet

WIDTH, HEIGHT = 80, 24

_NAMES_WIDTH, _SKILL_WIDTH = 21, 6
_LATEX_COLUMNS = 6  # With their intervals, this many fit between one-inch margins.
_ALWAYS_SHOWN = 2  # This many of the best rows are never left out.
_STATUS = {"failed": "fail", "timeout": "time", "skipped": "-"}
_COVERAGE = {
    "labels in file": "labels_listed",
    "labels scored": "labels_scored",
    "seen in training": "left_out",
}

# The scenarios that stand side by side: the lines of each one's heading, by its place in the suite.
Page = dict[int, list[str]]


@dataclass
class _Block:
    """One task on one truth, across the scenarios. The rows of `featured` are never left out."""

    task: str
    truth: str
    boards: list[Board | None]
    featured: Collection[str]

    def __post_init__(self) -> None:
        self.standings = overall.standings(self.boards)
        self.rows = [each for each in self.standings if each.attempted and not _is_chance(each)]

    def without(self, cut: Collection[tuple[str, str]]) -> "_Block":
        """A copy that lacks the rows which `cut` names by task and predictor."""
        shorter = copy.copy(self)
        shorter.rows = [row for row in self.rows if (self.task, row.predictor) not in cut]
        return shorter

    def tied(self, row: Standing) -> bool:
        """Whether the row shares its rank with a row above it."""
        return row.rank is not None and row is not next(r for r in self.rows if r.rank == row.rank)

    def label(self, row: Standing, beside_skill: bool) -> str:
        name = marked(*row.attempted)
        return f"{name} =" if self.tied(row) and not beside_skill else name

    def cell(self, row: Standing, place: int, metric: Metric) -> str:
        entry, board = row.entries[place], self.boards[place]
        if entry is None or board is None or entry.status != "ok":
            return _STATUS[entry.status] if entry else "-"
        return metric.score(entry, board, metric.digits(board), with_interval=True)

    def dispensable(self) -> list[tuple[float, str, str]]:
        """The built-in rows that may be left out, each with its share of the best row's lead."""
        if not any(entry.baseline for each in self.rows for entry in each.attempted):
            return []
        best = max(max(each.auc or 0 for each in self.rows) - 0.5, 1e-9)
        return [
            (((each.auc or 0) - 0.5) / best, self.task, each.predictor)
            for each in self.rows[_ALWAYS_SHOWN:]
            if each.predictor not in self.featured
            and (_is_plain_result(each) or self.is_later_control(each))
        ]

    def is_later_control(self, row: Standing) -> bool:
        """Beside published values, a built-in control that has none gives way to those that do."""
        published = {name for board in self.boards if board for name in board.published or ()}
        controls = all(e.package == "kobench" and e.baseline for e in row.attempted)
        return bool(published) and controls and row.predictor not in published


def summarise(
    leaderboards: Sequence[Leaderboard],
    task: str | None,
    truth: str | None,
    form: Format,
    featured: Collection[str] = (),
) -> list[Sheet]:
    """Show each kind of predictor on its main task and truth, unless others are named."""
    asked = overall.main_questions(leaderboards, task, truth)
    blocks = [_Block(*each, [b.board(*each) for b in leaderboards], featured) for each in asked]
    blocks = [each for each in blocks if any(b.entries for b in each.boards if b)]
    names = [each.name for each in leaderboards]
    if not blocks:
        return []
    if form is Format.TABLE:
        return _for_terminal(names, blocks)
    if form is Format.LATEX:
        return [
            _sheet(names, page, [block])
            for block in blocks
            for page in _pages(_headings(names, 10), _LATEX_COLUMNS // len(_metrics([block])))
        ]
    return [_sheet(names, {place: [name] for place, name in enumerate(names)}, blocks)]


def _metrics(blocks: list[_Block]) -> list[Metric]:
    """Positives are rare in experiments, so the average precision is shown there too."""
    return [AUC, AP] if any(each.truth == EXPERIMENTAL for each in blocks) else [AUC]


def _has_skill(blocks: list[_Block]) -> bool:
    return any(row.skill is not None for each in blocks for row in each.rows)


def _headings(names: list[str], width: int) -> list[list[str]]:
    """The lines of each heading. If any name is too wide, all names break at their hyphens."""
    if all(len(name) <= width for name in names):
        return [[name] for name in names]
    words = (re.split(r"(?<=\w)[-_ ](?=\w)|(?<=/)", name) for name in names)
    return [[line for word in own for line in textwrap.wrap(word, max(width, 8))] for own in words]


def _pages(headings: list[list[str]], most: int) -> list[Page]:
    """Share the scenarios out evenly among the fewest pages that have `most` or fewer each."""
    size = math.ceil(len(headings) / math.ceil(len(headings) / most))
    places = list(enumerate(headings))
    return [dict(places[first : first + size]) for first in range(0, len(places), size)]


def _for_terminal(names: list[str], blocks: list[_Block]) -> list[Sheet]:
    has_skill = _has_skill(blocks)
    rows = ((each, row) for each in blocks for row in each.rows if not each.is_later_control(row))
    labels = [each.label(row, has_skill) for each, row in rows]
    room = WIDTH - min(max([_NAMES_WIDTH, *map(len, labels)]), WIDTH // 2)
    if has_skill:
        room -= _SKILL_WIDTH
    figures = 5 if len(_metrics(blocks)) == 1 else 11  # The width of one scenario's cells.
    headings = _headings(names, max(room // min(len(names), 8) - 1, figures))

    def width(page: Page) -> int:
        return sum(max(figures, *map(len, heading)) + 1 for heading in page.values())

    most = len(names)
    while most > 1 and max(map(width, _pages(headings, most))) > room:
        most -= 1
    return [_fitted(names, page, blocks) for page in _pages(headings, most)]


def _fitted(names: list[str], page: Page, blocks: list[_Block]) -> Sheet:
    """Leave out as many of the weakest built-in predictors as it takes to fit one screen."""
    weakest = [row[1:] for row in sorted(row for each in blocks for row in each.dispensable())]
    for count in range(len(weakest) + 1):
        sheet = _sheet(names, page, [each.without(weakest[:count]) for each in blocks])
        if count:
            sheet.footnotes.append(f"--full shows {counted(count, 'more row')}")
        sheet.footnotes = _packed(sheet.footnotes)
        head = max(map(len, page.values())) + (1 if sheet.groups else 0)
        notes = sum(len(textwrap.wrap(note, WIDTH)) for note in sheet.remarks)
        if head + len(sheet.rows) + notes <= HEIGHT:
            break
    return sheet


def _packed(remarks: Sequence[str]) -> list[str]:
    """Put as many remarks in each line as fit, so that none is broken in two."""
    lines: list[str] = []
    for remark in remarks:
        if lines and len(joined := f"{lines[-1]}; {remark}") <= WIDTH:
            lines[-1] = joined
        else:
            lines.append(remark)
    return lines


def _sheet(names: list[str], page: Page, blocks: list[_Block]) -> Sheet:
    metrics, has_skill = _metrics(blocks), _has_skill(blocks)
    sheet = _headed(page, blocks)
    one_truth = len({each.truth for each in blocks}) == 1
    for block in blocks:
        prefix = block.task if one_truth else f"{block.task} {block.truth}"
        yardsticks = list(_yardsticks(block, page, metrics))
        if not yardsticks and len(blocks) > 1:
            yardsticks = [("", [])]  # The row then only names the task.
        for label, cells in yardsticks:
            cells += [""] * (len(sheet.header) - 1 - len(cells))
            sheet.add(f"{prefix} {label}".strip(), *cells, style="bold cyan")
        for row in block.rows:
            cells = [block.cell(row, place, metric) for place in page for metric in metrics]
            if has_skill:
                skill = "" if row.rank is None else fraction(row.skill, 2)
                cells.append(f"={skill}" if block.tied(row) else skill)
            sheet.add(block.label(row, has_skill), *cells)
        boards = {names[place]: board for place in page if (board := block.boards[place])}
        sheet.notes += summary_notes.on_boards(block.task, block.truth, boards)
        sheet.notes += summary_notes.on_skips(block.standings, block.boards)
        sheet.notes += summary_notes.on_rows(block.rows)
    sheet.notes = list(dict.fromkeys(sheet.notes))
    sheet.footnotes = list(_footnotes(blocks))
    return sheet


def _headed(page: Page, blocks: list[_Block]) -> Sheet:
    """An empty sheet. A scenario with two metrics is a group of two columns."""
    truths, metrics = list(dict.fromkeys(each.truth for each in blocks)), _metrics(blocks)
    corner = [f"{truths[0]} truth"] if len(truths) == 1 else []
    height = max(map(len, page.values()))
    names = ["\n".join(own + [""] * (height - len(own))) for own in page.values()]
    if len(metrics) == 1:
        header, groups = [", ".join([AUC.name, *corner]), *names], []
    else:
        header = ["".join(corner), *(metric.name for _ in names for metric in metrics)]
        groups = ["", *(name for name in names for _ in metrics)]
    if _has_skill(blocks):
        header.append("skill")
        groups = [*groups, ""] if groups else []
    return Sheet(header=header, align="<" + ">" * (len(header) - 1), gap=1, groups=groups)


def _footnotes(blocks: list[_Block]) -> Iterator[str]:
    if AP in _metrics(blocks):
        yield "AP is average precision"
    constant = sorted({row.predictor for b in blocks for row in b.standings if _is_chance(row)})
    if constant:
        yield f"{listing(constant, 3)} {'have' if constant[1:] else 'has'} AUC 0.5"
    yield from footnotes(entry for b in blocks for row in b.rows for entry in row.attempted)
    if any(block.tied(row) for block in blocks for row in block.rows):
        yield "= tied with the row above"


def _yardsticks(
    block: _Block, page: Page, metrics: list[Metric]
) -> Iterator[tuple[str, list[str]]]:
    """The rows that say what is possible, what chance would get, and how many labels there are."""

    def under(metric: Metric, values: Sequence[str]) -> list[str]:
        return [(value or "-") if each is metric else "" for value in values for each in metrics]

    boards = [block.boards[place] for place in page]
    known = [board.structural if board else None for board in boards]
    if any(board and board.ceiling_is_wide for board in boards):
        yield "ceiling, at most", under(AUC, [fraction(k.in_sample if k else None) for k in known])
        yield "ceiling, at least", under(AUC, [fraction(k.held_out if k else None) for k in known])
    elif any(known):
        label = "ceiling" if block.truth == STRUCTURAL else "reference"
        yield label, under(AUC, [fraction(each.ceiling if each else None) for each in known])
    if block.truth == EXPERIMENTAL:
        shares = [fraction(each.prevalence, AP.digits(each)) if each else "" for each in boards]
        yield "prevalence", under(AP, shares)
        for label, key in _COVERAGE.items():
            counts = [getattr(board, key, None) for board in boards]
            if any(count is not None for count in counts):
                yield label, under(AP, ["" if each is None else f"{each:,}" for each in counts])


def _is_ordinary(entry: Entry) -> bool:
    return entry.package == "kobench" and not entry.baseline


def _is_plain_result(standing: Standing) -> bool:
    return all(_is_ordinary(entry) and entry.status == "ok" for entry in standing.attempted)


def _is_chance(standing: Standing) -> bool:
    """Whether it is a built-in that gave all candidates one score. A footnote replaces its row."""
    entries = standing.attempted
    return bool(entries) and all(
        _is_ordinary(entry) and entry.auc_low == entry.auc_high == 0.5 for entry in entries
    )
