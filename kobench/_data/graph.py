"""The bare graph, who regulates whom, which is all that a predictor sees."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kobench._base.errors import InputError, unknown
from kobench._data.arrays import Floats, Indices, Offsets, frozen, narrowed, offsets_of

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Graph:
    """A directed graph on the nodes 0 to n - 1. It may have self-loops, and is read-only.

    >>> graph = Graph(3, [(1, 2), (0, 1)], names=["a", "b", "c"])
    >>> graph.sources.tolist(), graph.targets.tolist()
    ([0, 1], [1, 2])

    Attributes:
        n: The number of nodes.
        sources, targets: The ends of each arc, sorted by source and then by target.
        lineage: The tree of duplications, as each tree node's parent (-1 for the root), with the
            graph's nodes first. None unless known; a predictor has to ask for it.
    """

    def __init__(
        self,
        n: int,
        arcs: ArrayLike = (),
        *,
        names: Sequence[str] | None = None,
        lineage: ArrayLike | None = None,
    ) -> None:
        ends = np.asarray(arcs, dtype=np.int64).reshape(-1, 2)
        if n < 1:
            raise InputError("a graph needs at least one node")
        if ends.size and not 0 <= ends.min() <= ends.max() < n:
            raise InputError(f"the ends of an arc must lie between 0 and {n - 1}")
        if names is not None and not len(names) == len(set(names)) == n:
            raise InputError(f"a graph of {n} nodes needs {n} different names")
        if lineage is not None and np.shape(lineage) != (2 * n - 1,):
            raise InputError(f"the lineage of {n} nodes lists {2 * n - 1} parents")
        codes = np.sort(ends[:, 0] * n + ends[:, 1])  # Many times quicker than np.unique's hashing.
        sources, targets = np.divmod(codes[np.diff(codes, prepend=-1) > 0], n)
        self.__setstate__((n, sources, targets, None if names is None else tuple(names), lineage))

    def __getstate__(self) -> tuple[Any, ...]:
        return self.n, self.sources, self.targets, self._names, self.lineage

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        n, sources, targets, names, lineage = state
        self.n: int = int(n)
        self.sources: Indices = frozen(sources, np.int32)
        self.targets: Indices = frozen(targets, np.int32)
        self._names: tuple[str, ...] | None = names
        self.lineage: Indices | None = None if lineage is None else frozen(lineage, np.int32)

    def __len__(self) -> int:
        return self.n

    def __repr__(self) -> str:
        if len(self.sources) > 30:
            return f"<Graph of {self.n:,} nodes and {len(self.sources):,} arcs>"
        arcs = list(zip(self.sources.tolist(), self.targets.tolist(), strict=True))
        return f"Graph({self.n}, {arcs})"

    @functools.cached_property
    def names(self) -> tuple[str, ...]:
        """The nodes' names; for a generated graph, their numbers as text."""
        return self._names or tuple(map(str, range(self.n)))

    def index(self, name: str) -> int:
        """The number of the node called `name`."""
        if name not in self._numbers:
            raise InputError(unknown("node", name, self.names))
        return self._numbers[name]

    def __contains__(self, name: object) -> bool:
        """Whether a node is called `name`."""
        return name in self._numbers

    @functools.cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: node for node, name in enumerate(self.names)}

    @functools.cached_property
    def adjacency(self) -> Floats:
        """The n × n matrix with 1.0 at [i, j] for an arc i → j."""
        matrix = np.zeros((self.n, self.n))
        matrix[self.sources, self.targets] = 1.0
        return frozen(matrix, np.float64)

    @functools.cached_property
    def sparse(self) -> csr_array[np.float64]:
        """`adjacency` as a scipy CSR array, for graphs too large to hold densely."""
        return _sparse(self.n, self.sources, self.targets)

    @functools.cached_property
    def sinks(self) -> Indices:
        """The nodes that have a regulator but no target, self-loops aside."""
        proper = self.sources != self.targets
        return frozen(np.setdiff1d(self.targets[proper], self.sources[proper]), np.int32)

    def steps_to(self, nodes: ArrayLike) -> Indices:
        """For each node, the fewest arcs that lead from it to one of `nodes`, or -1 if none do."""
        steps = np.full(self.n, -1, np.int32)
        front, distance = np.asarray(nodes, np.int32), 0
        while len(front):
            steps[front] = distance
            front = self.sources[(steps[self.targets] == distance) & (steps[self.sources] < 0)]
            distance += 1
        return steps

    def to_networkx(self) -> Any:
        """A new `networkx.DiGraph`. Its nodes are the names, or numbers where there are none."""
        import networkx

        nodes: Sequence[str | int] = self._names or range(self.n)
        arcs = zip(self.sources.tolist(), self.targets.tolist(), strict=True)
        graph = networkx.DiGraph()
        graph.add_nodes_from(nodes)
        graph.add_edges_from((nodes[source], nodes[target]) for source, target in arcs)
        return graph


class GraphBatch:
    """Graphs of one size, with their arcs end to end. Iterating gives each as a `Graph`.

    Attributes:
        n: The number of nodes in each graph.
        offsets: The arcs of graph g are `offsets[g]:offsets[g + 1]`.
        sources, targets: The ends of each arc, numbered and sorted within its graph.
        lineages: One `Graph.lineage` a row, or None.
    """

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

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> GraphBatch:
        """Pack graphs that have the same number of nodes."""
        if len({graph.n for graph in graphs}) != 1:
            raise InputError("a batch needs one or more graphs, all of the same size")
        lineages = [graph.lineage for graph in graphs if graph.lineage is not None]
        names = [graph._names for graph in graphs]
        return cls(
            graphs[0].n,
            offsets_of([len(graph.sources) for graph in graphs]),
            np.concatenate([graph.sources for graph in graphs]),
            np.concatenate([graph.targets for graph in graphs]),
            names=names if any(names) else None,
            lineages=lineages if len(lineages) == len(graphs) else None,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return self._packed

    @functools.cached_property
    def _packed(self) -> tuple[Any, ...]:
        """A batch is sent once for each predictor."""
        lineages = None if self.lineages is None else narrowed(self.lineages)
        build = functools.partial(GraphBatch, names=self._names, lineages=lineages)
        return build, (self.n, self.offsets, narrowed(self.sources), narrowed(self.targets))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Graph:
        index = range(len(self))[index]
        arcs = slice(self.offsets[index], self.offsets[index + 1])
        names = None if self._names is None else self._names[index]
        lineage = None if self.lineages is None else self.lineages[index]
        graph = Graph.__new__(Graph)  # The arcs are sorted already.
        graph.__setstate__((self.n, self.sources[arcs], self.targets[arcs], names, lineage))
        return graph

    def __iter__(self) -> Iterator[Graph]:
        return map(self.__getitem__, range(len(self)))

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
        return _sparse(len(self) * self.n, first + self.sources, first + self.targets)


def without_lineage(graphs: GraphBatch) -> GraphBatch:
    """The same graphs as a predictor sees them that has not asked for their history."""
    return GraphBatch(graphs.n, graphs.offsets, graphs.sources, graphs.targets, names=graphs._names)


def _sparse(n: int, sources: Indices, targets: Indices) -> csr_array[np.float64]:
    from scipy.sparse import csr_array

    starts = offsets_of(np.bincount(sources, minlength=n)).astype(np.int32)
    matrix = csr_array((np.ones(len(targets)), targets.copy(), starts), shape=(n, n))
    matrix.has_canonical_format = True
    for part in (matrix.data, matrix.indices, matrix.indptr):
        part.flags.writeable = False
    return matrix
