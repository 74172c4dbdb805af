"""A network: a graph together with how each node responds to its regulators."""

from __future__ import annotations

import functools
import itertools
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from kobench._base.arguments import as_list
from kobench._base.errors import InputError
from kobench._data.arrays import Bools, Floats, Signs, frozen
from kobench._data.batch import GraphBatch
from kobench._data.details import ModelDetails
from kobench._data.graph import Graph, graph_of
from kobench._data.rules import Op, Rules, compile_rules, rule_arcs

if TYPE_CHECKING:
    from kobench._data.dynamics import Wiring


@dataclass(frozen=True, eq=False)
class Network:
    """A graph with signs and thresholds, or with logical rules.

    `Network.from_arcs` is the safe way to build one from your own arcs, since it keeps each sign
    with its arc.

    Attributes:
        graph: Who regulates whom.
        signs: For each arc, in the sorted order of `graph.sources`, +1, -1, or 0 if unknown. Unused
            where there are rules.
        thresholds: For each node, the input sum above which it turns on. None means all 0.
        rules: The update rules of a logical model, or None for threshold dynamics.
        start: The state to start from, with 0 or 1 for each node; or None to draw one.
        name: Where it came from, for messages.
        notes: How its file was understood.
        warnings: What was merged or dropped, and what looks wrong.
        knocked_out: The nodes whose outgoing arcs `knock_out` has deleted.
        unsimulable: Why it has no Boolean dynamics for `step` and the benchmarks; else empty. A
            multi-valued model has none, but `screen` runs it if `details` has its levels.
        details: The levels, rates, saved starts and saved mutants of a published model.
    """

    graph: Graph
    signs: Signs
    _: KW_ONLY
    thresholds: Floats | None = None
    rules: Rules | None = None
    start: Bools | None = None
    name: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    knocked_out: tuple[int, ...] = ()
    unsimulable: str = ""
    details: ModelDetails | None = None

    def __post_init__(self) -> None:
        signs = np.asarray(self.signs)
        if signs.shape != self.graph.sources.shape or (np.sign(signs) != signs).any():
            raise InputError("a network needs one sign for each arc: 1, -1, or 0 if unknown")
        object.__setattr__(self, "signs", frozen(signs, np.int8))
        _check_order(self.graph, self.signs)
        if self.thresholds is not None:
            _check_thresholds(self.graph, self.thresholds)
        if self.start is not None:
            _check_state("start", self.graph, self.start)
        for field, dtype in (("thresholds", np.float64), ("start", np.bool_)):
            if (values := getattr(self, field)) is not None:
                object.__setattr__(self, field, frozen(values, dtype))

    @classmethod
    def from_arcs(cls, arcs: Iterable[tuple[str, str, int]], nodes: Iterable[str] = ()) -> Network:
        """Build from (source, target, sign), and any further `nodes`. Nodes are sorted by name.

        An arc may repeat. Its sign is then the known one, or unknown if both signs occur.
        """
        rows = list(arcs)
        for row in rows:
            if len(row) < 3 or not isinstance(row[2], Real | np.bool_):
                raise InputError(
                    f"an arc is (source, target, sign), with a sign of 1, -1, or 0 if it is "
                    f"unknown, not {row!r}"
                )
        names = sorted({*as_list(nodes), *(row[0] for row in rows), *(row[1] for row in rows)})
        numbers = {name: node for node, name in enumerate(names)}
        ends = np.array([(numbers[row[0]], numbers[row[1]]) for row in rows], dtype=np.int64)
        graph = graph_of(len(names), ends, names)
        _, arc = np.unique(ends.reshape(-1, 2) @ [graph.n, 1], return_inverse=True)
        signs = np.array([row[2] for row in rows])
        plus, minus = (np.bincount(arc, side) > 0 for side in (signs > 0, signs < 0))
        return cls(graph, plus.astype(np.int8) - minus)

    @classmethod
    def from_rules(
        cls, rules: Mapping[str, Sequence[str | Op]], nodes: Iterable[str] = ()
    ) -> Network:
        """Build a logical model from postfix rules by target. A node without one is an input."""
        for target, rule in rules.items():
            if isinstance(rule, str) and len(rule) > 1:
                raise InputError(
                    f"the rule of {target!r} is text, but must be a list in postfix order, "
                    'such as ["a", "b", Op.AND]'
                )
        mentioned = {token for rule in rules.values() for token in rule if isinstance(token, str)}
        names = sorted({*as_list(nodes), *rules, *mentioned})
        if not names:
            raise InputError("a model needs at least one node")
        compiled = compile_rules(rules, names)
        graph = graph_of(len(names), rule_arcs(compiled), names)
        return cls(graph, np.zeros(len(graph.sources), np.int8), rules=compiled)

    @property
    def has_dynamics(self) -> bool:
        """Whether anything is known of how its nodes respond: rules, or at least one sign."""
        known = self.rules is not None or bool(self.signs.any()) or not len(self.signs)
        return known and not self.unsimulable

    def step(self, state: ArrayLike) -> Bools:
        """The state after all nodes have updated at once."""
        from kobench._data import dynamics

        return dynamics.step(self._wiring, self.signs, self._state(state))

    def settle(self, start: ArrayLike) -> Bools | None:
        """The states from `start` to its fixed point, one a row, or None if it ends in a cycle."""
        from kobench._data import dynamics

        return dynamics.settle(self._wiring, self.signs, self._state(start))

    def knock_out(self, nodes: Iterable[int]) -> Network:
        """The network without the outgoing arcs of `nodes`."""
        gone = tuple(nodes)
        if strays := [node for node in gone if node not in range(self.graph.n)]:
            raise InputError(
                f"knock_out takes the numbers of nodes, not {strays[0]!r}; "
                "graph.index(name) gives a node's number"
            )
        gone = tuple(sorted({*self.knocked_out, *gone}))
        return replace(keep_arcs(self, ~np.isin(self.graph.sources, gone)), knocked_out=gone)

    def same_state(self, one: ArrayLike, other: ArrayLike) -> bool:
        """Whether two states agree. In a logical model, knocked-out nodes do not count."""
        differs = self._state(one) != self._state(other)
        if self.rules is not None:
            differs[list(self.knocked_out)] = False
        return not differs.any()

    def _state(self, state: ArrayLike) -> Bools:
        _check_state("a state", self.graph, state)
        return np.array(state, dtype=np.bool_)

    @functools.cached_property
    def _wiring(self) -> Wiring:
        from kobench._data import dynamics

        if self.unsimulable:
            raise InputError(f"the network cannot be simulated: {self.unsimulable}")
        return dynamics.wire(self.graph, self.thresholds, self.rules)


