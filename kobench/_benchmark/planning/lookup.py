"""Finding the suite that a user names, and the public files that it needs."""

import os
from collections.abc import Iterable
from pathlib import Path

from kobench._base.errors import InputError, printable, unknown
from kobench._formats import pinned
from kobench._formats.attributes import paths_in
from kobench._formats.pinned import Pinned
from kobench._formats.suite import Scenario
from kobench._plugins.parts import Suite
from kobench._plugins.registry import Registry


def find_suite(registry: Registry, suite: str | os.PathLike[str]) -> Suite:
    """A registered suite by its name, or else a file."""
    name, path = os.fspath(suite), Path(suite)
    offered = registry.of_kind("suite")
    if isinstance(suite, str) and any(each.answers_to(name) for each in offered):
        found: Suite = registry.find("suite", name).part
        return found
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise InputError(unknown("suite", name, [each.label for each in offered]))
    return Suite(printable(path.stem).replace(":", "-").strip() or "suite", path)


def pinned_files(scenarios: Iterable[Scenario]) -> list[Pinned]:
    keys = {"params", "labels", "aliases"}
    named = [[each.model_dump(include=keys), paths_in(each.attributes)] for each in scenarios]
    return list(pinned.named_by(named))
