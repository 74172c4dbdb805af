"""Which sets move a read-out, which pairs are synergies or rescues, and which calls are close."""

from typing import NamedTuple

import numpy as np

from kobench._data.arrays import Bools, Floats, Indices
from kobench._results.phenotype_screens import reaches

CERTAIN = 3.5  # A call is close if an error of so many standard errors would change it.


class Calls(NamedTuple):
    """By row. `moves` is whether a read-out differs from the wild type's by the effect."""

    moves: Bools
    synergy: Bools
    rescue: Bools


class Caller(NamedTuple):
    """Makes the calls from read-outs, whose first row is the wild type's.

    Attributes:
        pairs: For each pair, its own row and those of its two singles.
    """

    means: Floats
    errors: Floats
    pairs: Indices
    effect: float

    def calls(self, doubt: float = 0) -> Calls:
        """With `doubt`, each call gets the benefit of so many standard errors, or the reverse."""
        pair, one, other = self.pairs.T
        moves = self._moves(doubt)
        synergy, rescue = np.zeros((2, len(moves)), np.bool_)
        for direction in (1, -1):
            beyond = [self._lead(pair, single, direction, doubt) for single in (one, other)]
            synergy[pair] |= reaches(np.minimum(*beyond), self.effect).any(axis=1)
        rescue[pair] = (moves[one] | moves[other]) & ~self._moves(-doubt)[pair]
        return Calls(moves, synergy, rescue)

    def close(self) -> Bools:
        """The rows that are, or are not, a hit, a synergy or a rescue by too small a margin."""
        pair, one, other = self.pairs.T
        maybe, surely = self.calls(CERTAIN), self.calls(-CERTAIN)
        close = (maybe.moves != surely.moves) | (maybe.synergy != surely.synergy)
        close |= maybe.rescue != surely.rescue
        # A pair that moves a read-out is a hit only if neither of its singles is.
        open_single = ~surely.moves[one] & ~surely.moves[other] & (close[one] | close[other])
        close[pair] |= maybe.moves[pair] & open_single
        close[0] = False
        return np.asarray(close)

    def _moves(self, doubt: float) -> Bools:
        shifts = np.abs(self.means - self.means[0]) + doubt * np.hypot(self.errors, self.errors[0])
        return np.asarray(reaches(shifts, self.effect).any(axis=1))

    def _lead(self, rows: Indices, others: Indices, direction: int, doubt: float) -> Floats:
        lead = direction * (self.means[rows] - self.means[others])
        return np.asarray(lead + doubt * np.hypot(self.errors[rows], self.errors[others]))
