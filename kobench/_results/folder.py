"""A folder of results, from a run just now or from disk."""

from __future__ import annotations

import copy
import datetime
import itertools
import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from kobench._base import files
from kobench._base.arguments import as_list, fits
from kobench._base.errors import InputError, a_kind_of, as_unicode, unknown, within
from kobench._base.system.paths import common_folder, from_here, in_order
from kobench._formats import reruns
from kobench._formats.results import Leaderboard, RunRecord, Sweep, load_files
from kobench._render import worlds
from kobench._render.display import Displayed
from kobench._render.output import Format, View
from kobench._results import doubts
from kobench._results.among import placed_among

HOME = Path("leaderboards")


@dataclass(frozen=True)
class Results(Displayed):
    """What `run`, `sweep` and `load` return. It shows as the summary, in rich and in notebooks.

    Attributes:
        folder: Where the files are.
        leaderboards: One for each scenario, with the keys of its TOML file as attributes.
        sweeps: Likewise, one for each sweep.
        failures: What went wrong with plugins during the run.
    """

    folder: Path
    leaderboards: list[Leaderboard] = field(default_factory=list)
    sweeps: list[Sweep] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    # The predictors that the user asked for, whose rows a summary must not leave out.
    _featured: frozenset[str] = field(default=frozenset(), kw_only=True, compare=False)

    def __repr__(self) -> str:
        names = [each.name for each in self.leaderboards] + [each.name for each in self.sweeps]
        return f"<Results in {self.folder}: {', '.join(names)}>"

    def _view(self, form: Format) -> View:
        return summary(self, form)


def summary(
    results: Results, form: Format, task: str | None = None, truth: str | None = None
) -> View:
    return worlds.overview(
        results.leaderboards, results.sweeps, form, task, truth, results._featured
    )


def default_folder(suite: str, is_trial: bool = False) -> Path:
    """Where a suite's results go. A trial has its own folder, so it never replaces a full run."""
    return files.named(HOME, suite, "-trial" if is_trial else "")


def load(
    path: str | os.PathLike[str] | None = None,
    *more: str | os.PathLike[str],
    among: str | os.PathLike[str] | None = None,
) -> Results:
    """Read the results that `run` or `sweep` wrote.

    Args:
        path: A result file, or a folder of them. By default, the last run under `leaderboards/`.
        *more: Further files or folders. Scenarios of one name are then called `folder/name`.
        among: The results of another run of the same scenarios, such as `leaderboards/paper`. The
            rows that were read are placed on its boards, without a rank.

    Returns:
        The leaderboards and the sweeps.

    Examples:
        >>> _ = kobench.run("quick", graphs=20, predictors=["out-degree"], out="first")
        >>> kobench.load("first")
        <Results in first: random-p0.14, dad-a0.1-r0.25>
    """
    for each in (path or "", *more, among or ""):
        if not isinstance(each, str | os.PathLike):
            raise InputError(f"results are loaded from a path, not from {a_kind_of(each)}")
    if more:
        places = {Path(each).resolve(): Path(each) for each in (path or _latest(), *more)}.values()
        # `leaderboards/*` also names the report that was drawn from it.
        results = _merged([_load(each) for each in places if not _is_report(each)])
    else:
        results = _load(_latest() if path is None else Path(path))
    if among is None:
        return results
    hosts = _load(Path(among))
    with within(str(hosts.folder)):
        placed = replace(
            results, leaderboards=placed_among(results.leaderboards, hosts.leaderboards)
        )
    # A run of every predictor singles out none of them.
    is_selection = bool(_predictors(placed) - _predictors(results))
    return replace(placed, _featured=_predictors(results)) if is_selection else placed


def _predictors(results: Results) -> frozenset[str]:
    boards = (board for each in results.leaderboards for board in each.boards)
    return frozenset(entry.predictor for board in boards for entry in board.entries)


def _is_report(place: Path) -> bool:
    return (place / "index.html").is_file() and not _toml_files(place)


