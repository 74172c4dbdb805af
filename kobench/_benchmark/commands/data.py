"""`kobench data`: the public files that built-in suites run on."""

import os
from collections.abc import Iterable
from pathlib import Path

from kobench._base.errors import InputError
from kobench._base.log import Progress, log, silent
from kobench._benchmark.planning.lookup import find_suite, pinned_files
from kobench._formats import pinned
from kobench._formats.pinned import Pinned
from kobench._formats.suite import load_suite
from kobench._plugins.registry import Plugin, Registry
from kobench._results.inventory import DataFile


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
