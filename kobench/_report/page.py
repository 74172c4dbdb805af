"""`kobench report`: figure files, and one HTML page that needs nothing but itself."""

import base64
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from kobench._base import files
from kobench._base.errors import InputError, printable, unknown
from kobench._base.keywords import naming_keywords
from kobench._base.resources import Resources
from kobench._base.tasks import EXPERIMENTAL, kind_of
from kobench._formats import overall
from kobench._formats.results import Board, Leaderboard
from kobench._render import boards, summary_notes, terms, worlds
from kobench._render import sweeps as sweep_sheets
from kobench._render.marks import footnotes, marked
from kobench._render.metrics import AP, AUC
from kobench._render.output import fraction
from kobench._render.sheet import Sheet
from kobench._report import drawing, style, sweep_figures
from kobench._report.board_figures import Question
from kobench._report.drawing import Sketch
from kobench._results.folder import Results, load, matching, narrowed


@dataclass
class Section:
    title: str
    tables: list[Sheet]
    details: list[Sheet] = field(default_factory=list)
    introduction: str = ""
    prefix: str = ""  # The start of its figures' file names.
    sketches: list[Sketch] = field(default_factory=list)
    pictures: list[tuple[str, str]] = field(default_factory=list)  # (caption, data URL)


@naming_keywords
def report(
    results: Results | str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    images: str = "svg",
    predictors: Sequence[str] = (),
    highlight: Sequence[str] = (),
    resources: Resources | None = None,
) -> Path:
    """Draw results as figures, and as one HTML page that needs no other file.

    Args:
        results: What `run`, `sweep` or `load` returned, or a path. By default, the last run.
        out: The folder to write to. By default, `report/` beside the results.
        images: The type of the figure files: "svg", "png" or "pdf".
        predictors: The names of the predictors to show, in which `*` matches any text. By default,
            all of them.
        highlight: The names of the predictors to draw in colour. The others are then grey.
        resources: How many processes to draw in. By default, figures are drawn in this process,
            under its matplotlib settings.

    Returns:
        The path of the page.

    Examples:
        >>> results = kobench.run("yeast", probes=20, predictors=["out-degree"])
        >>> kobench.report(results, out="figures").name
        'index.html'
    """
    if images not in style.IMAGES:
        raise InputError(unknown("type of image", images, style.IMAGES))
    everything = results if isinstance(results, Results) else load(results)
    loaded = narrowed(everything, predictors)
    styles = style.predictor_styles(loaded.leaderboards, matching(loaded, highlight))
    folder = Path(out) if out else loaded.folder / "report"
    files.prepare_folder(folder)
    _check_replaceable(folder / "index.html")

    sections = _sections(loaded, styles)
    sketches = [(section, each) for section in sections for each in section.sketches]
    kinds = [images, "svg"] if images == "pdf" else [images]  # A page cannot show a PDF.
    drawn = drawing.render([each for _, each in sketches], kinds, resources)
    for (section, sketch), data in zip(sketches, drawn, strict=True):
        files.write(folder / f"{section.prefix}-{sketch.name}.{images}", data[0])
        media = "png" if images == "png" else "svg+xml"
        url = f"data:image/{media};base64,{base64.b64encode(data[-1]).decode()}"
        section.pictures.append((sketch.caption, url))
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value.replace("\n", " ")) if type(value) is str else value,
    )
    template = environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))
    page = template.render(
        title=loaded.folder.resolve().name,
        sections=sections,
        scenarios=loaded.leaderboards,
        describe=boards.describe,
        predictors=_predictors(loaded.leaderboards),
        headings={heading for each in sections for t in each.details for heading in t.header},
        colours={name: each.color for name, each in styles.items()},
    )
    files.write(folder / "index.html", page)
    return folder / "index.html"


