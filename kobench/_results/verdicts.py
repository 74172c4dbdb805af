"""What `list` and `check` say about plugins."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kobench._render.output import View
from kobench._render.sheet import Sheet

if TYPE_CHECKING:
    from kobench._data.graph import Graph

_TITLES = {
    "generator": "Generators",
    "functionality": "Functionalities",
    "update": "Updates",
    "node": "Node predictors",
    "pair": "Pair predictors",
    "arc": "Arc predictors",
    "ranker": "Rankers",
    "reader": "Readers",
    "suite": "Suites",
}


@dataclass(frozen=True)
class PartInfo:
    """One part that a plugin offers.

    Its `kind` is "node", "pair" or "arc" for a predictor. Other kinds are "generator", "reader",
    "functionality", "update", "ranker" and "suite".
    """

    kind: str
    name: str
    package: str
    parameters: str
    description: str


@dataclass(frozen=True)
class Verdict:
    """How one part fared. If it failed, `graph` is the smallest found on which it does."""

    kind: str
    name: str
    package: str
    fault: str | None = None
    graph: Graph | None = None
    note: str | None = None

    def __str__(self) -> str:
        where = f"; smallest failing graph: kobench.{self.graph!r}" if self.graph else ""
        return f"{self.kind} {self.name}: {self.fault or self.note or 'ok'}{where}"


def catalogue(parts: Sequence[PartInfo]) -> View:
    sheets = []
    for kind, group in itertools.groupby(parts, lambda each: each.kind):
        sheet = Sheet(header=[_TITLES[kind], "package", "description"], align="<<<")
        for each in group:
            parameters = f" Parameters: {each.parameters}" if each.parameters else ""
            sheet.add(each.name, each.package, each.description + parameters)
        sheets.append(sheet)
    records = [vars(each) for each in parts]
    return View(sheets, records, records)


def verdicts(checked: Sequence[Verdict]) -> View:
    sheet = Sheet(header=["kind", "name", "result"], align="<<<")
    faults = []
    for each in checked:
        result = "FAILED" if each.fault else each.note or "ok"
        sheet.add(each.kind, each.name, result, style="red" if each.fault else "")
        if each.fault:
            graph = [f"Smallest failing graph: kobench.{each.graph!r}"] if each.graph else []
            faults.append(Sheet(f"{each.kind} {each.name}", notes=[each.fault, *graph]))
    records = [vars(each) | {"graph": each.graph and repr(each.graph)} for each in checked]
    return View([sheet, *faults], records, records)
