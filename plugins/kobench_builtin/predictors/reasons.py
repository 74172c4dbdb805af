"""A few words on why a gene or a pair is worth testing: the strongest single cause."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.neighbours import Neighbours, targets_of
from kobench_builtin.predictors import undirected
from kobench_builtin.predictors.flow import Marks

Rows = NDArray[np.int32]

_ROLES = {1: "activator", -1: "inhibitor", 0: "regulator"}


class _Peers:
    """For each arc, its role and how many regulators of its target are on and have that role."""

    def __init__(self, graph: kobench.Graph, signs: np.ndarray | None, on: Marks | None) -> None:
        self._graph, targets = graph, graph.targets
        signs = np.zeros(len(targets), np.int8) if signs is None else signs
        # One unknown sign leaves it open how many activators a target has.
        self._roles = signs * (np.bincount(targets, signs == 0, graph.n) == 0)[targets]
        groups = 3 * targets.astype(np.int64) + self._roles + 1
        live = np.ones(len(targets)) if on is None else on[graph.sources]
        self._counts = np.bincount(groups, live)[groups].astype(np.int64)
        self._listed, self._in_degrees = np.bincount(groups)[groups], np.bincount(targets)
        is_undirected = not signs.any() and not (graph.sparse - graph.sparse.T).count_nonzero()
        self._any_role = "neighbour" if is_undirected else "regulator"

    def closest(self, rows: Rows) -> Iterator[tuple[int, bool]]:
        """For each row, an arc to its best common target or -1, and whether both ends act alike."""
        found, out = np.full((len(rows), 2), -1), targets_of(kobench.GraphBatch.of([self._graph]))
        _fewest(out, rows[:, 0].copy(), rows[:, -1].copy(), self._roles, self._counts, found)
        roles = np.append(self._roles, 0)[found]
        return zip(found[:, 0].tolist(), (roles[:, 0] == roles[:, 1]).tolist(), strict=True)

    def phrase(self, size: int, arc: int, alike: bool) -> str:
        if arc < 0:
            return "regulates no other gene" if size == 1 else "they share no third target"
        node = self._graph.targets[arc]
        target, count = self._graph.names[node], int(self._counts[arc])
        if not alike:
            return f"they have opposite effects on {target}"
        has_other_roles = self._listed[arc] < self._in_degrees[node]
        role = _ROLES[int(self._roles[arc])] if has_other_roles else self._any_role
        if count < self._listed[arc]:
            role = f"expressed {role}"
        if count > size:
            return f"{size} of {count:,} {role}s of {target}"
        return f"only {role} of {target}" if size == 1 else f"the only two {role}s of {target}"


def by_targets(
    graph: kobench.Graph, rows: Rows, signs: np.ndarray | None = None, on: Marks | None = None
) -> list[str]:
    peers = _Peers(graph, signs, on)
    phrase = functools.cache(peers.phrase)
    return [phrase(rows.shape[1], *closest) for closest in peers.closest(rows)]


def by_paths(graph: kobench.Graph, rows: Rows, phenotype: Marks | None = None) -> list[str]:
    outputs = graph.sinks if phenotype is None else np.flatnonzero(phenotype)
    names, steps = graph.names, graph.steps_to(outputs)
    onward = _next_steps(graph, steps)

    @functools.cache
    def path(node: int) -> dict[int, None]:
        nodes = [node]
        while nodes[-1] in onward:
            nodes.append(onward[nodes[-1]])
        return dict.fromkeys(nodes)

    def of_gene(node: int) -> str:
        if steps[node] <= 0:
            return "has no path to the phenotype"
        _, *between, end = path(node)
        return (
            f"reaches {names[end]} via {names[between[0]]}"
            if between
            else f"regulates {names[end]}"
        )

    def of_pair(one: int, other: int) -> str:
        if min(steps[one], steps[other]) < 0:
            return "one of them has no path to the phenotype"
        ends = [names[next(reversed(path(node)))] for node in (one, other)]
        meeting = next((node for node in path(one) if node in path(other)), None)
        if meeting is None:
            return f"they reach {ends[0]} and {ends[1]}"
        if meeting in (one, other):
            return f"both are upstream of {ends[0]}"
        reason = f"their paths meet at {names[meeting]}"
        return f"{reason}, above {ends[0]}" if meeting in onward else reason

    return [of_gene(*row) if len(row) == 1 else of_pair(*row) for row in rows.tolist()]


def _next_steps(graph: kobench.Graph, steps: np.ndarray) -> dict[int, int]:
    """For each node, a target that is nearer the phenotype: the one with the fewest regulators."""
    sources, targets = graph.sources, graph.targets
    arcs = np.flatnonzero((steps[sources] > 0) & (steps[targets] == steps[sources] - 1))
    arcs = arcs[np.argsort(-np.bincount(targets)[targets[arcs]], kind="stable")]
    return dict(zip(sources[arcs].tolist(), targets[arcs].tolist(), strict=True))


def by_neighbours(graph: kobench.Graph, rows: Rows, lethal: Marks) -> list[str]:
    edges = undirected.edges(graph)
    near = edges @ lethal.astype(np.float64)
    counts = np.column_stack([near, edges.sum(axis=1), edges @ (near > 0)]).astype(np.int64)
    return [
        f"{known:,} of {every:,} neighbours known to be lethal"
        if known
        else f"{between:,} of {every:,} neighbours are next to a lethal gene"
        if between
        else "no lethal gene is near; ranked by its place in the network"
        for known, every, between in counts[rows[:, 0]].tolist()
    ]


@compiled
def _fewest(
    out: Neighbours,
    ones: Rows,
    others: Rows,
    roles: np.ndarray,
    peers: np.ndarray,
    found: np.ndarray,
) -> None:
    for row in range(len(found)):
        one, other, least = ones[row], others[row], np.inf
        b, end = np.int64(out.first[other]), np.int64(out.first[other + 1])
        for a in range(np.int64(out.first[one]), np.int64(out.first[one + 1])):
            target = out.nodes[a]
            while b < end and out.nodes[b] < target:
                b += 1
            if b < end and out.nodes[b] == target and (target != one) & (target != other):
                cost = peers[a] + len(peers) * (roles[a] != roles[b])
                if cost < least:
                    least, found[row, 0], found[row, 1] = cost, a, b


def by_shared_neighbours(graph: kobench.Graph, rows: Rows) -> list[str]:
    edges = undirected.edges(graph)
    one, other = edges[rows[:, 0]], edges[rows[:, 1]]
    counts = zip(one.multiply(other).sum(axis=1), one.maximum(other).sum(axis=1), strict=True)
    return [f"they share {shared:,.0f} of {every:,.0f} neighbours" for shared, every in counts]


def by_expression(graph: kobench.Graph, rows: Rows) -> list[str]:
    assert graph.attributes is not None
    values = graph.attributes["expression"]
    known, lowest = np.sort(values[~np.isnan(values)]), np.fmin.reduce(values[rows], axis=1)
    above = np.asarray(1 - np.searchsorted(known, lowest) / len(known))
    who = "it is" if rows.shape[1] == 1 else "both are"
    return [
        "an expression is unknown"
        if unknown
        else f"{who} among the {math.ceil(100 * share)}% most expressed genes"
        for unknown, share in zip(np.isnan(values[rows]).any(axis=1), above, strict=True)
    ]
