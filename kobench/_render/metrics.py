"""The two metrics that have intervals, as the cells of a table."""

from typing import NamedTuple

from kobench._formats.results import Board, Entry
from kobench._render.output import fraction
from kobench._render.sheet import Score


class Metric(NamedTuple):
    """A metric's heading, and its key in an entry. Its interval is in KEY_low and KEY_high."""

    name: str
    key: str

    def digits(self, board: Board) -> int:
        """Where positives are rare, an average precision is small and needs another digit."""
        return 4 if self is AP and (board.prevalence or 0) < 0.01 else 3

    def score(
        self, entry: Entry, board: Board, digits: int = 3, *, with_interval: bool = False
    ) -> Score:
        value = getattr(entry, self.key)
        best = max(getattr(each, self.key) or 0 for each in board.entries)
        return Score.of(
            fraction(value, digits),
            best=fraction(value, digits) == fraction(best, digits),
            interval=self.interval(entry, digits) if with_interval else "",
        )

    def interval(self, entry: Entry, digits: int = 3) -> str:
        low, high = getattr(entry, f"{self.key}_low"), getattr(entry, f"{self.key}_high")
        return "" if low is None else f"{fraction(low, digits)}-{fraction(high, digits)}"


AUC = Metric("AUC", "auc")
AP = Metric("AP", "average_precision")
