"""What a screen asks of an update, beyond the network and its mutants."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from kobench._data.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Conditions:
    """How the runs of a screen start, proceed and are read. See `Update`.

    Attributes:
        starts: Runs × nodes: the state that each run starts from, before any node is held.
        weights: One row for each read-out. It has a weight for each phenotype node, and a last
            one for the run's ending in a fixed point. The read-out is the weighted sum.
        time: When to read out. Infinity stands for the long run.
        clocks: The model's rates, as in `ModelDetails`, but with nodes by number.
    """

    starts: Bools
    weights: Floats
    time: float = math.inf
    clocks: Sequence[tuple[int, float, Sequence[int]]] = ()

    @property
    def needs_all_nodes(self) -> bool:
        """Whether to simulate even the nodes that have no path to a phenotype node."""
        return math.isfinite(self.time) or bool(self.weights[:, -1].any())
