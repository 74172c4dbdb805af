"""The commands that render result files. Each imports what it needs when it runs."""

import dataclasses
import enum
from pathlib import Path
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
    full: Annotated[bool, Option("--full", help="Print every row and metric.")] = False,
    scenario: Annotated[
        list[str] | None, Option(metavar="NAME", help="Print this scenario in full. Repeatable.")
    ] = None,
    predictors: opt.Predictors = None,
    among: opt.Among = None,
    task: Annotated[
        str | None, Option(metavar="NAME", help="Show only this task, such as node or pair.")
    ] = None,
    truth: Annotated[
        str | None,
        Option(metavar="NAME", help="Show only structural, realised or experimental truth."),
    ] = None,
    published: Annotated[
        bool, Option("--published", help="Compare the AUCs with those printed in the paper.")
    ] = False,
    form: opt.Form = Format.TABLE,
) -> None:
    """Print the results of a run, as a summary or in full.

    Examples:

        kobench show
        kobench show leaderboards/paper --scenario random-p0.14
        kobench show leaderboards/paper-trial --among leaderboards/paper
        kobench show leaderboards/paper --format latex
    """
    from kobench._render import boards
    from kobench._results.folder import HOME, narrowed, summary

    if published and not paths and (HOME / "paper").is_dir() and not _has_published(kobench.load()):
        paths = [HOME / "paper"]
    results = narrowed(kobench.load(*paths or (), among=among), predictors or ())
    leaderboards = _narrow(results.leaderboards, scenario or [], task, truth)
    if published:
        view = boards.beside_published(leaderboards)
    elif full or scenario or len(leaderboards) == 1:
        view = boards.in_full(leaderboards, results.sweeps)
    else:
        view = summary(dataclasses.replace(results, leaderboards=leaderboards), form, task, truth)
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
    """The scenario's name, both with and without the folder that `load` may have put in front."""
    return {leaderboard.name, leaderboard.name.rpartition("/")[2]}


class Images(enum.StrEnum):
    SVG = "svg"
    PNG = "png"
    PDF = "pdf"


def report(
    paths: opt.ResultPaths = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write here, not to report/ beside the results.")
    ] = None,
    images: Annotated[
        Images,
        Option("--images", "--format", metavar="TYPE", help="Save the figures as svg, png or pdf."),
    ] = Images.SVG,
    predictors: opt.Predictors = None,
    among: opt.Among = None,
    highlight: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Draw this predictor in colour, and the others in grey. Repeatable.",
        ),
    ] = None,
    jobs: opt.Jobs = None,
) -> None:
    """Draw the results of a run, as figures and as one HTML page.

    The page needs no other file, so you can send it to someone. Example:

        kobench report leaderboards/paper --images pdf --highlight slack
    """
    with spinner("Drawing"):
        page = kobench.report(
            kobench.load(*paths or (), among=among),
            out=out,
            images=images.value,
            predictors=predictors or (),
            highlight=highlight or (),
            resources=kobench.Resources(jobs),
        )
    print_path(page)
