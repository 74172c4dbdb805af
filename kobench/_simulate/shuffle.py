"""Renumbering nodes at random, so that a node's number betrays neither its age nor its name."""

import numpy as np

from kobench._base.seeds import Seeds, spawn
from kobench._data.arrays import Indices
from kobench._data.batch import GraphBatch
from kobench._data.network import NetworkBatch
from kobench._data.rules import renumber_rules


def shuffle(networks: NetworkBatch, seeds: Seeds) -> NetworkBatch:
    keys = spawn(seeds[:, np.newaxis], np.arange(networks.graphs.n))
    return renumber(networks, np.argsort(keys, axis=1).astype(np.int32))


def renumber(networks: NetworkBatch, new: Indices) -> NetworkBatch:
    """The same networks, after node i of network g has become node `new[g, i]`."""
    from kobench._base.sorting import sort_with_order  # A cached run imports no numba.

    graphs, n = networks.graphs, networks.graphs.n
    old = np.argsort(new, axis=1)
    first = graphs.owners.astype(np.int64) * n
    sources, targets = new.take(first + graphs.sources), new.take(first + graphs.targets)
    order = sort_with_order(((first + sources) * n + targets).view(np.uint64))

    def moved(by_node: np.ndarray | None) -> np.ndarray | None:
        return None if by_node is None else np.take_along_axis(by_node, old, axis=1)

    lineages, names = graphs.lineages, graphs._names
    if lineages is not None:  # Leaves are nobody's parent, so only their places change.
        lineages = np.hstack([np.take_along_axis(lineages, old, axis=1), lineages[:, n:]])
    if names is not None:
        rows = zip(names, old, strict=True)
        names = [row and tuple(row[node] for node in nodes) for row, nodes in rows]
    return NetworkBatch(
        GraphBatch(
            n, graphs.offsets, sources[order], targets[order], names=names, lineages=lineages
        ),
        networks.signs[order],
        thresholds=moved(networks.thresholds),
        rules=networks.rules and renumber_rules(networks.rules, new[0]),
        starts=moved(networks.starts),
    )
