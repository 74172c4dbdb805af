"""`kobench data`: the public files that built-in suites run on."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kobench._base.errors import InputError
from kobench._base.log import Progress, log, silent
from kobench._benchmark.lookup import find_suite
from kobench._formats import pinned
from kobench._formats.pinned import Pinned
from kobench._formats.suite import Scenario, load_suite
from kobench._plugins.registry import Plugin, Registry


@dataclass(frozen=True)
class DataFile:
    """A pinned file. `path` is where it is on this machine, or None if it is not here."""

    file: str
    url: str
    bytes: int
    sha256: str
    credit: str
    licence: str
    path: str | None


def list_data() -> list[DataFile]:
    """Every file that a suite can name as `pinned:FILE`, with its source and credit."""
    return [
        DataFile(each.name, each.url, each.size, each.sha256, each.credit, each.licence, _at(each))
        for each in pinned.catalogue().values()
    ]


def _at(file: Pinned) -> str | None:
    try:
        path = file.find()
    except InputError as error:
        log.warning(str(error))
        return None
    return None if path is None else str(path)


def fetch_data(
    suite: str | os.PathLike[str] | None = None,
    *,
    plugins: Iterable[Plugin] = (),
    progress: Progress = silent,
) -> list[Path]:
    """Download what a suite needs and is not here yet; by default, all. Returns where it all is."""
    if suite is None:
        return pinned.fetch(pinned.catalogue().values(), progress)
    scenarios = load_suite(find_suite(Registry.of(plugins), suite).path)
    return pinned.fetch(pinned_files(scenarios), progress)


def pinned_files(scenarios: Iterable[Scenario]) -> list[Pinned]:
    keys = {"params", "labels"}
    return list(pinned.named_by([each.model_dump(include=keys) for each in scenarios]))
