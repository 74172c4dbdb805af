"""Many graphs of one size, packed so that a kernel or a predictor can take them at once."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kobench._base.errors import InputError
from kobench._data.arrays import (
    Bools,
    Floats,
    Indices,
    Offsets,
    Signs,
    frozen,
    narrowed,
    offsets_of,
)
from kobench._data.facts import ON, PHENOTYPE, SIGNS, Facts
from kobench._data.graph import Graph, sparse_matrix

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class GraphBatch:
    """Graphs of one size, with their arcs end to end. Iterating gives each as a `Graph`.

    Attributes:
        n: The number of nodes in each graph.
        offsets: The arcs of graph g are `offsets[g]:offsets[g + 1]`.
        sources, targets: The ends of each arc, numbered and sorted within its graph.
        lineages: One `Graph.lineage` a row, or None.
    """

    _facts: Sequence[Facts] | None = None

    def __init__(
        self,
        n: int,
        offsets: ArrayLike,
        sources: ArrayLike,
        targets: ArrayLike,
        *,
        names: Sequence[tuple[str, ...] | None] | None = None,
        lineages: ArrayLike | None = None,
    ) -> None:
        self.n = int(n)
        self.offsets: Offsets = frozen(offsets, np.int64)
        self.sources: Indices = frozen(sources, np.int32)
        self.targets: Indices = frozen(targets, np.int32)
        self.lineages: Indices | None = None if lineages is None else frozen(lineages, np.int32)
        self._names = names
        self._check()

    def _check(self) -> None:
        """Kernels do not check their bounds, so a wrong batch must never reach one."""
        offsets, sources, targets = self.offsets, self.sources, self.targets
        if sources.ndim != 1 or sources.shape != targets.shape:
            raise InputError(
                "a batch needs two flat arrays: one source and one target for each arc"
            )
        spans_all = (
            offsets.ndim == 1 and len(offsets) and not offsets[0] and offsets[-1] == len(sources)
        )
        if not spans_all or (np.diff(offsets) < 0).any():
            raise InputError(f"offsets must rise from 0 to the number of arcs, {len(sources):,}")
        if len(sources) and not all(0 <= e.min() <= e.max() < self.n for e in (sources, targets)):
            raise InputError(f"the ends of an arc must lie between 0 and {self.n - 1}")
        if self.lineages is not None and self.lineages.shape != (len(self), 2 * self.n - 1):
            raise InputError(f"lineages needs a row of {2 * self.n - 1} parents for each graph")
        if self._names is not None and len(self._names) != len(self):
            raise InputError("names needs one tuple of names for each graph")

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> GraphBatch:
        """Pack graphs that have the same number of nodes."""
        if len({graph.n for graph in graphs}) != 1:
            raise InputError("a batch needs one or more graphs, all of the same size")
        lineages = [graph.lineage for graph in graphs if graph.lineage is not None]
        names = [graph._names for graph in graphs]
        facts = [graph._facts for graph in graphs if graph._facts is not None]
        batch = cls(
            graphs[0].n,
            offsets_of([len(graph.sources) for graph in graphs]),
            np.concatenate([graph.sources for graph in graphs]),
            np.concatenate([graph.targets for graph in graphs]),
            names=names if any(names) else None,
            lineages=lineages if len(lineages) == len(graphs) else None,
        )
        batch._facts = facts if len(facts) == len(graphs) else None
        return batch

    def __reduce__(self) -> tuple[Any, ...]:
        return self._packed

    @functools.cached_property
    def _packed(self) -> tuple[Any, ...]:
        """A batch is sent once for each predictor."""
        lineages = None if self.lineages is None else narrowed(self.lineages)
        arcs = self.offsets, narrowed(self.sources), narrowed(self.targets)
        return _unpacked, (self.n, *arcs, self._names, lineages, self._facts)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Graph:
        index = range(len(self))[index]
        arcs = slice(self.offsets[index], self.offsets[index + 1])
        names = None if self._names is None else self._names[index]
        lineage = None if self.lineages is None else self.lineages[index]
        facts = None if self._facts is None else self._facts[index]
        graph = Graph.__new__(Graph)
        sources, targets = self.sources[arcs], self._sorted_targets[arcs]
        graph.__setstate__((self.n, sources, targets, names, lineage, facts))
        return graph

    def __iter__(self) -> Iterator[Graph]:
        return map(self.__getitem__, range(len(self)))

    @property
    def signs(self) -> Signs | None:
        """`Graph.signs` of all graphs, end to end."""
        rows = self._fact(SIGNS)
        return frozen(np.concatenate(rows), np.int8) if rows else None

    @property
    def on(self) -> Bools | None:
        """`Graph.on` of all graphs: graphs × n."""
        return frozen(rows, np.bool_) if (rows := self._fact(ON)) else None

    @property
    def phenotype(self) -> Bools | None:
        """`Graph.phenotype` of all graphs: graphs × n."""
        return frozen(rows, np.bool_) if (rows := self._fact(PHENOTYPE)) else None

    def _fact(self, name: str) -> list[Any]:
        """This fact for each graph, or an empty list if any graph lacks it."""
        if self._facts is None or self[0]._fact(name) is None:
            return []
        rows = [facts.get(name) for facts in self._facts]
        return [] if any(row is None for row in rows) else rows

    @functools.cached_property
    def _sorted_targets(self) -> Indices:
        """`targets`, for what relies on their order. A generator's arcs may come in any order."""
        codes = (self.owners.astype(np.int64) * self.n + self.sources) * self.n + self.targets
        if (np.diff(codes) < 0).any():
            raise InputError(
                "the arcs of a batch must be sorted by source and then by target; "
                "GraphBatch.of(graphs) packs them so"
            )
        return self.targets

    @functools.cached_property
    def owners(self) -> Indices:
        """For each arc, the graph that it belongs to."""
        return frozen(np.repeat(np.arange(len(self)), np.diff(self.offsets)), np.int32)

    @functools.cached_property
    def adjacency(self) -> Floats:
        """The graphs' adjacency matrices, stacked: graphs × n × n."""
        stack = np.zeros((len(self), self.n, self.n))
        stack[self.owners, self.sources, self.targets] = 1.0
        return frozen(stack, np.float64)

    @functools.cached_property
    def sparse(self) -> csr_array[np.float64]:
        """All graphs as one block-diagonal CSR array: node i of graph g is row g · n + i."""
        first = self.owners * np.int32(self.n)
        return sparse_matrix(len(self) * self.n, first + self.sources, first + self._sorted_targets)


def with_facts(
    graphs: GraphBatch, facts: Sequence[Facts] | None, lineages: ArrayLike | None = None
) -> GraphBatch:
    """The same graphs with these facts, one set for each, in place of any that they had."""
    arcs = graphs.offsets, graphs.sources, graphs.targets
    return _unpacked(graphs.n, *arcs, graphs._names, lineages, facts)


def _unpacked(
    n: int,
    offsets: ArrayLike,
    sources: ArrayLike,
    targets: ArrayLike,
    names: Sequence[tuple[str, ...] | None] | None,
    lineages: ArrayLike | None,
    facts: Sequence[Facts] | None,
) -> GraphBatch:
    batch = GraphBatch(n, offsets, sources, targets, names=names, lineages=lineages)
    batch._facts = facts
    return batch
