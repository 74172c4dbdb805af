"""The commands that make and show results. Each imports what it needs when it runs."""

import enum
import math
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import kobench
from kobench._base.errors import InputError, counted, unknown
from kobench._base.log import log
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import assignments, number
from kobench._cli.streams import print_path
from kobench._cli.terminal import finish, progress_bar, spinner
from kobench._render.output import Format

if TYPE_CHECKING:
    from kobench._formats.results import Leaderboard


def run(
    suite: Annotated[str, Argument(help="A suite's name (see `kobench list`) or file.")] = "paper",
    out: opt.Out = None,
    graphs: opt.Graphs = None,
    probes: Annotated[int | None, Option(metavar="N", help="Probes of each graph.")] = None,
    seed: opt.Seed = None,
    scenario: Annotated[
        list[str] | None, Option(metavar="NAME", help="Run only this scenario. Repeatable.")
    ] = None,
    predictor: Annotated[
        list[str] | None, Option(metavar="NAME", help="Score only this predictor. Repeatable.")
    ] = None,
    plugins: opt.Plugins = None,
    save_scores: Annotated[
        bool, Option("--save-scores", help="Also write raw scores and labels, as .npz.")
    ] = False,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    no_cache: opt.NoCache = False,
    scheduler: opt.Scheduler = None,
) -> None:
    """Score every predictor on a suite, and write its leaderboards."""
    with progress_bar() as progress:
        results = kobench.run(
            suite,
            out=out,
            graphs=graphs,
            probes=probes,
            seed=seed,
            scenarios=scenario or (),
            predictors=predictor or (),
            plugins=plugins or (),
            save_scores=save_scores,
            resources=kobench.Resources(jobs, timeout, not no_cache, scheduler),
            progress=progress,
        )
    _conclude(results, form)


def sweep(
    sweeps: Annotated[
        str | None, Argument(help="A name or a file. By default, the paper's sweeps.")
    ] = None,
    generator: Annotated[
        str | None, Option(metavar="NAME", help="Sweep this generator instead.")
    ] = None,
    vary: Annotated[
        str | None,
        Option(metavar="KEY=VALUES", help="p=0.1,0.2 or, with both ends, p=0.1:0.9:0.2"),
    ] = None,
    param: Annotated[
        list[str] | None, Option(metavar="KEY=VALUE", help="Hold a parameter. Repeatable.")
    ] = None,
    functionality: opt.Functionality = "fixed-point",
    only: Annotated[
        list[str] | None, Option(metavar="NAME", help="Run only this sweep. Repeatable.")
    ] = None,
    out: opt.Out = None,
    graphs: opt.Graphs = None,
    seed: opt.Seed = None,
    plugins: opt.Plugins = None,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    no_cache: opt.NoCache = False,
    scheduler: opt.Scheduler = None,
) -> None:
    """Measure how often knock-outs kill, over a generator's parameter."""
    what: str | dict[str, Any] = sweeps or "paper-sweeps"
    if generator or vary or param or functionality != "fixed-point":
        if sweeps or not generator or not vary:
            raise InputError("give either a name or file of sweeps, or --generator with --vary")
        [(key, values)] = assignments("--vary", [vary]).items()
        params = {name: number(value) for name, value in assignments("--param", param).items()}
        what = {"generator": generator, "params": params, "functionality": functionality}
        what |= {"vary": key, "values": _values(values)}
    with progress_bar() as progress:
        results = kobench.sweep(
            what,
            out=out,
            graphs=graphs,
            seed=seed,
            only=only or (),
            plugins=plugins or (),
            resources=kobench.Resources(jobs, timeout, not no_cache, scheduler),
            progress=progress,
        )
    _conclude(results, form)


def _values(text: str) -> list[Any]:
    if ":" not in text:
        return [number(value) for value in text.split(",")]
    try:
        first, last, step = map(number, text.split(":"))
        steps = math.floor((last - first) / step + 1e-9)
    except (ArithmeticError, TypeError, ValueError):
        steps = -1
    if not 0 <= steps < 10_000:
        raise InputError(f"--vary: {text!r} is not FIRST:LAST:STEP with 1 to 10,000 values")
    return [round(first + index * step, 12) for index in range(steps + 1)]


def _conclude(results: "kobench.Results", form: Format) -> None:
    from kobench._render.summary import summarise

    written = len(results.leaderboards) + len(results.sweeps)
    log.info(
        f"Wrote {counted(written, 'file')} to {results.folder}; `kobench show --full` has the rest"
    )
    finish(summarise(results.leaderboards, results.sweeps), form, results.failures)


def show(
    path: opt.ResultPath = None,
    full: Annotated[bool, Option("--full", help="Every board in full, not the summary.")] = False,
    scenario: Annotated[
        list[str] | None, Option(metavar="NAME", help="This scenario, in full. Repeatable.")
    ] = None,
    task: Annotated[str | None, Option(metavar="NAME", help="This task only.")] = None,
    truth: Annotated[str | None, Option(metavar="NAME", help="This truth only.")] = None,
    published: Annotated[
        bool, Option("--published", help="Set the AUCs beside the paper's printed ones.")
    ] = False,
    form: opt.Form = Format.TABLE,
) -> None:
    """Render leaderboards: a summary of many, or single boards in full."""
    from kobench._formats.folder import HOME
    from kobench._render import boards, summary

    if (
        published
        and path is None
        and (HOME / "paper").is_dir()
        and not _has_published(kobench.load())
    ):
        path = HOME / "paper"
    results = kobench.load(path)
    leaderboards = _narrow(results.leaderboards, scenario or [], task, truth)
    if published:
        view = boards.beside_published(leaderboards)
    elif full or scenario or len(leaderboards) == 1:
        view = boards.in_full(leaderboards, results.sweeps)
    else:
        view = summary.summarise(leaderboards, results.sweeps, task, truth)
    finish(view, form)


def _has_published(results: "kobench.Results") -> bool:
    return any(board.published for each in results.leaderboards for board in each.boards)


def _narrow(
    leaderboards: "list[Leaderboard]", names: list[str], task: str | None, truth: str | None
) -> "list[Leaderboard]":
    boards = [board for each in leaderboards for board in each.boards]
    for what, asked, known in (
        ("scenario", names, {each.name for each in leaderboards}),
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
    return [each for each in leaderboards if not names or each.name in names]


class Images(enum.StrEnum):
    SVG = "svg"
    PNG = "png"


def report(
    path: opt.ResultPath = None,
    out: opt.Out = None,
    images: Annotated[
        Images, Option("--images", "--format", help="The type of the figure files.")
    ] = Images.SVG,
) -> None:
    """Draw figures and one self-contained HTML page from the result files."""
    with spinner("Drawing"):
        page = kobench.report(kobench.load(path), out=out, images=images.value)
    print_path(page)


def data(
    action: Annotated[str | None, Argument(metavar="[fetch]", help="Download the files.")] = None,
    suite: Annotated[str | None, Argument(help="Only those that this suite needs.")] = None,
    form: opt.Form = Format.TABLE,
) -> None:
    """List the public data that built-in suites run on, or fetch it."""
    from kobench._render.data import inventory

    if action is None:
        return finish(inventory(kobench.list_data()), form)
    if action != "fetch":
        raise InputError(unknown("action", action, ["fetch"]))
    with progress_bar() as progress:
        paths = kobench.fetch_data(suite, progress=progress)
    return log.info(f"Here and checked: {counted(len(paths), 'file')}")