def _merged(parts: Sequence[Results]) -> Results:
    if not parts:
        raise InputError("found neither a leaderboard nor a sweep, but only reports")
    home = common_folder([each.folder.resolve() for each in parts])
    records: list[tuple[Path, Any, RunRecord]] = []
    for each in parts:
        folder = each.folder.resolve().relative_to(home) if home else each.folder.resolve()
        records += [(folder, board.scenario, board.run) for board in each.leaderboards]
        records += [(folder, sweep.sweep, sweep.run) for sweep in each.sweeps]
    namesakes = defaultdict(list)
    for folder, about, run in records:
        namesakes[type(about), about.name].append((folder, about, run))
    repeated = [alike for alike in namesakes.values() if len(alike) > 1]
    for folder, about, _ in itertools.chain(*repeated):
        about.name = as_unicode(f"{folder.as_posix()}/{about.name}")
    doubts.about_namesakes([[(about, run) for _, about, run in alike] for alike in repeated])
    leaderboards = [board for each in parts for board in each.leaderboards]
    sweeps = [sweep for each in parts for sweep in each.sweeps]
    return Results(from_here(home) if home else Path(), leaderboards, sweeps)


def narrowed(results: Results, predictors: Sequence[str]) -> Results:
    """Keep only the rows of these predictors, if any are named. Their ranks do not change."""
    if not predictors:
        return results
    kept, leaderboards = matching(results, predictors), copy.deepcopy(results.leaderboards)
    for board in (board for each in leaderboards for board in each.boards):
        board.entries = [entry for entry in board.entries if entry.predictor in kept]
    for each in leaderboards:
        each.boards = [board for board in each.boards if board.entries]
    leaderboards = [each for each in leaderboards if each.boards]
    return replace(results, leaderboards=leaderboards, _featured=frozenset(kept))


def matching(results: Results, patterns: Sequence[str]) -> set[str]:
    """The predictors that fit any of the patterns, each of which must fit one."""
    names, found = _predictors(results), set()
    for pattern in as_list(patterns):
        own = {name for name in names if fits(pattern, name) or name.endswith(f":{pattern}")}
        if not own:
            raise InputError(unknown("predictor", pattern, names))
        found |= own
    return found


def _load(place: Path) -> Results:
    if not place.exists() and (HOME / place).exists():
        place = HOME / place
    if not place.exists():
        beside = [str(each) for each in [*place.parent.glob("*.toml"), *HOME.glob("*")]]
        raise InputError(unknown("file or folder", str(place), beside))
    folder, paths = (place, _toml_files(place)) if place.is_dir() else (place.parent, [place])
    if not paths and any(place.glob("*/*.toml")):
        return _load(_latest(place))
    leaderboards, sweeps = load_files(paths)
    if not leaderboards and not sweeps:
        raise InputError(f"{place}: found neither a leaderboard nor a sweep")
    doubts.about_folder(folder, [(each.scenario, each.run) for each in leaderboards])
    doubts.about_folder(folder, [(each.sweep, each.run) for each in sweeps])
    return Results(folder, leaderboards, sweeps)


def _toml_files(folder: Path) -> list[Path]:
    return in_order(path for path in folder.glob("*.toml") if not path.name.startswith("."))


def _latest(home: Path = HOME) -> Path:
    """The folder of the last run.

    This goes by the date inside each folder's newest file, since a checkout resets files' times.
    """
    dates = {}
    for folder in in_order(home.glob("*/")):
        newest = sorted(_toml_files(folder), key=lambda path: path.stat().st_mtime)[-1:]
        try:
            leaderboards, sweeps = load_files(newest)
        except InputError:
            continue
        for run in [each.run for each in leaderboards] + [each.run for each in sweeps]:
            dates[folder] = run.date, newest[0].stat().st_mtime
            if rerun := reruns.last_time(folder):
                date = datetime.datetime.fromtimestamp(rerun, datetime.UTC)
                dates[folder] = max(dates[folder], (date.isoformat(timespec="seconds"), rerun))
    if not dates:
        raise InputError(
            f"no results under {home}/; give a path, or start with `kobench run quick`"
        )
    return max(dates, key=dates.__getitem__)
