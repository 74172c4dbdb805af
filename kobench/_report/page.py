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
from kobench._base.resources import Resources
from kobench._formats import overall
from kobench._formats.results import Leaderboard
from kobench._render import boards, worlds
from kobench._render import sweeps as sweep_sheets
from kobench._render.marks import footnotes, marked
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
    prefix: str = ""  # Of its figures' file names.
    sketches: list[Sketch] = field(default_factory=list)
    pictures: list[tuple[str, str]] = field(default_factory=list)  # (caption, data URL)


def report(
    results: Results | str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    images: str = "svg",
    predictors: Sequence[str] = (),
    highlight: Sequence[str] = (),
    resources: Resources | None = None,
) -> Path:
    """Draw results, or those at a path, into `out` (by default `report/` beside them).

    Args:
        images: "svg", "png" or "pdf".
        predictors: Show only these; `*` is any text.
        highlight: Draw these in colour, and all others in grey.
        resources: Draw in so many processes, and not in this one under its matplotlib settings.

    Returns the path of the page.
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
        scenarios={each.name: boards.describe(each) for each in loaded.leaderboards},
        colours={name: each.color for name, each in styles.items()},
    )
    files.write(folder / "index.html", page)
    return folder / "index.html"


def _sections(results: Results, styles: dict[str, style.Style]) -> list[Section]:
    by_world = overall.worlds(results.leaderboards)
    several = len(by_world) > 1
    sections = [Section("All worlds", worlds.ranks(results.leaderboards))] * several
    for (world, own), stem in zip(by_world.items(), _file_stems(by_world), strict=True):
        # Several worlds get their main boards and first figures alone, to stay one page.
        for task, truth in (overall.main_questions if several else overall.questions)(own):
            section = _section(own, task, truth)
            figures = Question.of(own, task, truth, styles).figures()
            section.sketches = list(itertools.islice(figures, 1 if several else None))
            section.prefix = f"{stem}-" * several + _file_stem(f"{task}-{truth}")
            section.title = f"{world}: " * several + section.title
            sections.append(section)
    if results.sweeps:
        tables = [sweep_sheets.sheet(each) for each in results.sweeps]
        sketches = list(sweep_figures.figures(results.sweeps))
        sections.append(Section("sweeps", [], tables, "sweep", sketches))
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
        raise InputError(
            f"{page}: is no report of kobench, and would be overwritten; choose another --out"
        )


def _section(leaderboards: Sequence[Leaderboard], task: str, truth: str) -> Section:
    having = [(each, board) for each in leaderboards if (board := each.board(task, truth))]
    header = ["rank", "predictor", "mean AUC", "mean skill", *(each.name for each, _ in having)]
    ranking = Sheet(header=header, align="><" + ">" * (len(header) - 2))
    for each in overall.standings([board for _, board in having]):
        cells = [(fraction(entry.auc) or entry.status) if entry else "" for entry in each.entries]
        ranking.add(
            str(each.rank or ""),
            marked(*each.entries),
            fraction(each.auc),
            fraction(each.skill, 2),
            *cells,
        )
    ranking.notes += footnotes(entry for _, board in having for entry in board.entries)
    details = [boards.board_sheet(each, board) for each, board in having]
    for sheet, (leaderboard, _) in zip(details, having, strict=True):
        sheet.title = leaderboard.name
    return Section(f"{task}, {truth} truth", [ranking], details)
