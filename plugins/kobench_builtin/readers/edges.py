"""The edges that a file lists, held as columns, since there may be millions."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.readers.effects import Bools, Column

Nodes = NDArray[np.int32]
Names = Mapping[str, Sequence[str]]

MAX_ARCS = 20_000_000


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

    @property
    def names(self) -> Collection[str]:
        return self._numbers.keys()

    def side(self, end: int) -> list[str]:
        """The different regulators for 0, and the different targets for 1."""
        names = list(self._numbers)
        return [names[each] for each in np.unique((self._regulators, self._targets)[end]).tolist()]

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
        direction: The column that says which edges run backwards, if one does.
    """

    ends: Ends
    effect: Column | None = None
    weight: Column | None = None
    undirected: Bools | bool = False
    direction: Column | None = None

    @classmethod
    def of(cls, rows: Sequence[tuple[str, str, str]], nodes: Iterable[str] = ()) -> Self:
        """From rows of a regulator, a target and a sign, and any further nodes."""
        regulators, targets, signs = ([row[place] for row in rows] for place in range(3))
        return cls(Ends(regulators, targets, nodes), Column(signs, "effect"))

    @property
    def has_signs(self) -> bool:
        return self.effect is not None and self.effect.is_signed

    @property
    def columns(self) -> list[Column]:
        """The file's columns that it draws on."""
        own = filter(None, (self.effect, self.weight, self.direction))
        return [part for column in own for part in column.parts or [column]]

    def take(self, rows: Sequence[int]) -> "Edges":
        """Only these edges, between all the nodes."""
        regulators, targets = self.ends.by_name()
        ends = Ends((regulators[r] for r in rows), (targets[r] for r in rows), self.ends.names)
        return self._with(ends, rows)

    def replaced(self, regulators: Names, targets: Names) -> "Edges":
        """With some names replaced by any number of others. A row becomes an edge for each."""
        sides = [
            [new.get(name, (name,)) for name in old]
            for new, old in zip((regulators, targets), self.ends.by_name(), strict=True)
        ]
        counts = [len(first) * len(second) for first, second in zip(*sides, strict=True)]
        if sum(counts) > MAX_ARCS:
            raise kobench.InputError(f"its lists make more than the limit of {MAX_ARCS:,} arcs")
        arcs = [arc for row in zip(*sides, strict=True) for arc in itertools.product(*row)]
        lone = [name for name in self.ends.names if name not in regulators and name not in targets]
        nodes = [*lone, *(name for side in sides for own in side for name in own)]
        ends = Ends((arc[0] for arc in arcs), (arc[1] for arc in arcs), nodes)
        return self._with(ends, np.repeat(np.arange(len(counts)), counts).tolist())

    def _with(self, ends: Ends, rows: Sequence[int]) -> "Edges":
        """One column may play several parts, and still does afterwards."""
        parts = self.effect, self.weight, self.direction
        taken = {column: column.take(rows) for column in filter(None, set(parts))}
        effect, weight, direction = (column and taken[column] for column in parts)
        undirected = np.broadcast_to(self.undirected, len(self.ends))[list(rows)]
        return Edges(ends, effect, weight, undirected, direction)
