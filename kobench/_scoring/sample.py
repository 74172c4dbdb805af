"""The independent units of a board, which its intervals treat as a random sample."""

import functools
from dataclasses import dataclass

import numpy as np

from kobench._data.arrays import Floats, Indices, Offsets
from kobench._scoring.inference import Estimate, HeldOut, Influence
from kobench._scoring.labels import Labels


@dataclass(frozen=True)
class Sample:
    """The units are networks, or on a single network its genes or groups of genes.

    Attributes:
        offsets: Where each network's candidates start. None on a single network.
        units: On a single network, the unit of each gene of each candidate.
        trainable: Whether predictors can be cross-validated on it. Their intervals then need the
            influence of each pair, which is too bulky to keep on other boards.
    """

    labels: Labels
    offsets: Offsets | None = None
    units: Indices | None = None
    trainable: bool = False

    def estimate(self, value: float, influence: Floats, held_out: HeldOut | None) -> Estimate:
        """`influence` has a number for each network, or on a single one for each candidate."""
        return Estimate(value, self._gathered(influence), self._rarer, held_out)

    def _gathered(self, values: np.ndarray) -> Influence:
        if self.units is None:
            return Influence(values)
        counted = values[self.labels.total > 0]
        first, second, present = self._ends
        by_unit = np.bincount(first, counted, len(present))
        by_unit += np.bincount(second, counted * (first != second), len(present))
        units = np.asarray(by_unit[present], np.float64)
        if not self.trainable or self.units.shape[1] == 1:
            return Influence(units)
        cell_of, apart = self._cells
        cells = np.bincount(cell_of, counted)
        return Influence(units, cells[apart], cells[~apart])

    @functools.cached_property
    def _ends(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lower and the higher unit of each candidate that counts, and which units have any."""
        assert self.units is not None
        ends = self.units[self.labels.total > 0].astype(np.intp)
        first, second = np.minimum(ends[:, 0], ends[:, -1]), np.maximum(ends[:, 0], ends[:, -1])
        return first, second, np.bincount(ends.ravel()) > 0

    @functools.cached_property
    def _cells(self) -> tuple[np.ndarray, np.ndarray]:
        """Each candidate's cell, and whether a cell joins two units. Like units share a cell."""
        first, second, present = self._ends
        cells, cell_of = np.unique(first * len(present) + second, return_inverse=True)
        return cell_of, np.not_equal(*np.divmod(cells, len(present)))

    @functools.cached_property
    def _rarer(self) -> int:
        """How many independent candidates the rarer class has at most."""
        positive, total, _ = self.labels
        counts = []
        for members in (positive > 0, positive < total):
            if self.offsets is not None:
                starts = self.offsets[:-1][np.diff(self.offsets) > 0]
                counts.append(np.count_nonzero(np.logical_or.reduceat(members, starts)))
            else:
                counts.append(min(np.count_nonzero(self._gathered(members).units), members.sum()))
        return int(min(counts))
