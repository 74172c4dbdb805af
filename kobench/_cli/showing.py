"""The commands that render result files. Each imports what it needs when it runs."""

import enum
from typing import TYPE_CHECKING, Annotated

from typer import Option

import kobench
from kobench._base.errors import InputError, unknown
from kobench._cli import options as opt
from kobench._cli.streams import print_path
from kobench._cli.terminal import finish, spinner
from kobench._render.output import Format

if TYPE_CHECKING:
    from kobench._formats.results import Leaderboard


def show(
    paths: opt.ResultPaths = None,
    full: Annotated[bool, Option("--full", help="Every board in full, not the summary.")] = False,
    scenario: Annotated[
        list[str] | None, Option(metavar="NAME", help="This scenario, in full. Repeatable.")
    ] = None,
    predictors: opt.Predictors = None,
    task: Annotated[str | None, Option(metavar="NAME", help="This task only.")] = None,
    truth: Annotated[str | None, Option(metavar="NAME", help="This truth only.")] = None,
    published: Annotated[
        bool, Option("--published", help="Set the AUCs beside the paper's printed ones.")
    ] = False,
    form: opt.Form = Format.TABLE,
) -> None:
    """Render leaderboards: a summary of many, or single boards in full."""
    from kobench._render import boards, worlds
    from kobench._results.folder import HOME, narrowed

    if published and not paths and (HOME / "paper").is_dir() and not _has_published(kobench.load()):
        paths = [HOME / "paper"]
    results = narrowed(kobench.load(*paths or ()), predictors or ())
    leaderboards = _narrow(results.leaderboards, scenario or [], task, truth)
    if published:
        view = boards.beside_published(leaderboards)
    elif full or scenario or len(leaderboards) == 1:
        view = boards.in_full(leaderboards, results.sweeps)
    else:
        view = worlds.overview(leaderboards, results.sweeps, form, task, truth)
    finish(view, form)


def _has_published(results: "kobench.Results") -> bool:
    return any(board.published for each in results.leaderboards for board in each.boards)


def _narrow(
    leaderboards: "list[Leaderboard]", names: list[str], task: str | None, truth: str | None
) -> "list[Leaderboard]":
    boards = [board for each in leaderboards for board in each.boards]
    for what, asked, known in (
        ("scenario", names, {name for each in leaderboards for name in _names(each)}),
        ("task", [task], {board.task for board in boards}),
        ("truth", [truth], {board.truth for board in boards}),
    ):
        for name in asked:
            if name and name not in known:
                raise InputError(unknown(what, name, known))
    for each in leaderboards:
        each.boards = [
            b for b in each.boards if task in (None, b.task) and truth in (None, b.truth)
        ]
    return [each for each in leaderboards if not names or _names(each) & set(names)]


def _names(leaderboard: "Leaderboard") -> set[str]:
    """With the folder that tells it from another of its name, and without."""
    return {leaderboard.name, leaderboard.name.rpartition("/")[2]}


class Images(enum.StrEnum):
    SVG = "svg"
    PNG = "png"
    PDF = "pdf"


def report(
    paths: opt.ResultPaths = None,
    out: opt.Out = None,
    images: Annotated[
        Images, Option("--images", "--format", help="The type of the figure files.")
    ] = Images.SVG,
    predictors: opt.Predictors = None,
    highlight: Annotated[
        list[str] | None, Option(metavar="NAME", help="Draw all others in grey. Repeatable.")
    ] = None,
    jobs: opt.Jobs = None,
) -> None:
    """Draw figures and one self-contained HTML page from the result files."""
    with spinner("Drawing"):
        page = kobench.report(
            kobench.load(*paths or ()),
            out=out,
            images=images.value,
            predictors=predictors or (),
            highlight=highlight or (),
            resources=kobench.Resources(jobs),
        )
    print_path(page)
