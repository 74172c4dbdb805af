"""Where one predictor loses to another: on which networks or genes, and at which degrees."""

import numpy as np

from kobench._benchmark.truths.simulate import Simulation, Truth
from kobench._data.arrays import Bools, Floats
from kobench._data.graph import Graph
from kobench._results.comparisons import Band, Case, Loss
from kobench._scoring import metrics
from kobench._scoring.folds import as_ranks
from kobench._scoring.labels import Labels
from kobench._scoring.levels import Levels, levels_of
from kobench._tables.exchange.writing import graph_id

MOST_CANDIDATES, BANDS = 10, 4


class Postmortem:
    """Two predictors' scores on one board."""

    def __init__(self, simulation: Simulation, truth: Truth, a: Floats, b: Floats) -> None:
        self._simulation, self._truth, self._scores = simulation, truth, (a, b)
        self._graphs, self._counted = simulation.outcomes.graphs, truth.labels.total > 0
        self._levels = [levels_of(each) for each in self._scores]
        gain_a, gain_b = (_influence(each, truth.labels) for each in self._levels)
        self._costs = gain_b - gain_a
        self._percentiles = np.zeros((2, len(a)))
        self._percentiles[:, self._counted] = [100 * as_ranks(s[self._counted]) for s in (a, b)]

    def losses(self, top: int) -> list[Loss]:
        if len(self._graphs) == 1:
            return self._by_gene(self._graphs[0], top)
        offsets, names = self._truth.offsets, self._simulation.names
        costs = np.diff(np.append(0, np.cumsum(self._costs))[offsets])
        return [
            self._loss(g, names[g] if names else "", costs[g], np.arange(*offsets[g : g + 2]))
            for g in _dearest(costs, top)
        ]

    def by_degree(self) -> list[Band]:
        """In up to four bands, each with about as many positives."""
        degrees = np.concatenate(
            [_degrees(graph)[self._members(graph)].sum(axis=1) for graph in self._graphs]
        )
        labels = self._truth.labels
        shares = np.cumsum(np.bincount(degrees, labels.positive)) / labels.positive.sum()
        bands = np.searchsorted(np.searchsorted(shares, np.arange(1, BANDS) / BANDS), degrees)
        found = []
        for inside in (self._counted & (bands == band) for band in range(BANDS)):
            own = labels.only(inside)
            if 0 < own.positive.sum() < own.total.sum():
                a, b = (metrics.curve_of(each, own).auc for each in self._levels)
                span = int(degrees[inside].min()), int(degrees[inside].max())
                found.append(Band(*span, int(inside.sum()), a, b))
        return found

    def _by_gene(self, graph: Graph, top: int) -> list[Loss]:
        members = self._members(graph)
        costs = np.bincount(members.ravel(), np.repeat(self._costs, members.shape[1]), graph.n)
        return [
            self._loss(
                0,
                graph.names[node],
                costs[node],
                np.flatnonzero((members == node).any(axis=1)),
                (graph.sources == node) | (graph.targets == node),
            )
            for node in _dearest(costs, top)
        ]

    def _loss(
        self, place: int, name: str, cost: float, rows: np.ndarray, arcs: Bools | None = None
    ) -> Loss:
        graph, labels = self._graphs[place], self._truth.labels
        members, names = self._members(graph), np.array(graph.names, dtype=object)
        cases = [
            Case(
                tuple(names[members[row - self._truth.offsets[place]]]),
                float(labels.positive[row] / labels.total[row]),
                _finite(self._scores[0][row]),
                _finite(self._scores[1][row]),
                *self._percentiles[:, row].tolist(),
            )
            for row in rows[_dearest(self._costs[rows], MOST_CANDIDATES)].tolist()
        ]
        ends = np.column_stack([graph.sources, graph.targets])
        listed = names[ends if arcs is None else ends[arcs]].tolist()
        return Loss(graph_id(place, graph), name, float(cost), list(map(tuple, listed)), cases)

    def _members(self, graph: Graph) -> np.ndarray:
        return self._simulation.outcomes.members(self._truth.kind, graph)


def _influence(levels: Levels, labels: Labels) -> Floats:
    curve = metrics.curve_of(levels, labels)
    return np.asarray(metrics.influence(levels, labels, curve, metrics.precision_of(curve))[0])


def _dearest(costs: np.ndarray, top: int) -> list[int]:
    order = np.argsort(-costs, kind="stable")[:top]
    return list(order[costs[order] > 1e-15].tolist())


def _degrees(graph: Graph) -> np.ndarray:
    return np.bincount(np.append(graph.sources, graph.targets), minlength=graph.n)


def _finite(score: float) -> float | None:
    return float(score) if np.isfinite(score) else None