def _check_thresholds(graph: Graph, thresholds: ArrayLike) -> None:
    if np.shape(thresholds) != (graph.n,) or not np.isfinite(thresholds).all():
        raise InputError("thresholds needs one finite value for each node")


def _check_state(what: str, graph: Graph, state: ArrayLike) -> None:
    """Refuse a value such as 2, -1 or "off", which numpy would take to be on."""
    values = np.asarray(state)
    if values.shape != (graph.n,):
        raise InputError(f"{what} needs one value for each of the {graph.n} nodes")
    if values.dtype != np.bool_:
        for node, value in enumerate(values.tolist()):
            if not isinstance(value, Real | np.bool_) or value not in (0, 1):
                raise InputError(
                    f"{what} needs 0 or 1 (or False or True) for each node, "
                    f"but {graph.names[node]} has {value!r}"
                )


def _check_order(graph: Graph, signs: Signs) -> None:
    """Warn if the signs would mean something else in the order in which the arcs were given."""
    order = graph._given_order
    if order is not None and len(order) == len(signs) and (signs[order] != signs).any():
        warnings.warn(
            "Graph has sorted its arcs, and Network takes the signs in that order, not in the one "
            "that you gave. To keep each sign with its arc, call "
            "Network.from_arcs([(source, target, sign), …]), or sort the arcs first.",
            stacklevel=4,
        )


def keep_arcs(network: Network, kept: Bools) -> Network:
    """The network with only the `kept` arcs. A rule reads a regulator without an arc as off."""
    graph = network.graph
    arcs = np.column_stack([graph.sources[kept], graph.targets[kept]])
    smaller = graph_of(graph.n, arcs, graph._names, graph.lineage)
    return replace(network, graph=smaller, signs=network.signs[kept])


@dataclass(frozen=True, eq=False)
class NetworkBatch:
    """Networks of one size. The fields are those of `Network`, stacked or end to end.

    A logical model is always alone in its batch.
    """

    graphs: GraphBatch
    signs: Signs
    _: KW_ONLY
    thresholds: Floats | None = None
    rules: Rules | None = None
    starts: Bools | None = None

    def __post_init__(self) -> None:
        if np.shape(self.signs) != self.graphs.sources.shape:
            raise InputError("a batch of networks needs one sign for each arc")
        for name, values in (("thresholds", self.thresholds), ("starts", self.starts)):
            if values is not None and np.shape(values) != (len(self.graphs), self.graphs.n):
                raise InputError(f"{name} needs a row for each network, with a value for each node")
        starts = np.asarray(False if self.starts is None else self.starts)
        if starts.dtype != np.bool_ and not np.isin(starts, (0, 1)).all():
            raise InputError("starts needs 0 or 1 (or False or True) for each node")

    @classmethod
    def of(cls, networks: Sequence[Network]) -> NetworkBatch:
        """Pack networks of one size that agree in which optional fields they have."""
        if len({_shape(network) for network in networks}) != 1:
            raise InputError("a batch needs one or more networks of the same size and kind")
        thresholds = [each.thresholds for each in networks if each.thresholds is not None]
        starts = [each.start for each in networks if each.start is not None]
        return cls(
            GraphBatch.of([network.graph for network in networks]),
            np.concatenate([network.signs for network in networks]),
            thresholds=np.array(thresholds) if thresholds else None,
            rules=networks[0].rules,
            starts=np.array(starts) if starts else None,
        )

    def __len__(self) -> int:
        return len(self.graphs)

    def __iter__(self) -> Iterator[Network]:
        offsets = self.graphs.offsets
        for index, graph in enumerate(self.graphs):
            yield Network(
                graph,
                self.signs[offsets[index] : offsets[index + 1]],
                thresholds=None if self.thresholds is None else self.thresholds[index],
                rules=self.rules,
                start=None if self.starts is None else self.starts[index],
            )


def in_batches(networks: Iterable[Network]) -> list[NetworkBatch]:
    """Pack each run of like networks, keeping their order."""
    return [NetworkBatch.of(list(run)) for _, run in itertools.groupby(networks, _shape)]


def unsigned(graphs: GraphBatch) -> NetworkBatch:
    """Threshold networks on `graphs` with every sign unknown: what a probe starts from."""
    return NetworkBatch(graphs, np.zeros(len(graphs.sources), np.int8))


def _shape(network: Network) -> tuple[object, ...]:
    absent = (network.thresholds, network.start, network.graph.lineage)
    return network.graph.n, id(network.rules), *(field is None for field in absent)
