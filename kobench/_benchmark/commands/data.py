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
    """List the public data files that a suite can name as `pinned:FILE`.

    Returns:
        Each file's address, size, hash, credit and licence, and its path if it is on this machine.

    Examples:
        >>> credits = {each.file: each.credit for each in kobench.list_data()}
        >>> credits["truth/ecoli_keio_essential.txt"]
        'The Keio collection (Baba et al. 2006)'
    """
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
    """Download the public data that a suite needs, unless it is already on this machine.

    Args:
        suite: A suite's file or name. By default, every file that `list_data` gives is fetched.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        progress: A function that is called with the share that is done, and with a description.

    Returns:
        The path of each file, whose hash has been checked.

    Examples:
        >>> kobench.fetch_data("quick")  # This suite draws its networks, and needs no file.
        []
    """
    if suite is None:
        return pinned.fetch(pinned.catalogue().values(), progress)
    scenarios = load_suite(find_suite(Registry.of(plugins), suite).path)
    return pinned.fetch(pinned_files(scenarios), progress)