def _sections(results: Results, styles: dict[str, style.Style]) -> list[Section]:
    by_world = overall.worlds(results.leaderboards)
    several = len(by_world) > 1
    sections = []
    if several:
        introduction = "A world is a group of scenarios that are alike enough to be averaged."
        ranks = worlds.ranks(results.leaderboards)
        sections.append(Section("All worlds", ranks, introduction=introduction))
    for (world, own), stem in zip(by_world.items(), _file_stems(by_world), strict=True):
        # Several worlds get their main boards and first figures alone, to stay one page.
        for task, truth in (overall.main_questions if several else overall.questions)(own):
            if not any((board := each.board(task, truth)) and board.entries for each in own):
                continue
            section = _section(own, task, truth)
            figures = Question.of(own, task, truth, styles).figures()
            section.sketches = list(itertools.islice(figures, 1 if several else None))
            section.prefix = _file_stem(f"{task}-{truth}")
            if several:
                section.prefix = f"{stem}-{section.prefix}"
                section.title = f"{world}: {terms.question(task, truth)}"
            sections.append(section)
    if results.sweeps:
        tables = [sweep_sheets.sheet(each) for each in results.sweeps]
        sketches = list(sweep_figures.figures(results.sweeps))
        sections.append(Section("Sweeps", [], tables, prefix="sweep", sketches=sketches))
    return sections


def _file_stem(text: str) -> str:
    return re.sub(r"[^\w-]", "_", text).encode()[:80].decode(errors="ignore")


def _file_stems(texts: Iterable[str]) -> Iterator[str]:
    """Each differs from the others, even on a file system that ignores case."""
    taken: set[str] = set()
    for stem in map(_file_stem, texts):
        choices = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
        free = next(each for each in choices if each.casefold() not in taken)
        taken.add(free.casefold())
        yield free


def _check_replaceable(page: Path) -> None:
    if not files.is_free(page, lambda start: b"<title>kobench: " in start):
        raise InputError(f"{page}: would be overwritten, but is not a report; choose another --out")


def _section(leaderboards: Sequence[Leaderboard], task: str, truth: str) -> Section:
    boards_by_name = {each.name: each.board(task, truth) for each in leaderboards}
    having = {name: board for name, board in boards_by_name.items() if board and board.entries}
    details = []
    for leaderboard in (each for each in leaderboards if each.name in having):
        details.append(boards.board_sheet(leaderboard, having[leaderboard.name]))
        details[-1].title = f"{leaderboard.name} in full"
    title = f"Finding {terms.question(task, truth)}"
    return Section(title, [_ranking(having, truth)], details, terms.explanation(task, truth))


def _ranking(by_scenario: dict[str, Board], truth: str) -> Sheet:
    """A row for each predictor that ran, with its means and its value in each scenario."""
    metrics = [AUC, AP] if truth == EXPERIMENTAL else [AUC]
    header = ["rank", "predictor", "mean AUC", "mean skill"]
    header += [f"{name} {metric.name}" for name in by_scenario for metric in metrics]
    sheet = Sheet(header=header, align="><" + ">" * (len(header) - 2))
    standings = overall.standings(list(by_scenario.values()))
    for each in standings:
        if not each.attempted:
            continue
        cells = [
            (fraction(getattr(entry, metric.key)) or entry.status) if entry else ""
            for entry in each.entries
            for metric in metrics
        ]
        means = fraction(each.auc), fraction(each.skill, 2)
        sheet.add(str(each.rank or ""), marked(*each.entries), *means, *cells)
    sheet.drop_empty_columns()
    sheet.notes += summary_notes.on_skips(standings, list(by_scenario.values()))
    sheet.notes += [f"{name}: {each.message}" for name, each in by_scenario.items() if each.message]
    sheet.footnotes = footnotes(entry for each in standings for entry in each.attempted)
    return sheet


def _predictors(leaderboards: Sequence[Leaderboard]) -> dict[str, dict[str, str]]:
    """What each predictor on the page does, by its kind and its name."""
    found: dict[str, dict[str, str]] = {}
    for leaderboard in leaderboards:
        for board in leaderboard.boards:
            for entry in board.entries:
                described = found.setdefault(kind_of(board.task), {})
                if description := leaderboard.description_of(board.task, entry.predictor):
                    described[entry.predictor] = description
                else:
                    described.setdefault(entry.predictor, "No description was recorded.")
    return found
