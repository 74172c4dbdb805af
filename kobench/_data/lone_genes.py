"""Adding genes that were measured, but that a network has no arcs for."""

from collections.abc import Sequence

import numpy as np

from kobench._data.graph import graph_of
from kobench._data.network import Network


def with_lone_genes(network: Network, names: Sequence[str]) -> Network:
    """The arcs and signs of the network, and these genes after its own. It has no rules."""
    from kobench._data.polarity import signs_of

    graph = network.graph
    arcs = np.column_stack([graph.sources, graph.targets])
    larger = graph_of(graph.n + len(names), arcs, [*graph.names, *names])
    return Network(larger, signs_of(network), name=network.name)
