"""The attributes that a scenario reveals, and the checks that keep its labels out of them."""

from collections.abc import Sequence
from pathlib import Path

from kobench._base.errors import InputError
from kobench._base.log import log
from kobench._benchmark.planning.input_files import InputFiles
from kobench._formats.attributes import AttributeFile, parts_of, pinned_sets
from kobench._formats.labels import LabelFile
from kobench._formats.suite import Scenario

_KEYS = {
    "lethal": "node",
    "viable": "node",
    "synthetic_lethal": "pair",
    "not_synthetic_lethal": "pair",
}


def check_for_labels(scenario: Scenario, kinds: Sequence[str], files: InputFiles) -> None:
    """Refuse an attribute that is the label itself. Warn of one that comes from the same file."""
    labels: list[tuple[Path, LabelFile]] = [
        (files.locate(file.path).resolve(), file)
        for key, kind in _KEYS.items()
        if kind in kinds and (file := getattr(scenario.labels, key, None))
    ]
    for part in parts_of(scenario.attributes):
        if isinstance(part, str) and part in pinned_sets():
            continue
        table = {part: [AttributeFile(path=part)]} if isinstance(part, str) else part
        for name, file in ((name, file) for name, own in table.items() for file in own):
            path = files.locate(file.path).resolve()
            for label in (each for at, each in labels if at == path and each.sheet == file.sheet):
                _check(name, file, label)


def _check(name: str, file: AttributeFile, label: LabelFile) -> None:
    columns = [{str(each).casefold() for each in f.values} for f in (file, label)]
    if not all(columns) or columns[0] & columns[1]:
        raise InputError(
            f"attributes: {name} would show predictors the labels that they are scored on, which "
            f"are in {label.path} too"
        )
    log.warning(
        f"attributes: {name} comes from the file of the labels, {label.path}; make sure that the "
        "labels were not computed from it"
    )
