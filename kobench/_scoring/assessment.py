"""A predictor's scores, and what is measured on them. These types need no compiler."""

from collections.abc import Sequence
from typing import NamedTuple

from kobench._data.arrays import Floats
from kobench._scoring.folds import Folds
from kobench._scoring.inference import Estimate


class Scores(NamedTuple):
    """One score for each candidate, and the folds if they are cross-validated."""

    values: Floats
    folds: Folds | None = None


class Assessment(NamedTuple):
    """All that a row of a board says.

    Attributes:
        roc: Rows of (false positive rate, true positive rate).
        remarks: What the predictor wants its reader to know.
        trained: Whether the scores are from a model that was trained on the scenario's terms.
    """

    auc: Estimate
    average_precision: Estimate
    precision_at_k: float
    roc: Floats
    precision_by_recall: Floats
    auc_by_graph: float | None
    auc_by_fold: Sequence[float]
    auc_by_repeat: Sequence[float] = ()
    remarks: Sequence[str] = ()
    trained: bool = False
