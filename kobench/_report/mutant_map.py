"""`screen --plot`: the map of single and double mutants, one panel for each phenotype node."""

from __future__ import annotations

import math
import os
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kobench._base import files
from kobench._base.errors import InputError, printable
from kobench._data.arrays import Floats
from kobench._report import style
from kobench._results.phenotype_screens import reaches, title

if TYPE_CHECKING:
    from kobench._results.phenotype_screens import Mutant, PhenotypeScreen

MOST_GENES, MOST_PANELS = 60, 9
_INCH_PER_GENE = 0.125


def plot(screen: PhenotypeScreen, path: str | os.PathLike[str]) -> Path:
    """Draw a map of how each single and double mutant of a screen differs from the wild type.

    Args:
        screen: What `screen` returned when it was given a phenotype and `all_mutants=True`.
        path: The picture to write. Its name must end in .png, .svg or .pdf.

    Returns:
        The path of the picture.

    Examples:
        >>> found = kobench.screen("cell-cycle", start="CycD", phenotype="CycB", all_mutants=True)
        >>> kobench.plot(found, "mutants.svg").name
        'mutants.svg'
    """
    path = check_picture(path)
    if getattr(screen, "mutants", None) is None:
        raise InputError("a map needs a screen with a phenotype and all_mutants=True")
    if not screen.mutants:
        raise InputError(f"{path}: there is no mutant to draw")
    with style.house_style():
        files.write(path, style.encode(_Map(screen).figure(), path.suffix[1:].lower()))
    return path


def check_picture(path: str | os.PathLike[str]) -> Path:
    """To be called before the work whose result would be lost."""
    path = Path(path)
    if path.suffix[1:].lower() not in style.IMAGES:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    files.prepare_folder(path.parent)
    return path


class _Map:
    """Genes by genes, with the singles on the diagonal; one row of that for one gene's partners."""

    def __init__(self, screen: PhenotypeScreen) -> None:
        self._screen = screen
        self._mutants = [each for each in screen.mutants or () if len(each.genes) <= 2]
        everyone = self._by_interest()
        self._left_out = max(len(everyone) - MOST_GENES, 0)
        self._columns = {gene: place for place, gene in enumerate(everyone[:MOST_GENES])}
        self._rows = self._columns if screen.with_gene is None else {screen.with_gene: 0}
        wild = screen.wild_type.items()
        shifts = (
            abs(each.phenotype[name] - value) for each in self._mutants for name, value in wild
        )
        self._reach = max(1, math.ceil(max(shifts)))  # Levels and sums can move by more than 1.

    def figure(self) -> Figure:
        outputs = list(self._screen.wild_type)
        shown = outputs[:MOST_PANELS]
        abreast = min(len(shown), 3 if len(self._rows) > 1 else 1)
        down = -(-len(shown) // abreast)
        margin = 0.06 * max(len(style.label(gene, 24)) for gene in self._columns) + 0.5
        cell = min(0.4, max(_INCH_PER_GENE, 3 / len(self._columns)))
        width = max(abreast * (cell * len(self._columns) + margin) + 1.1, 6.5)
        height = max(down * (cell * len(self._rows) + margin + 0.2) + 0.7, 2.8)
        figure = Figure((width, height), layout="compressed")
        grid = figure.subplots(down, abreast, squeeze=False).ravel()
        for axes, node in zip(grid, shown, strict=False):
            self._panel(axes, node)
        for axes in grid[len(shown) :]:
            axes.remove()
        side, length = ("right", 1.0) if len(self._rows) > 1 else ("bottom", 0.4)
        panels = grid[: len(shown)].tolist()
        bar = figure.colorbar(grid[0].images[0], ax=panels, location=side, shrink=length, aspect=30)
        bar.set_label("change from the wild type")
        remarks = ["Dots are hits"]
        if len(self._rows) > 1:
            remarks.append("singles are on the diagonal")
        if any(np.ma.is_masked(axes.images[0].get_array()) for axes in panels):
            remarks.append("dark grey was not run")
        if self._left_out:
            remarks.append(f"{self._left_out:,} weaker genes are left out")
        if shown != outputs:
            remarks.append(f"{len(outputs) - len(shown)} more outputs are left out")
        heading = printable(f"{title(self._screen)}. {'; '.join(remarks)}.")
        figure.suptitle(textwrap.fill(heading, int(width * 11)), fontsize=10)
        return figure

    def _panel(self, axes: Axes, node: str) -> None:
        wild = self._screen.wild_type[node]
        shifts: Floats = np.full((len(self._rows), len(self._columns)), np.nan)
        for each in self._mutants:
            for cell in self._cells(each):
                shifts[cell] = each.phenotype[node] - wild
        colours = colormaps["RdBu_r"].with_extremes(bad="#999999")
        axes.imshow(shifts, cmap=colours, vmin=-self._reach, vmax=self._reach, interpolation="none")
        hits = [cell for each in self._screen.hits for cell in self._cells(each)]
        if here := [cell for cell in hits if reaches(abs(shifts[cell]), self._screen.effect)]:
            rows, columns = zip(*here, strict=True)
            axes.scatter(columns, rows, s=14, color="black", edgecolors="white", linewidths=0.6)
        names = [[style.label(gene, 24) for gene in side] for side in (self._columns, self._rows)]
        axes.set_xticks(range(len(names[0])), names[0], rotation=90, fontsize=7)
        axes.set_yticks(range(len(names[1])), names[1], fontsize=7)
        axes.tick_params(length=0)
        axes.grid(False)
        axes.set_title(f"{style.label(node)}: {wild:.2f} in the wild type")

    def _cells(self, mutant: Mutant) -> set[tuple[int, int]]:
        ends = [(mutant.genes[0], mutant.genes[-1]), (mutant.genes[-1], mutant.genes[0])]
        return {
            (self._rows[row], self._columns[column])
            for row, column in ends
            if len(mutant.genes) <= 2 and row in self._rows and column in self._columns
        }

    def _by_interest(self) -> list[str]:
        """The genes: single hits, then those in a double hit, each by how far it moves things."""
        screen = self._screen
        moves: dict[str, float] = {}
        for each in self._mutants:
            shift = sum(abs(each.phenotype[node] - wild) for node, wild in screen.wild_type.items())
            moves |= {gene: moves.get(gene, 0) + shift for gene in each.genes}
        orders = {gene: len(each.genes) for each in reversed(screen.hits) for gene in each.genes}
        return sorted(moves, key=lambda gene: (min(orders.get(gene, 3), 3), -moves[gene], gene))
