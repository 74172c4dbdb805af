"""What `compare` says: the differences, and a closer look at the board where A does worst."""

import functools
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kobench._base.errors import counted, listing
from kobench._render import marks
from kobench._render.display import Displayed
from kobench._render.output import Format, View, fraction
from kobench._render.sheet import Sheet

_CASES, _ARCS = 3, 8


class Case(NamedTuple):
    """A candidate, with how often it is positive, and each predictor's score and percentile."""

    genes: tuple[str, ...]
    truth: float
    score_a: float | None  # None for a pair that was left out.
    score_b: float | None
    percentile_a: float
    percentile_b: float


@dataclass(frozen=True)
class Loss:
    """A network, or a gene of a single network.

    Attributes:
        graph: Its number in `export`.
        name: The gene's, or the file's that the network came from.
        cost: By how much A's lead would rise without it, to first order.
        arcs: All of the network's, or the gene's.
        candidates: Those of it that cost most.
    """

    graph: int
    name: str
    cost: float
    arcs: list[tuple[str, str]]
    candidates: list[Case]


class Band(NamedTuple):
    """The candidates whose nodes have from `least` to `most` arcs, and the AUCs among them."""

    least: int
    most: int
    candidates: int
    auc_a: float
    auc_b: float


@dataclass(frozen=True)
class Difference:
    """A's AUC minus B's, with its 95% interval and its two-sided p-value.

    Attributes:
        overall: This is the mean over all scenarios, and its `scenario` is "overall".
        losses: The networks, or on one network the genes, that cost A most.
        average_precision_a, average_precision_b: The two average precisions. The four fields that
            follow give their difference, its interval and its p-value.
        marks_a, marks_b: The facts that each saw beyond the graph, such as "signs", or "external"
            for scores that kobench cannot vouch for.
    """

    scenario: str
    task: str
    truth: str
    difference: float
    low: float
    high: float
    p: float
    auc_a: float
    auc_b: float
    overall: bool = False
    losses: list[Loss] = field(default_factory=list)
    by_degree: list[Band] = field(default_factory=list)
    average_precision_a: float = 0.0
    average_precision_b: float = 0.0
    average_precision_difference: float = 0.0
    average_precision_low: float = -1.0
    average_precision_high: float = 1.0
    average_precision_p: float = 1.0
    marks_a: list[str] = field(default_factory=list)
    marks_b: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Comparison(Displayed):
    """What `compare` returns.

    Attributes:
        a: The name of the predictor that was tested.
        b: The name of the predictor that it was compared with.
        differences: One for each board, and for each task and truth their mean over scenarios.
        failures: What went wrong with plugins.
    """

    a: str
    b: str
    differences: list[Difference]
    failures: list[str]

    def _view(self, form: Format) -> View:
        return comparison(self, form)


def comparison(result: Comparison, form: Format) -> View:
    """LaTeX is for a paper: each table there explains itself, and the closer look is left out."""
    sheets: dict[tuple[str, str, str], Sheet] = {}
    # With plus signs, a table would be too wide for a page.
    end = functools.partial(fraction, digits=4) if form is Format.LATEX else _signed
    for each in result.differences:
        for metric, (a, b, gap, low, high, p) in _figures(each).items():
            header = ["scenario", "A", "B", "A − B", "95% interval", "p"]
            blank = Sheet(f"{each.task}, {each.truth} truth: {metric}", header, align="<>>>>>")
            sheets.setdefault((each.task, each.truth, metric), blank).add(
                each.scenario,
                fraction(a, 4),
                fraction(b, 4),
                _signed(gap),
                f"{end(low)} to {end(high)}",
                f"{p:.2g}" if p >= 1e-9 else "<1e-9",
                style="bold" if each.overall else "",
            )
    boards = [each for each in result.differences if not each.overall]
    of_a = [mark for each in boards for mark in each.marks_a]
    of_b = [mark for each in boards for mark in each.marks_b]
    legend = Sheet(
        f"A is {result.a}{marks.symbols(of_a)}, and B is {result.b}{marks.symbols(of_b)}",
        footnotes=marks.meanings(of_a + of_b),
    )
    if form is Format.LATEX:
        shown = list(sheets.values())
        for sheet in shown:
            sheet.footnotes = [f"{legend.title}.", f"{sheet.title}.", *legend.footnotes]
    else:
        closer = _closer_look(min(boards, key=lambda each: each.difference)) if boards else []
        shown = [legend, *sheets.values(), *closer]
    records = [
        {key: value for key, value in vars(each).items() if not isinstance(value, list)}
        | {"marks_a": " ".join(each.marks_a), "marks_b": " ".join(each.marks_b)}
        for each in result.differences
    ]
    return View(shown, list(map(_whole, result.differences)), records)


def _figures(found: Difference) -> dict[str, list[float]]:
    """For each metric: A's, B's, their difference, its interval, and its p-value."""
    keys = ("a", "b", "difference", "low", "high", "p")
    return {
        "AUC": [found.auc_a, found.auc_b, found.difference, found.low, found.high, found.p],
        "average precision": [getattr(found, f"average_precision_{key}") for key in keys],
    }


def _closer_look(board: Difference) -> list[Sheet]:
    where = f"{board.scenario}, {board.task}, {board.truth} truth"
    bands = Sheet(
        f"A does worst on {where}", ["degree", "candidates", "A", "B", "A − B"], align="<>>>>"
    )
    for least, most, size, a, b in board.by_degree:
        span = f"{least:,} to {most:,}" if most > least else f"{least:,}"
        bands.add(span, f"{size:,}", fraction(a, 4), fraction(b, 4), _signed(a - b))
    bands.notes.append("Each row has the AUCs among the candidates whose genes have so many arcs.")
    advice = [
        "Truth is how often a knock-out is positive. A percentile says where a score stands among "
        "all of that predictor's, from 0 for the lowest to 100 for the highest.",
        "--format json lists what costs A most on every board, with all arcs.",
    ]
    return [bands, *map(_loss, board.losses), Sheet(notes=advice if board.losses else advice[1:])]


def _loss(loss: Loss) -> Sheet:
    header = ["knock-out", "truth", "A's score", "percentile", "B's score", "percentile"]
    what = loss.name or f"graph {loss.graph}"
    title = f"Without {what}, A − B would be about {loss.cost:.2g} higher"
    sheet = Sheet(title, header, align="<>>>>>")
    for each in loss.candidates[:_CASES]:
        sheet.add(" + ".join(each.genes), fraction(each.truth, 2), *_scores(each))
    named = {gene for each in loss.candidates[:_CASES] for gene in each.genes}
    arcs = sorted(loss.arcs, key=named.isdisjoint)
    listed = listing((f"{source}→{target}" for source, target in arcs), _ARCS)
    sheet.notes.append(f"{counted(len(arcs), 'arc')}: {listed}" if arcs else "no arcs")
    return sheet


def _scores(case: Case) -> list[str]:
    both = (case.score_a, case.percentile_a), (case.score_b, case.percentile_b)
    return [x for s, place in both for x in ("none" if s is None else f"{s:.4g}", f"{place:.0f}")]


def _signed(value: float) -> str:
    return f"+{fraction(value, 4)}" if round(value, 4) > 0 else fraction(value, 4)


def _whole(found: Difference) -> dict[str, Any]:
    losses = [
        vars(loss) | {"candidates": [each._asdict() for each in loss.candidates]}
        for loss in found.losses
    ]
    return vars(found) | {"losses": losses, "by_degree": [b._asdict() for b in found.by_degree]}
