"""The figures of one task and truth across a suite's scenarios."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from kobench._formats import overall
from kobench._formats.results import Board, Entry, Leaderboard, Roc
from kobench._render import terms
from kobench._render.marks import footnotes, marked
from kobench._report.drawing import Sketch
from kobench._report.style import BACKGROUND, CEILING, CHANCE, Style, label, legend, panels

# No more curves than this can be told apart in one plot. The others are drawn in grey.
_MOST_CURVES = 6


@dataclass
class Question:
    task: str
    truth: str
    scenarios: list[tuple[Leaderboard, Board]]
    styles: dict[str, Style]  # The predictors that were scored, best first.

    @classmethod
    def of(
        cls, leaderboards: Sequence[Leaderboard], task: str, truth: str, styles: dict[str, Style]
    ) -> "Question":
        boards = ((each, each.board(task, truth)) for each in leaderboards)
        ranked = [
            (each.model_copy(update={"boards": [board]}), board)  # It may be sent to a worker.
            for each, board in boards
            if board and any(entry.auc is not None for entry in board.entries)
        ]
        table = overall.standings([board for _, board in ranked])
        return cls(
            task,
            truth,
            ranked,
            {s.predictor: styles[s.predictor] for s in table if s.auc is not None},
        )

    def figures(self) -> Iterator[Sketch]:
        if not self.scenarios:
            return
        caption = "Each dot is a predictor's AUC, and the bar through it is the 95% interval."
        if self._has_ceiling:
            caption += f" The dashed line is the {self._ceiling}."
        yield Sketch("auc", caption, self._aucs)
        caption = (
            "Going down a predictor's ranking, the share of positives found against the share of "
            "negatives passed. Chance follows the diagonal, and higher is better."
        )
        yield Sketch("roc", caption, partial(self._curves, precision=False))
        caption = (
            "Going down a predictor's ranking, the share of candidates so far that are positive "
            "(precision) against the share of positives found (recall). Chance is the flat line."
        )
        yield Sketch("precision-recall", caption, partial(self._curves, precision=True))
        if costs := self._costs():
            caption = f"Each predictor's {self._merit} and time, as means over the scenarios."
            yield Sketch("cost", caption, partial(self._cost_figure, costs))

    @property
    def _has_ceiling(self) -> bool:
        return any(board.structural for _, board in self.scenarios)

    @property
    def _ceiling(self) -> str:
        return "ceiling" if self.truth == "structural" else "structural reference"

    def _title(self, what: str) -> str:
        return f"{what} for finding {terms.question(self.task, self.truth)}"

    def _curve_styles(self) -> dict[str, Style]:
        """Keep the colour of a few predictors: the best one, then plugins, then the next best."""
        if BACKGROUND in self.styles.values():  # The user has chosen which to highlight.
            return self.styles
        best, *others = self.styles
        others.sort(key=lambda name: self._entries(name)[0].package == "kobench")
        coloured = [best, *others][:_MOST_CURVES]
        return {name: own if name in coloured else BACKGROUND for name, own in self.styles.items()}

    def _entries(self, *names: str) -> list[Entry]:
        return [e for _, board in self.scenarios for e in board.entries if e.predictor in names]

    def _label(self, name: str) -> str:
        """A long name is cut short, but never its marks."""
        return label(name, 32) + marked(*self._entries(name)).removeprefix(name)

    def _legend(self, styles: dict[str, Style]) -> dict[str, Style]:
        return {self._label(name): style for name, style in styles.items()}

    def _explained(self, figure: Figure, named: Iterable[str], *notes: str) -> Figure:
        """Add the meaning of lines and marks underneath, since a figure is often used alone."""
        if notes := (*notes, *footnotes(self._entries(*named))):
            figure.supxlabel(textwrap.fill("; ".join(notes), 100), x=0.01, ha="left", fontsize=8)
        return figure

    def _aucs(self) -> Figure:
        names = [each.name for each, _ in self.scenarios]
        title = self._title("AUC")
        figure, grid = panels(title, names, ("AUC", ""), 0.6 + 0.19 * len(self.styles), margin=1.5)
        rows = {name: row for row, name in enumerate(self.styles)}
        for axes, (_, board) in zip(grid, self.scenarios, strict=True):
            axes.axvline(0.5, color="#BBBBBB", linewidth=0.8)
            if board.structural:
                axes.axvline(
                    board.structural.ceiling,
                    color=CEILING.color,
                    linestyle=CEILING.linestyle,
                    linewidth=1,
                )
            for entry in board.entries:
                if entry.auc is not None:
                    row, (colour, marker, _) = rows[entry.predictor], self.styles[entry.predictor]
                    ends = [
                        entry.auc if end is None else end for end in (entry.auc_low, entry.auc_high)
                    ]
                    axes.plot(ends, [row, row], color=colour, linewidth=1.5)
                    axes.plot(entry.auc, row, color=colour, marker=marker, markersize=5)
            first_column = (place := axes.get_subplotspec()) and place.is_first_col()
            axes.set_yticks(
                range(len(rows)), [self._label(name) if first_column else "" for name in rows]
            )
            axes.set_ylim(len(rows) - 0.4, -0.6)
            axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        notes = ["bars are 95% intervals", "the grey line is chance"]
        if self._has_ceiling:
            notes.append(f"the dashed line is the {self._ceiling}")
        return self._explained(figure, self.styles, *notes)

    def _curves(self, *, precision: bool) -> Figure:
        names = [each.name for each, _ in self.scenarios]
        sides = (
            ("recall", "precision") if precision else ("false positive rate", "true positive rate")
        )
        figure, grid = panels(
            self._title("Precision-recall curves" if precision else "ROC curves"), names, sides
        )
        styles = self._curve_styles()
        references: dict[str, Style] = {}
        for axes, (_, board) in zip(grid, self.scenarios, strict=True):
            curves = [
                (_points(board, e.roc, e.precision_by_recall, precision), styles[e.predictor])
                for e in board.entries[::-1]
                if e.roc and e.auc is not None
            ]
            for name, bound, style in self._bounds(board):
                curves.append((_points(board, bound, None, precision), style))
                references[name] = style
            chance = [board.prevalence or 0] * 2 if precision else [0, 1]
            curves.append((([0, 1], chance), CHANCE))
            for points, style in sorted(curves, key=lambda curve: curve[1] != BACKGROUND):
                width = 0.6 if style == BACKGROUND else 1.3
                axes.plot(*points, color=style.color, linestyle=style.linestyle, linewidth=width)
            axes.set_xlim(0, 1)
            axes.set_ylim(0, None if precision else 1.01)
        legend(figure, references | {"by chance": CHANCE} | self._legend(styles), markers=False)
        return self._explained(figure, [name for name in styles if styles[name] != BACKGROUND])

    def _bounds(self, board: Board) -> Iterator[tuple[str, Roc, Style]]:
        """The curves of structural lethality. The ceiling lies between its two estimates."""
        known = board.structural
        if known and known.held_out_roc and known.in_sample_roc:
            yield "ceiling, at most", known.in_sample_roc, CEILING._replace(linestyle="-.")
            yield "ceiling, at least", known.held_out_roc, CEILING
        elif known and known.held_out_roc:
            yield self._ceiling, known.held_out_roc, CEILING

    @property
    def _merit(self) -> str:
        return "skill" if any(board.has_skill for _, board in self.scenarios) else "AUC"

    def _costs(self) -> dict[str, tuple[float, float]]:
        """Microseconds a graph, and merit."""
        measured: dict[str, list[tuple[float, float]]] = {name: [] for name in self.styles}
        for each, board in self.scenarios:
            for entry in board.entries:
                seconds = each.seconds(self.task, entry.predictor)
                merit = board.skill(entry) if self._merit == "skill" else entry.auc
                if seconds and merit is not None and entry.predictor in measured:
                    cost = seconds / max(each.scenario.graphs, 1) * 1e6
                    measured[entry.predictor].append((cost, merit))
        return {
            name: (fmean(cost for cost, _ in points), fmean(merit for _, merit in points))
            for name, points in measured.items()
            if points
        }

    def _cost_figure(self, costs: dict[str, tuple[float, float]]) -> Figure:
        sides = ("microseconds for each network, with any training", self._merit)
        title = self._title(f"Running time against {self._merit}")
        figure, [axes] = panels(title, [""], sides, 3.0, margin=3.4)
        if self._merit == "skill":
            axes.axhline(1, color=CEILING.color, linestyle=CEILING.linestyle, linewidth=1)
        for name, point in costs.items():
            axes.plot(
                *point, color=self.styles[name].color, marker=self.styles[name].marker, markersize=7
            )
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        legend(
            figure,
            self._legend({name: self.styles[name] for name in costs}),
            markers=True,
            lines=False,
        )
        return self._explained(figure, costs)


def _points(
    board: Board, roc: Roc, by_recall: list[float] | None, precision: bool
) -> tuple[ArrayLike, ArrayLike]:
    """A curve's points. A precision is drawn only from the first recall at which it is known."""
    if not precision:
        return roc.fpr, roc.tpr
    if by_recall:
        return np.arange(1, len(by_recall) + 1) / len(by_recall), by_recall
    recall, prevalence = np.array(roc.tpr), board.prevalence or 0
    hits, false_hits = recall * prevalence, np.array(roc.fpr) * (1 - prevalence)
    return recall[hits > 0], hits[hits > 0] / (hits + false_hits)[hits > 0]
