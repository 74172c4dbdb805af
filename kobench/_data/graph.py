"""The graph of who regulates whom, as a predictor sees it."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kobench._base.errors import InputError, unknown
from kobench._data.arrays import (
    Bools,
    Floats,
    Indices,
    Offsets,
    Signs,
    T,
    frozen,
    offsets_of,
)
from kobench._data.attributes import Attributes
from kobench._data.facts import ATTRIBUTES, ON, PHENOTYPE, SIGNS, Facts
from kobench._data.given_arcs import checked_arcs

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Graph:
    """A directed graph on the nodes 0 to n - 1. It may have self-loops, and is read-only.

    >>> graph = Graph(3, [(1, 2), (0, 1)], names=["a", "b", "c"])
    >>> graph.sources.tolist(), graph.targets.tolist()
    ([0, 1], [1, 2])

    A predictor that declares `signs`, `on`, `phenotype` or `attributes` finds them here too.

    Args:
        n: The number of nodes.
        arcs: (source, target) pairs of node numbers. They are sorted, and repeats are dropped. For
            names or signs use `Network.from_arcs`, and for a matrix `kobench.read`.
        names: A different name for each node.
        lineage: As the attribute below.

    Attributes:
        n: The number of nodes.
        sources, targets: The ends of each arc, sorted by source and then by target.
        lineage: The tree of duplications, as each tree node's parent (-1 for the root), with the
            graph's nodes first. None unless known; a predictor has to ask for it.
    """

    # For each arc, its place among the arcs that the caller gave, if they had to be sorted.
    _given_order: Offsets | None = None
    _facts: Facts | None = None

    def __init__(
        self,
        n: int,
        arcs: ArrayLike = (),
        *,
        names: Sequence[str] | None = None,
        lineage: ArrayLike | None = None,
    ) -> None:
        if n < 1 or n != int(n):
            raise InputError(f"a graph needs a whole number of nodes, at least one, not {n!r}")
        n, ends = int(n), checked_arcs(int(n), arcs)
        if names is not None and not len(names) == len(set(names)) == n:
            raise InputError(f"a graph of {n} nodes needs {n} different names")
        if lineage is not None and np.shape(lineage) != (2 * n - 1,):
            raise InputError(f"the lineage of {n} nodes lists {2 * n - 1} parents")
        codes = ends[:, 0] * n + ends[:, 1]
        if (np.diff(codes) < 0).any():
            self._given_order = np.argsort(codes, kind="stable")
            codes = codes[self._given_order]
        sources, targets = np.divmod(codes[np.diff(codes, prepend=-1) > 0], n)
        self.__setstate__((n, sources, targets, None if names is None else tuple(names), lineage))

    def __getstate__(self) -> tuple[Any, ...]:
        return self.n, self.sources, self.targets, self._names, self.lineage, self._facts

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        n, sources, targets, names, lineage, *facts = state
        self._facts = facts[0] if facts else None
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

    @property
    def signs(self) -> Signs | None:
        """For each arc, 1 if it activates, -1 if it inhibits, and 0 if that is unknown."""
        return _array(self._fact(SIGNS), np.int8)

    @property
    def on(self) -> Bools | None:
        """For each node, whether the gene is expressed."""
        return _array(self._fact(ON), np.bool_)

    @property
    def phenotype(self) -> Bools | None:
        """For each node, whether it is one of the outputs that matter."""
        return _array(self._fact(PHENOTYPE), np.bool_)

    @property
    def attributes(self) -> Mapping[str, Any]:
        """By name, an array over the nodes or a `PairAttribute`. A missing value is NaN."""
        return self._fact(ATTRIBUTES) or Attributes({})

    def _fact(self, name: str) -> Any:
        """A fact, or None if it is unknown. Reading one that was not declared is an error."""
        if self._facts is not None and name not in self._facts:
            raise AttributeError(
                f"a predictor sees graph.{name} only if it asks for it: "
                f'give it needs=["{name}"] or uses=["{name}"]'
            )
        return None if self._facts is None else self._facts[name]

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
        return sparse_matrix(self.n, self.sources, self.targets)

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
        """A new `networkx.DiGraph`. Its nodes are the names, or numbers where there are none.

        Facts that the graph has go with it: `sign` on the edges, and `on`, `phenotype` and the
        genes' attributes on the nodes.
        """
        import networkx

        nodes: Sequence[str | int] = self._names or range(self.n)
        arcs = zip(self.sources.tolist(), self.targets.tolist(), strict=True)
        graph = networkx.DiGraph()
        graph.add_nodes_from(nodes)
        graph.add_edges_from((nodes[source], nodes[target]) for source, target in arcs)
        facts = dict(self._facts or {})
        if (signs := facts.pop(SIGNS, None)) is not None:
            by_arc = dict(zip(graph.edges, signs.tolist(), strict=True))
            networkx.set_edge_attributes(graph, by_arc, "sign")
        for name, values in {**(facts.pop(ATTRIBUTES, None) or {}), **facts}.items():
            if isinstance(values, np.ndarray):
                by_node = dict(zip(nodes, values.tolist(), strict=True))
                networkx.set_node_attributes(graph, by_node, name)
        return graph


def graph_of(
    n: int, arcs: ArrayLike, names: Sequence[str] | None = None, lineage: ArrayLike | None = None
) -> Graph:
    """A graph from arcs that kobench made itself, whose shape and order need no suspicion."""
    graph = Graph(n, np.ravel(arcs), names=names, lineage=lineage)
    graph._given_order = None
    return graph


def _array(values: ArrayLike | None, dtype: type[T]) -> NDArray[T] | None:
    return None if values is None else frozen(values, dtype)


def sparse_matrix(n: int, sources: Indices, targets: Indices) -> csr_array[np.float64]:
    from scipy.sparse import csr_array

    starts = offsets_of(np.bincount(sources, minlength=n)).astype(np.int32)
    matrix = csr_array((np.ones(len(targets)), targets.copy(), starts), shape=(n, n))
    matrix.has_canonical_format = True
    for part in (matrix.data, matrix.indices, matrix.indptr):
        part.flags.writeable = False
    return matrix
