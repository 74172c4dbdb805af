"""Putting measured features, which may be skewed or missing, on one scale for a regression."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.neighbours import Floats
from kobench_builtin.predictors.gene_features import rounded

FURTHEST = 4  # Standard deviations. One outlier must not decide a score.


class Scaling(NamedTuple):
    """Learned from the training rows alone.

    Attributes:
        logged: The columns that look like raw counts, of which log(1 + x) is taken first.
    """

    logged: NDArray[np.bool_]
    centre: Floats
    spread: Floats

    @classmethod
    def of(cls, rows: Floats) -> Self:
        logged = np.array([_are_counts(_known(column)) for column in rows.T])
        columns = [_known(column) for column in _logged(rows, logged).T]
        centre, spread = np.array([(each.mean(), each.std()) for each in columns]).T
        return cls(logged, centre, np.where(spread > 1e-12 * np.abs(centre), spread, np.inf))

    def standard(self, rows: Floats) -> Floats:
        """In standard deviations from the mean. A missing value counts as average."""
        scores = (_logged(rows, self.logged) - self.centre) / self.spread
        return rounded(np.clip(np.nan_to_num(scores), -FURTHEST, FURTHEST))


def _known(column: Floats) -> Floats:
    known = column[~np.isnan(column)]
    return known if len(known) else np.zeros(1)


def _are_counts(values: Floats) -> bool:
    """Counts are never negative, and a few large ones pull their mean far above their median."""
    return bool(values.min() >= 0 and values.max() > 20 and values.mean() > 2 * np.median(values))


def _logged(rows: Floats, columns: NDArray[np.bool_]) -> Floats:
    return np.where(columns, np.log1p(np.maximum(rows, 0)), rows)
