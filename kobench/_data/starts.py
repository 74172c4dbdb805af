"""The states that runs start from: fixed, drawn evenly, or drawn with given chances."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kobench._data.arrays import Bools, Floats, Indices
from kobench._data.boolean_form import BooleanForm
from kobench._data.details import Start

_EVENLY, _BY_CHANCE = -1, -2


class _Lottery(NamedTuple):
    """Some nodes that are drawn together. Each row of `levels` has one of the `chances`."""

    nodes: list[int]
    levels: Indices
    chances: Floats


@dataclass(frozen=True)
class Starts:
    """A start, ready to be drawn from.

    Attributes:
        levels: For each node of the model, its level, or else how it is drawn.
        tops: For each node, its highest level.
        coins: The Boolean nodes that are drawn evenly, with the inputs first.
        owners, steps: For each bit, its node and the level from which it is on.
    """

    levels: Indices
    tops: Indices
    lotteries: list[_Lottery]
    coins: list[int]
    owners: Indices
    steps: Indices

    @classmethod
    def of(cls, form: BooleanForm, start: Start) -> "Starts":
        graph = form.model.graph
        levels, lotteries = np.full(graph.n, _EVENLY, np.int32), []
        for choice in reversed(start):
            possible = [(weight, each) for weight, each in choice if weight > 0]
            names = [name for name in possible[0][1] if levels[graph.index(name)] == _EVENLY]
            nodes = [graph.index(name) for name in names]
            rows = np.array([[each[name] for name in names] for _, each in possible], np.int32)
            if (rows == rows[0]).all():
                levels[nodes] = rows[0]
            else:
                weights = np.array([weight for weight, _ in possible], np.float64)
                levels[nodes] = _BY_CHANCE
                lotteries.append(_Lottery(nodes, rows, weights / weights.sum()))
        tops = np.array([len(bits) for bits in form.bits], np.int32)
        regulated = np.isin(np.arange(graph.n), graph.targets[graph.sources != graph.targets])
        coins = np.flatnonzero((levels == _EVENLY) & (tops == 1))
        owners, steps = np.zeros((2, form.network.graph.n), np.int32)
        for node, bits in enumerate(form.bits):
            owners[bits], steps[bits] = node, range(1, len(bits) + 1)
        inputs_first = coins[np.argsort(regulated[coins], kind="stable")].tolist()
        return cls(levels, tops, lotteries, inputs_first, owners, steps)

    @property
    def state(self) -> Bools | None:
        """The one state of the bits that every run starts from, or None if anything is drawn."""
        return self.levels[self.owners] >= self.steps if (self.levels >= 0).all() else None

    @property
    def is_plain(self) -> bool:
        """Whether `Network.start` can express it: one state, or a fair coin for every bit."""
        return self.state is not None or len(self.coins) == len(self.levels)

    def draw(self, runs: int, rng: np.random.Generator) -> Bools:
        """Runs × bits.

        If 2**k divides `runs`, each combination of the first k coins occurs equally often. A
        read-out that only those decide is then exact, even if it lies right on a threshold.
        """
        levels = np.tile(self.levels.astype(np.int8), (runs, 1))
        even = np.flatnonzero(self.levels == _EVENLY)
        levels[:, even] = rng.integers(self.tops[even] + 1, size=(runs, len(even)), dtype=np.int8)
        balanced = (runs & -runs).bit_length() - 1
        for place, node in enumerate(self.coins[:balanced]):
            levels[:, node] = np.arange(runs) >> place & 1
        for nodes, rows, chances in self.lotteries:
            levels[:, nodes] = rows[rng.choice(len(rows), runs, p=chances)]
        return np.ascontiguousarray(levels[:, self.owners] >= self.steps)
