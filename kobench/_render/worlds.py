"""Leaderboards of several worlds: a summary of each world, and each predictor's rank in each."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Collection, Sequence
from statistics import fmean

from kobench._base.tasks import kind_of
from kobench._formats import overall
from kobench._formats.overall import Standing
from kobench._formats.results import Leaderboard, Sweep
from kobench._render import sweeps as sweep_sheets
from kobench._render.marks import footnotes, marks_of, symbols
from kobench._render.output import Format, View, fraction
from kobench._render.records import document, records
from kobench._render.sheet import Sheet
from kobench._render.summary import summarise


def overview(
    leaderboards: Sequence[Leaderboard],
    sweeps: Sequence[Sweep],
    form: Format,
    task: str | None = None,
    truth: str | None = None,
    featured: Collection[str] = (),
) -> View:
    """A summary that is too long leaves out weak predictors, but none of the `featured`."""
    sheets, worlds = [], overall.worlds(leaderboards)
    several = len(worlds) > 1
    for world, own in worlds.items():
        for page in summarise(own, task, truth, form, featured):
            page.title = world if several else ""
            sheets.append(page)
    sheets += map(sweep_sheets.sheet, sweeps)
    if several:
        sheets += ranks(leaderboards, task, truth)
    return View(sheets, document(leaderboards, sweeps), records(leaderboards, sweeps))


def ranks(
    leaderboards: Sequence[Leaderboard], task: str | None = None, truth: str | None = None
) -> list[Sheet]:
    """A table for each kind of predictor, with a column for each world."""
    by_kind: dict[str, dict[str, dict[str, Standing]]] = defaultdict(dict)
    for world, own in overall.worlds(leaderboards).items():
        for question in overall.main_questions(own, task, truth):
            table = overall.standings([each.board(*question) for each in own])
            if scored := {each.predictor: each for each in table if each.auc is not None}:
                by_kind[kind_of(question[0])][world] = scored
    return [_ranks(kind, columns) for kind, columns in by_kind.items()]


def _ranks(kind: str, columns: dict[str, dict[str, Standing]]) -> Sheet:
    rows = defaultdict(list)
    for standings in columns.values():
        for name, standing in standings.items():
            rows[name].append(standing)
    header = ["predictor", *(textwrap.fill(world, 11) for world in columns)]
    title = f"Predictors of {kind}s: rank in each world, and mean AUC"
    sheet = Sheet(title, header, align="<" + ">" * len(columns))
    for name in sorted(rows, key=lambda name: (_mean_rank(rows[name]), name)):
        sheet.add(name, *(_cell(each.get(name)) for each in columns.values()))
    if any(each.rank is None for own in rows.values() for each in own):
        sheet.notes.append("An AUC without a rank is over only some of the world's scenarios.")
    sheet.footnotes += footnotes(e for own in rows.values() for each in own for e in each.attempted)
    return sheet


def _mean_rank(standings: Sequence[Standing]) -> float:
    return fmean([each.rank for each in standings if each.rank] or [math.inf])


def _cell(standing: Standing | None) -> str:
    """The marks stand here, because a predictor may see more in one world than in another."""
    if standing is None:
        return "-"
    words = symbols(marks_of(standing.attempted)), standing.rank, f"({fraction(standing.auc, 2)})"
    return " ".join(str(word) for word in words if word)
