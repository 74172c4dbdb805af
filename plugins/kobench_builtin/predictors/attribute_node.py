"""`boosted-node`'s learners, on the attributes of a gene and of its neighbours too."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.neighbours import Floats
from kobench_builtin.predictors import boosted, undirected
from kobench_builtin.predictors.pair_features import partners, tolerance
from kobench_builtin.predictors.scaling import Scaling


def fit(
    graphs: Sequence[kobench.Graph],
    labels: Sequence[Floats],
    known: Sequence[NDArray[np.bool_]],
    rng: np.random.Generator,
) -> Floats:
    [graph], [positive], [mask] = graphs, labels, known
    own, mean = _of_genes(graph), undirected.averaging(undirected.edges(graph))
    around = mean @ own
    of_graph = boosted.node_features(graph, positive, mask, rng)
    return boosted.blend(
        np.column_stack([of_graph, own, around, mean @ around]), positive, mask, rng
    )


def fit_without_network(
    graphs: Sequence[kobench.Graph],
    labels: Sequence[Floats],
    known: Sequence[NDArray[np.bool_]],
    rng: np.random.Generator,
) -> Floats:
    return boosted.blend(_of_genes(graphs[0]), labels[0], known[0], rng)


def attribute_node(graph: kobench.Graph, scores: Floats) -> Floats:
    """Learns from known labels, the network, and the attributes of a gene and its neighbours."""
    return scores


def _of_genes(graph: kobench.Graph) -> Floats:
    """Each attribute on a standard scale, and whether it is missing. No label plays a part."""
    genes: dict[str, Floats] = {}
    for name, own in (graph.attributes or {}).items():
        if not isinstance(own, kobench.PairAttribute):
            genes[name] = own
        elif name == "identity":
            genes = partners(own) | genes
        else:
            genes[f"highest {name}"] = partners(own)["closest_identity"]
    if "observed_lof" in genes and "expected_lof" in genes:
        genes["tolerance"] = tolerance(genes)
    rows = np.column_stack([genes[name] for name in sorted(genes)])
    missing = np.isnan(rows)
    return np.column_stack([Scaling.of(rows).standard(rows), missing[:, missing.any(axis=0)]])
