"""A folder of results, from a run just now or from disk."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from kobench._base.display import Displayed
from kobench._base.errors import InputError, listing, unknown
from kobench._base.log import log
from kobench._formats.results import Leaderboard, RunRecord, Sweep, load_files
from kobench._formats.toml import Record

HOME = Path("leaderboards")

_LIBRARIES = {"python", "numpy", "scipy", "numba", "networkx", "scikit-learn"}


@dataclass(frozen=True)
class Results(Displayed):
    """What `run`, `sweep` and `load` return. Printing it with rich gives the summary.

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

    def __repr__(self) -> str:
        names = [each.name for each in self.leaderboards] + [each.name for each in self.sweeps]
        return f"<Results in {self.folder}: {', '.join(names)}>"


def load(path: str | os.PathLike[str] | None = None) -> Results:
    """Read a result file or a folder of them; by default, the latest under `leaderboards/`."""
    place = _latest() if path is None else Path(path)
    if not place.exists() and (HOME / place).exists():
        place = HOME / place
    if not place.exists():
        beside = [str(each) for each in [*place.parent.glob("*.toml"), *HOME.glob("*")]]
        raise InputError(unknown("file or folder", str(place), beside))
    folder, paths = (place, _toml_files(place)) if place.is_dir() else (place.parent, [place])
    if not paths and any(place.glob("*/*.toml")):
        return load(_latest(place))
    leaderboards, sweeps = load_files(paths)
    if not leaderboards and not sweeps:
        raise InputError(f"{place}: found neither a leaderboard nor a sweep")
    for doubt in _unlike({each.name: (each.scenario, each.run) for each in leaderboards}):
        log.warning(f"{folder}: {doubt}")
    for doubt in _unlike({each.name: (each.sweep, each.run) for each in sweeps}):
        log.warning(f"{folder}: {doubt}")
    return Results(folder, leaderboards, sweeps)


def _unlike(results: Mapping[str, tuple[Record, RunRecord]]) -> Iterator[str]:
    """How results that were not made together differ, where that makes them hard to compare."""
    settings: dict[str, dict[object, str]] = defaultdict(dict)
    one_suite = len({run.settings for _, run in results.values()}) == 1
    for name, (about, run) in results.items():
        # One suite may well give its scenarios different sizes.
        keys = () if one_suite else ("seed", "graphs", "probes", "folds")
        values = {key: getattr(about, key, None) for key in keys}
        values |= {key: run.versions[key] for key in run.versions.keys() - _LIBRARIES}
        for key, value in values.items():
            if value is not None:
                settings[key].setdefault(value, name)
    for key, by_value in sorted(settings.items()):
        if len(by_value) > 1:
            cases = listing((f"{value} in {name}" for value, name in by_value.items()), 3)
            yield f"these results come from different runs, and {key} is {cases}; run them again"


def _toml_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*.toml") if not path.name.startswith("."))


def _latest(home: Path = HOME) -> Path:
    """By the date in each folder's newest file, which unlike a file's time survives a checkout."""
    dates = {}
    for folder in sorted(home.glob("*/")):
        newest = sorted(_toml_files(folder), key=lambda path: path.stat().st_mtime)[-1:]
        try:
            leaderboards, sweeps = load_files(newest)
        except InputError:
            continue
        for run in [each.run for each in leaderboards] + [each.run for each in sweeps]:
            dates[folder] = run.date, newest[0].stat().st_mtime
    if not dates:
        raise InputError(
            f"no results under {home}/; give a path, or start with `kobench run quick`"
        )
    return max(dates, key=dates.__getitem__)
