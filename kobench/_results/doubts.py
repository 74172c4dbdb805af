"""Warnings about results that are shown together, but were not made together."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kobench._base.errors import listing
from kobench._base.log import log
from kobench._formats.results import LIBRARIES, RunRecord

# The settings of a scenario or a sweep, and the record of its run.
Result = tuple[Any, RunRecord]

_SIZES = ("seed", "graphs", "probes", "folds")
_DEFINING = ("generator", "params", "functionality", "labels", "reveals", "attributes", "train_on")
_FILES = "the number of files"
_SET_BY_SUITE = {*_SIZES, *_DEFINING, _FILES}


def about_folder(folder: Path, results: Sequence[Result]) -> None:
    """Warn if the results in one folder differ in their sizes, versions or data."""
    for key, cases in _differences(results).items():
        log.warning(f"{folder}: {_from_different_runs(key, cases)}")


def about_namesakes(groups: Sequence[Sequence[Result]]) -> None:
    """Warn if results of one name differ in anything that defines them.

    Two suites may well use one name for different scenarios, so all such cases get one line.
    """
    names, keys = [], set()
    for group in groups:
        for key, cases in _differences(group, namesakes=True).items():
            if key not in _SET_BY_SUITE or _differs_within_a_suite(group, key):
                log.warning(_from_different_runs(key, cases))
            else:
                names += [about.name for about, _ in group]
                keys.add(key)
    if names:
        log.warning(
            f"{listing(dict.fromkeys(names), 3)} share names, but are from different suites, "
            f"and differ in {listing(sorted(keys), len(keys))}"
        )


def _differs_within_a_suite(group: Sequence[Result], key: str) -> bool:
    by_suite = defaultdict(list)
    for about, run in group:
        by_suite[getattr(about, "suite", None)].append((about, run))
    return any(key in _differences(own, namesakes=True) for own in by_suite.values())


def _from_different_runs(key: str, cases: str) -> str:
    return f"these results come from different runs, and {key} is {cases}; run them again"


def _differences(results: Sequence[Result], *, namesakes: bool = False) -> dict[str, str]:
    """For each setting that differs, its values and where they are, as in "1 in a, 2 in b"."""
    settings: dict[str, dict[object, str]] = defaultdict(dict)
    # One suite may well give its scenarios different sizes.
    sizes = _SIZES if len({run.settings for _, run in results}) > 1 else ()
    for about, run in results:
        values = {key: getattr(about, key, None) for key in sizes}
        values |= {key: run.versions[key] for key in run.versions.keys() - LIBRARIES}
        values |= {f"the content of {file}": own for file, own in (run.files or {}).items()}
        if namesakes:
            values |= {key: str(getattr(about, key, None) or "not set") for key in _DEFINING}
            values[_FILES] = getattr(about, "files", None)
        for key, value in values.items():
            if value is not None:
                settings[key].setdefault(value, about.name)
    return {
        key: listing((f"{value} in {name}" for value, name in by_value.items()), 3)
        for key, by_value in sorted(settings.items())
        if len(by_value) > 1
    }
