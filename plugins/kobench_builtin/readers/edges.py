"""The edges that a file lists, held as columns, since there may be millions."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.readers.effects import Bools, Column

Nodes = NDArray[np.int32]


class Ends:
    """The regulator and the target of each edge, as numbers that names get when they first come."""

    def __init__(
        self, regulators: Iterable[str] = (), targets: Iterable[str] = (), nodes: Iterable[str] = ()
    ) -> None:
        self._numbers: dict[str, int] = defaultdict(itertools.count().__next__)
        self._regulators, self._targets = array("i"), array("i")
        for name in nodes:
            self._numbers[name]
        self.extend(regulators, targets)

    def extend(self, regulators: Iterable[str], targets: Iterable[str]) -> None:
        self._regulators.extend(map(self._numbers.__getitem__, regulators))
        self._targets.extend(map(self._numbers.__getitem__, targets))

    def __len__(self) -> int:
        return len(self._targets)

    def swap(self, rows: Bools) -> None:
        for row in np.flatnonzero(rows).tolist():
            self._regulators[row], self._targets[row] = self._targets[row], self._regulators[row]

    def by_name(self) -> tuple[list[str], list[str]]:
        names = list(self._numbers)
        return [names[each] for each in self._regulators], [names[each] for each in self._targets]

    def sorted(self) -> tuple[list[str], Nodes, Nodes]:
        """All names in order, and the regulators and the targets as places among them."""
        names = sorted(self._numbers)
        places = np.argsort([self._numbers[name] for name in names]).astype(np.int32)
        return names, places[np.asarray(self._regulators)], places[np.asarray(self._targets)]

    def first_is_apart(self) -> bool:
        """Whether no other edge touches the first."""
        ends = np.array([self._regulators, self._targets])
        return not np.isin(ends[:, 1:], ends[:, 0], kind="table").any()


@dataclass
class Edges:
    """All that a file says of its edges.

    Attributes:
        effect: The file's own text for each sign. Without a `weight`, it serves as that too.
        undirected: Which of them the file marks so.
    """

    ends: Ends
    effect: Column | None = None
    weight: Column | None = None
    undirected: Bools | bool = False

    @classmethod
    def of(cls, rows: Sequence[tuple[str, str, str]], nodes: Iterable[str] = ()) -> Self:
        """From rows of a regulator, a target and a sign, and any further nodes."""
        regulators, targets, signs = ([row[place] for row in rows] for place in range(3))
        return cls(Ends(regulators, targets, nodes), Column(signs, "effect"))
