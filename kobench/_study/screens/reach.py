"""Which parts of a network bear on a phenotype. Treatments elsewhere need no simulating."""

import numpy as np

from kobench._data.arrays import Bools, Indices
from kobench._data.graph import graph_of
from kobench._simulate.mutants import Assay


def upstream(assay: Assay) -> Bools:
    """The bits with a path to the phenotype that passes through no fixed bit."""
    return graph_of(assay.network.graph.n, _free_arcs(assay)).steps_to(assay.phenotype) >= 0


def has_feedback(assay: Assay, among: Bools) -> bool:
    """Whether some bits have a loop among them. If not, they come to rest when the others do."""
    arcs, rules = _free_arcs(assay), assay.network.rules
    arcs = arcs[among[arcs].all(axis=1)]
    if rules is not None:  # The rule `A, A` of an input is no loop.
        is_copy = np.diff(rules.offsets) == 1
        arcs = arcs[~(is_copy[arcs[:, 1]] & (arcs[:, 0] == arcs[:, 1]))]
    while not (is_fed := np.isin(arcs[:, 0], arcs[:, 1])).all():
        arcs = arcs[is_fed]
    return len(arcs) > 0


def _free_arcs(assay: Assay) -> Indices:
    graph = assay.network.graph
    return np.column_stack([graph.sources, graph.targets])[
        ~np.isin(graph.targets, list(assay.fixed))
    ]
