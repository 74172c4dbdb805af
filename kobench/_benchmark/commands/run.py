"""`kobench run`: from a suite to its leaderboards."""

import contextlib
import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from kobench._base import files
from kobench._base.arguments import as_list
from kobench._base.errors import counted
from kobench._base.keywords import naming_keywords
from kobench._base.log import Progress, log, silent
from kobench._base.resources import Resources
from kobench._base.tasks import STRUCTURAL
from kobench._benchmark.planning.plan import Bench, Plan
from kobench._benchmark.rows import external
from kobench._benchmark.rows.about import about
from kobench._benchmark.rows.saved_scores import RawScores, saving_to
from kobench._benchmark.rows.score import Scoring
from kobench._benchmark.running.launch import Launch
from kobench._benchmark.running.session import Session, identity, run_record
from kobench._benchmark.truths.simulate import Simulation, in_short
from kobench._formats import results
from kobench._formats.results import Leaderboard, ScenarioRecord
from kobench._formats.suite import Scenario
from kobench._formats.toml import plain
from kobench._plugins.parts import Suite
from kobench._plugins.registry import Choice, Plugin, Registered, Registry
from kobench._results.folder import Results, default_folder
from kobench._tables.advice import for_shell


@naming_keywords
def run(
    suite: str | os.PathLike[str] = "paper",
    *,
    out: str | os.PathLike[str] | None = None,
    graphs: int | None = None,
    probes: int | None = None,
    seed: int | None = None,
    scenarios: Sequence[str] = (),
    predictors: Iterable[Choice] = (),
    plugins: Iterable[Plugin] = (),
    scores: external.Folders | None = None,
    save_scores: bool = False,
    resources: Resources | None = None,
    progress: Progress = silent,
) -> Results:
    """Score predictors on a suite, and write one leaderboard for each scenario.

    Args:
        suite: A suite file, or the name of a suite that `list_parts` gives.
        out: The folder to write to. The default is `leaderboards/<suite>`, or
            `leaderboards/<suite>-trial` if you change the size, the seed or the predictors.
        graphs: How many networks to draw. By default, as many as the suite says.
        probes: How often to simulate each graph. By default, as often as the suite says.
        seed: The seed of all random draws. By default, the suite's.
        scenarios: The names of the scenarios to use. By default, all of them.
        predictors: The predictors to score, each a `Predictor` or a name in which `*` matches any
            text. By default, all that are installed.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        scores: Rows that were scored elsewhere, as `{name: folder}`. See `export`.
        save_scores: Whether to also write every arc, score and label to `<scenario>.npz`.
        resources: The number of processes, the time limit, the cache and the cluster.
        progress: A function that is called with the share that is done, and with a description.

    Returns:
        The leaderboards, and the folder that they are in.

    Raises:
        InputError: A name, a file or a parameter is wrong. A plugin that fails raises nothing: its
            row says why it failed, and so does `Results.failures`.

    Examples:
        >>> results = kobench.run("quick", graphs=20, predictors=["in-degree", "out-degree"])
        >>> results.leaderboards[0].board("node", "structural").entries[0].predictor
        'out-degree'
    """
    resources, predictors = resources or Resources(), as_list(predictors)
    imported = external.as_plugin(scores)
    registry = Registry.of([*as_list(plugins), imported], predictors)
    launch = Launch(registry, suite, scenarios, progress, graphs=graphs, probes=probes, seed=seed)
    session = launch.session
    entrants = registry.predictors(predictors and [*predictors, *imported.predictors])
    usual = [each for each in registry.predictors() if each.installed]
    is_trial = entrants != usual or not launch.as_written
    folder = Path(out) if out else default_folder(launch.suite.name, is_trial)

    for scenario in launch.chosen:
        results.check_replaceable(folder, scenario.name, with_scores=save_scores)
    external.check_files(imported, launch.chosen)
    plans = launch.plan(resources)
    files.prepare_folder(folder)
    written = Results(folder, failures=session.failures)
    unchanged: list[str] = []

    def write(simulation: Simulation) -> None:
        with _saving(folder, simulation.plan, save_scores) as raw:
            leaderboard = _leaderboard(bench, simulation, session, raw, resources)
            _place(leaderboard, launch.suite, launch.whole)
            if raw:
                raw.close()
            if not results.save(folder, leaderboard, keep_if_same=resources.cache):
                unchanged.append(leaderboard.name)
        written.leaderboards.append(leaderboard)

    with launch.bench(entrants, resources, "run", by_name=bool(predictors)) as bench:
        launch.work_through(bench, plans, write)
    _report_failed_rows(session, written.leaderboards)
    _report_empty(written.leaderboards)
    _report_unscored(
        [each for each in entrants if predictors or not each.part.fallback], written.leaderboards
    )
    if unchanged:
        log.info(f"Left {counted(len(unchanged), 'file')} untouched, as the results are the same")
    if len(unchanged) < len(written.leaderboards) and (folder / "report").is_dir():
        log.info(f"{folder / 'report'} shows earlier results; `kobench report` draws it again")
    full = default_folder(launch.suite.name)
    if predictors and launch.as_written and written.leaderboards and _is_another(full, folder):
        command = f"kobench show {for_shell(folder)} --among {for_shell(full)}"
        log.info(f"To see these rows among the others, run `{command}`")
    session.finish(len(written.leaderboards), folder)
    return written


