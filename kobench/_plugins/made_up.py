"""Made-up facts, so that a predictor that needs some can be checked on any graph."""

import numpy as np

from kobench._data.arrays import Indices
from kobench._data.attributes import Attribute, Attributes, PairAttribute
from kobench._data.batch import GraphBatch, with_facts
from kobench._data.facts import ATTRIBUTES, ON, PHENOTYPE, SIGNS, Facts, attribute_in
from kobench._data.graph import Graph, graph_of
from kobench._plugins.handover import Asking, asked_by

_USUAL, _OF_PAIRS = ("expression", "identity"), "identity"


def furnished(predictor: Asking, graph: Graph) -> Graph:
    """The graph with every kind of fact. Those that it has already are kept."""
    n, rng = graph.n, np.random.default_rng(graph.n)
    # In the lineage, each node is a copy of the one before it.
    lineage = [*range(n, 2 * n - 1), 2 * n - 2, -1, *range(n, 2 * n - 2)] if n > 1 else [-1]
    named = filter(None, map(attribute_in, sorted(asked_by(predictor))))
    facts = {
        SIGNS: rng.choice(np.array([1, 1, -1, 0], np.int8), len(graph.sources)),
        ON: np.arange(n) % 3 < 2,
        PHENOTYPE: np.arange(n) == n - 1,
        ATTRIBUTES: Attributes({name: _attribute(name, n, rng) for name in [*_USUAL, *named]}),
    }
    return with_facts(GraphBatch.of([graph]), [facts | dict(graph._facts or {})], [lineage])[0]


def _attribute(name: str, n: int, rng: np.random.Generator) -> Attribute:
    """Some of its values are missing, as in any real table."""
    if name == _OF_PAIRS:
        pairs = np.column_stack([np.arange(n - 1), np.arange(1, n)])
        return PairAttribute(n, pairs, rng.uniform(20, 100, n - 1))
    return np.where(np.arange(n) % 4 == 3, np.nan, rng.uniform(0, 5, n))


def renumbered(graph: Graph, new: Indices) -> Graph:
    """A furnished graph after node i has become node `new[i]`."""
    assert graph.lineage is not None
    assert graph._facts is not None
    old, arcs = np.argsort(new), np.column_stack([new[graph.sources], new[graph.targets]])
    names = graph._names and [graph.names[node] for node in old]
    facts: Facts = {
        SIGNS: graph._facts[SIGNS][np.lexsort(arcs.T[::-1])],
        ON: graph._facts[ON][old],
        PHENOTYPE: graph._facts[PHENOTYPE][old],
        ATTRIBUTES: graph._facts[ATTRIBUTES].renumbered(new),
    }
    lineage = np.concatenate([graph.lineage[old], graph.lineage[graph.n :]])
    return with_facts(GraphBatch.of([graph_of(graph.n, arcs, names)]), [facts], [lineage])[0]
