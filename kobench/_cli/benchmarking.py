"""The commands that make results. Each imports what it needs when it runs."""

import math
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import kobench
from kobench._base import files
from kobench._base.errors import InputError, counted, unknown
from kobench._base.log import log
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import assignments, number, score_folders
from kobench._cli.streams import print_path
from kobench._cli.terminal import finish, progress_bar, saving_unmatched
from kobench._render.output import Format, as_json

_COMPARISON = "comparison.json"


def run(
    suite: opt.Suite = "paper",
    out: opt.Out = None,
    graphs: opt.Graphs = None,
    probes: opt.Probes = None,
    seed: opt.Seed = None,
    scenario: opt.Scenarios = None,
    predictor: opt.Predictors = None,
    scores: opt.Scores = None,
    plugins: opt.Plugins = None,
    save_scores: Annotated[
        bool, Option("--save-scores", help="Also save every arc, score and label in an .npz file.")
    ] = False,
    unmatched: opt.Unmatched = None,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    no_cache: opt.NoCache = False,
    scheduler: opt.Scheduler = None,
) -> None:
    """Score predictors on a suite of scenarios, and write leaderboards.

    Each scenario gets one TOML file under leaderboards/, and a summary is printed. Examples:

        kobench run quick
        kobench run quick --plugin mine.py
        kobench run paralogs --predictor attribute-pair
    """
    with saving_unmatched(unmatched), progress_bar() as progress:
        results = kobench.run(
            suite,
            out=out,
            graphs=graphs,
            probes=probes,
            seed=seed,
            scenarios=scenario or (),
            predictors=predictor or (),
            plugins=plugins or (),
            scores=score_folders(scores),
            save_scores=save_scores,
            resources=kobench.Resources(jobs, timeout, not no_cache, scheduler),
            progress=progress,
        )
    _conclude(results, form)


def compare(
    suite: opt.Suite,
    a: Annotated[str, Argument(help="The predictor to test.")],
    b: Annotated[str, Argument(help="The predictor to compare it with.")],
    graphs: opt.Graphs = None,
    probes: opt.Probes = None,
    seed: opt.Seed = None,
    scenario: opt.Scenarios = None,
    scores: opt.Scores = None,
    plugins: opt.Plugins = None,
    top: Annotated[
        int,
        Option(metavar="N", help="Show this many of the networks or genes on which A does worst."),
    ] = 3,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Also write the JSON, as DIR/comparison.json.")
    ] = None,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    no_cache: opt.NoCache = False,
    scheduler: opt.Scheduler = None,
) -> None:
    """Test whether predictor A beats B, and show where it does worst.

    Example:

        kobench compare quick slack out-degree
    """
    from kobench._results.comparisons import comparison

    if out:
        files.prepare_folder(out)
        if not files.is_free(out / _COMPARISON, lambda start: b'"difference":' in start):
            raise InputError(f"{out / _COMPARISON}: is not a comparison; choose another --out")
    with progress_bar() as progress:
        result = kobench.compare(
            suite,
            a,
            b,
            graphs=graphs,
            probes=probes,
            seed=seed,
            scenarios=scenario or (),
            plugins=plugins or (),
            scores=score_folders(scores),
            top=top,
            resources=kobench.Resources(jobs, timeout, not no_cache, scheduler),
            progress=progress,
        )
    view = comparison(result, form)
    if out and result.differences:
        files.write(out / _COMPARISON, as_json(view.document))
    finish(view, form, result.failures)


def export(
    suite: opt.Suite,
    out: Annotated[Path, Option(metavar="DIR", help="The folder to write to.")],
    graphs: opt.Graphs = None,
    probes: opt.Probes = None,
    seed: opt.Seed = None,
    scenario: opt.Scenarios = None,
    plugins: opt.Plugins = None,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
    no_cache: opt.NoCache = False,
    scheduler: opt.Scheduler = None,
) -> None:
    """Write a suite's graphs as CSV, to be scored in any language.

    Example:

        kobench export quick --out graphs
    """
    with progress_bar() as progress:
        written = kobench.export(
            suite,
            out,
            graphs=graphs,
            probes=probes,
            seed=seed,
            scenarios=scenario or (),
            plugins=plugins or (),
            resources=kobench.Resources(jobs, timeout, not no_cache, scheduler),
            progress=progress,
        )
    for path in written:
        print_path(path)
    log.info(
        "Next, write your scores to SCENARIO.node.csv (columns graph, node, score) or\n"
        "SCENARIO.pair.csv (graph, a, b, score), and run `kobench run --scores NAME=DIR`."
    )


def sweep(
    sweeps: Annotated[
        str | None, Argument(help="A file of sweeps, or its name. By default, the paper's sweeps.")
    ] = None,
    generator: Annotated[
        str | None,
        Option(metavar="NAME", help="Sweep this generator, in place of a file of sweeps."),
    ] = None,
    vary: Annotated[
        str | None,
        Option(
            metavar="KEY=VALUES",
            help="The parameter and its values: p=0.1,0.2 or, as FIRST:LAST:STEP, p=0.1:0.9:0.2.",
        ),
    ] = None,
    param: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUE", help="Set another parameter of the generator. Repeatable."),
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
    """Measure how often knock-outs are lethal as a parameter changes.

    Example:

        kobench sweep --generator random --param n=20 --vary p=0.1:0.5:0.1
    """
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
    from kobench._render.worlds import overview

    written = len(results.leaderboards) + len(results.sweeps)
    log.info(f"{counted(written, 'file')} in {results.folder}; `kobench show --full` prints it all")
    finish(overview(results.leaderboards, results.sweeps, form), form, results.failures)


def data(
    action: Annotated[
        str | None, Argument(metavar="fetch", help="Download the files, and check them.")
    ] = None,
    suite: Annotated[
        str | None, Argument(help="Download only the files that this suite needs.")
    ] = None,
    form: opt.Form = Format.TABLE,
) -> None:
    """List the public data that the built-in suites use, or download it.

    Examples:

        kobench data
        kobench data fetch paralogs
    """
    from kobench._results.inventory import inventory

    if action is None:
        return finish(inventory(kobench.list_data()), form)
    if action != "fetch":
        raise InputError(unknown("action", action, ["fetch"]))
    with progress_bar() as progress:
        paths = kobench.fetch_data(suite, progress=progress)
    return log.info(f"Checked {counted(len(paths), 'file')}; nothing more needs to be downloaded")