def _is_another(full: Path, folder: Path) -> bool:
    return full.is_dir() and full.resolve() != folder.resolve()


def _saving(folder: Path, plan: Plan, wanted: bool) -> AbstractContextManager[RawScores | None]:
    """Raw scores appear only after their leaderboard, and so never beside an earlier one."""
    path = files.named(folder, plan.scenario.name, ".npz")
    return saving_to(path) if wanted else contextlib.nullcontext()


def _leaderboard(
    bench: Bench,
    simulation: Simulation,
    session: Session,
    raw: RawScores | None,
    resources: Resources,
) -> Leaderboard:
    keep = raw.add_scores if raw else None
    plan, outcomes, scoring = simulation.plan, simulation.outcomes, Scoring(bench, simulation, keep)
    for note in in_short(simulation.notes):
        log.warning(note)
    if raw:
        raw.add_labels(outcomes, simulation.truths)
        for (kind, truth), folds in sorted(scoring.folds.items()):
            raw.add_folds(kind, truth, folds[0])
    scoring.run(session.advance)
    boards = list(map(scoring.board, simulation.truths))
    notes = simulation.notes + plan.notes
    scenario = ScenarioRecord(
        **plain(plan.scenario.model_dump() | {"notes": notes or None}),
        density=round(outcomes.density, 8),
    )
    if not plan.drawing:
        scenario.files, scenario.graphs = len(plan.networks), len(outcomes.seeds)
    parts = [plan.functionality, plan.generator, *(each.predictor for each in scoring.evaluations)]
    record = run_record(resources, bench.registry, parts, bench.executor)
    record.files, record.seconds = plan.files.digests or None, {}
    for each in scoring.evaluations:
        if each.seconds is not None and not isinstance(each.predictor.part, external.Imported):
            by_name = record.seconds.setdefault(each.predictor.kind, {})
            by_name[each.predictor.label] = float(f"{each.seconds:.3g}")
    return Leaderboard(
        format=results.FORMAT,
        scenario=scenario,
        about=about(plan, (each.predictor for each in scoring.evaluations)),
        run=record,
        boards=boards,
    )


def _place(leaderboard: Leaderboard, suite: Suite, scenarios: Sequence[Scenario]) -> None:
    """Record which suite a leaderboard belongs to, and what that has published for it."""
    leaderboard.scenario.suite = suite.name
    leaderboard.scenario.position = [each.name for each in scenarios].index(leaderboard.name) + 1
    leaderboard.run.settings = identity(scenarios)[:12]
    published = suite.published.get(leaderboard.name, {})
    for board in leaderboard.boards:
        if board.truth == STRUCTURAL and published.get(board.task):
            board.published = dict(published[board.task])


def _report_empty(leaderboards: Sequence[Leaderboard]) -> None:
    """Warn of each scenario in which no board has anything to rank."""
    for each in leaderboards:
        if each.boards and all(board.message for board in each.boards):
            log.warning(f"{each.name}: no predictor was scored: {each.boards[0].message}")


def _report_unscored(asked: Sequence[Registered], leaderboards: Sequence[Leaderboard]) -> None:
    """Warn once of each predictor that the user asked for, but that was scored on no board."""
    entries = [e for each in leaderboards for board in each.boards for e in board.entries]
    kinds = {each.label: each.kind for each in asked if leaderboards}
    for label, kind in kinds.items():
        own = [entry for entry in entries if entry.predictor == label]
        if not own:
            log.warning(f"{label} is skipped: it ranks {kind}s, and no board here does")
        elif all(entry.status == "skipped" for entry in own):
            log.warning(f"{label} is skipped: {own[-1].message}")


def _report_failed_rows(session: Session, leaderboards: Sequence[Leaderboard]) -> None:
    """Report each failed predictor once, however many boards it failed on."""
    failed: dict[tuple[str, str], dict[str, str | None]] = defaultdict(dict)
    for leaderboard in leaderboards:
        for entry in (entry for board in leaderboard.boards for entry in board.entries):
            if entry.status in ("failed", "timeout"):
                failed[entry.predictor, entry.package][leaderboard.name] = entry.message
    for (predictor, package), messages in failed.items():
        where = counted(len(messages), "scenario")
        session.fail(f"{predictor} (from {package}), in {where}: {next(iter(messages.values()))}")
