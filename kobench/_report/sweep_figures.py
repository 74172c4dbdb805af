"""The figures of a set of sweeps: the paper's three, for whichever sweeps there are."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from kobench._formats.results import Mean, Sweep
from kobench._report.drawing import Sketch
from kobench._report.style import Style, legend, nth_style, panels

_OUTCOMES = {
    "zero_viable": "none lethal alone, pair viable",
    "zero_lethal": "none lethal alone, pair lethal",
    "one_viable": "one lethal alone, pair viable",
    "one_lethal": "one lethal alone, pair lethal",
    "both_viable": "both lethal alone, pair viable",
    "both_lethal": "both lethal alone, pair lethal",
}


def figures(sweeps: Sequence[Sweep]) -> Iterator[Sketch]:
    """Bars are standard errors, often smaller than the marks."""
    styles = {each.name: nth_style(index) for index, each in enumerate(sweeps)}
    yield Sketch(
        "density",
        "The mean density of the networks, with standard errors.",
        partial(_density, sweeps, styles),
    )
    caption = "The share of single knock-outs that are lethal, with standard errors."
    yield Sketch("lethality", caption, partial(_lethality, sweeps, styles))
    caption = "The share of pairs with each of the six outcomes, on a logarithmic scale."
    yield Sketch("pairs", caption, partial(_outcomes, sweeps))


def _line(
    axes: Axes, x: Sequence[float], statistic: Mean, style: Style, *, logarithmic: bool = False
) -> None:
    y = np.array(statistic.mean)
    shown = np.where(y > 0, y, np.nan) if logarithmic else y
    axes.errorbar(x, shown, statistic.error, markersize=3.5, linewidth=1.1, **style._asdict())


def _density(sweeps: Sequence[Sweep], styles: dict[str, Style]) -> Figure:
    parameters = list(dict.fromkeys(each.sweep.vary for each in sweeps))
    figure, grid = panels(
        "Density of the networks against each parameter",
        [f"over {name}" for name in parameters],
        ("", "density"),
    )
    for axes, parameter in zip(grid, parameters, strict=True):
        axes.set_xlabel(axes.get_title().removeprefix("over "))
        for each in sweeps:
            if each.sweep.vary == parameter:
                _line(axes, each.sweep.values, each.statistics["density"], styles[each.name])
    legend(figure, styles, markers=True)
    return figure


def _lethality(sweeps: Sequence[Sweep], styles: dict[str, Style]) -> Figure:
    figure, [axes] = panels(
        "Share of lethal knock-outs against density",
        [""],
        ("density", "share lethal"),
        3.2,
        margin=3.0,
    )
    for each in sweeps:
        _line(axes, each.statistics["density"].mean, each.statistics["lethal"], styles[each.name])
    axes.set_ylim(0)
    legend(figure, styles, markers=True)
    return figure


def _outcomes(sweeps: Sequence[Sweep]) -> Figure:
    names = [each.name for each in sweeps]
    figure, grid = panels(
        "Outcomes of double knock-outs against density",
        names,
        ("density", "share of pairs"),
        margin=2.5,
    )
    styles = {text: nth_style(index) for index, text in enumerate(_OUTCOMES.values())}
    for axes, each in zip(grid, sweeps, strict=True):
        for key, text in _OUTCOMES.items():
            _line(
                axes,
                each.statistics["density"].mean,
                each.statistics[key],
                styles[text],
                logarithmic=True,
            )
        axes.set_ylim(1e-5, 1.5)
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(
            FuncFormatter(lambda value, _: f"{value:.5f}".rstrip("0").rstrip("."))
        )
        axes.yaxis.set_minor_formatter(NullFormatter())
    legend(figure, styles, markers=True)
    return figure
