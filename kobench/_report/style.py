"""How figures look, and which colour each predictor has in all of them."""

import contextlib
import io
import itertools
import math
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kobench._base.errors import printable
from kobench._base.tasks import kind_of
from kobench._formats.results import Leaderboard

# Paul Tol's "muted" scheme, which stays distinct under the common colour deficiencies.
_COLOURS = (
    "#332288",
    "#CC6677",
    "#117733",
    "#88CCEE",
    "#882255",
    "#DDCC77",
    "#44AA99",
    "#AA4499",
    "#999933",
    "#777777",
    # Darker and brighter companions, for boards of more than ten.
    "#EE7733",
    "#0077BB",
    "#663333",
    "#EE3377",
    "#225555",
    "#CC3311",
    "#33BB44",
    "#222222",
    "#BBAAFF",
    "#997700",
)
_MARKERS = "osD^vP<>Xh"
_DASHES = ("-", "-.", ":")
# The types of image, and the stamps of each that would make two drawings differ.
IMAGES = {"svg": ("Date", "Creator"), "png": ("Software",), "pdf": ("CreationDate",)}
_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # A name with dollar signs is still a name.
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "kobench",
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # Nothing stands above a plot, so a title need not search for room.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#EEEEEE",
    "legend.frameon": False,
}


class Style(NamedTuple):
    color: str
    marker: str
    linestyle: Any


CEILING = Style("#000000", "", "--")
CHANCE = Style("#555555", "", ":")
BACKGROUND = Style("#C8C8C8", ".", "-")


def nth_style(index: int) -> Style:
    lap, colour = divmod(index, len(_COLOURS))
    return Style(
        _COLOURS[colour], _MARKERS[(colour + lap) % len(_MARKERS)], _DASHES[lap % len(_DASHES)]
    )


def predictor_styles(
    leaderboards: Sequence[Leaderboard], highlighted: Collection[str] = ()
) -> dict[str, Style]:
    """No two predictors of a kind look alike. The best get the strongest colours.

    If some are highlighted, all others are in the background.
    """
    kinds, aucs = defaultdict(set), defaultdict(list)
    for board in (board for each in leaderboards for board in each.boards):
        for entry in board.entries:
            kinds[entry.predictor].add(kind_of(board.task))
            aucs[entry.predictor].append(entry.auc or 0.0)
    taken: set[tuple[str, int]] = set()
    styles = {}
    for name in sorted(kinds, key=lambda name: (-sum(aucs[name]) / len(aucs[name]), name)):
        if highlighted and name not in highlighted:
            styles[name] = BACKGROUND
            continue
        index = next(i for i in itertools.count() if not any((k, i) in taken for k in kinds[name]))
        taken |= {(kind, index) for kind in kinds[name]}
        styles[name] = nth_style(index)
    return styles


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def label(text: str, most: int = 36) -> str:
    text = printable(text)
    return text if len(text) <= most else f"{text[: most - 1]}…"


def panels(
    title: str,
    names: Sequence[str],
    axes_labels: tuple[str, str],
    height: float = 2.7,
    margin: float = 2.0,
) -> tuple[Figure, list[Axes]]:
    """One small plot for each name, up to four abreast."""
    rows = math.ceil(len(names) / 4)
    columns = math.ceil(len(names) / rows)
    width = 2.5 if columns > 2 else 3.6
    figure = Figure((width * columns + margin, height * rows + 0.7), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes, name in itertools.zip_longest(grid.flat, names):
        if name is None:
            axes.remove()
        else:
            axes.set_title(label(name, 28))
    for axes in grid[:, 0]:
        axes.set_ylabel(axes_labels[1])
    for axes in grid.flat[len(names) - columns : len(names)]:
        axes.set_xlabel(axes_labels[0])
    letters = int(figure.get_figwidth() * 10)  # About ten bold letters fit in an inch.
    figure.suptitle(textwrap.fill(printable(title), letters), x=0.01, ha="left", fontweight="bold")
    return figure, list(grid.flat[: len(names)])


def legend(figure: Figure, styles: dict[str, Style], *, markers: bool, lines: bool = True) -> None:
    if BACKGROUND in styles.values():
        styles = {k: own for k, own in styles.items() if own != BACKGROUND} | {"others": BACKGROUND}
    handles = [
        Line2D(
            [],
            [],
            color=style.color,
            marker=style.marker if markers else "",
            linestyle=style.linestyle if lines else "none",
        )
        for style in styles.values()
    ]
    figure.legend(handles, list(map(label, styles)), loc="outside right center")


def encode(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=130, metadata=dict.fromkeys(IMAGES[kind]))
    return buffer.getvalue()
