"""What a ranking is judged against."""

from typing import NamedTuple

import numpy as np

from kobench._data.arrays import Bools, Floats, Indices


class Labels(NamedTuple):
    """Candidate i is positive with the weight `positive[i]`, out of `total[i]`.

    A candidate that always counts has the total `whole`; one that never does has 0.
    """

    positive: Indices
    total: Indices
    whole: int

    def only(self, kept: Bools) -> "Labels":
        """With no weight for the other candidates."""
        return Labels(self.positive * kept, self.total * kept, self.whole)

    def frequencies(self) -> Floats:
        """How often each candidate was positive when it was one; 0 if it never was."""
        return self.positive / np.maximum(self.total, 1)
