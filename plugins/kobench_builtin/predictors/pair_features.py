"""What `attribute-pair` knows of a pair of genes, and which way each feature is expected to point.

Two paralogs tend to be synthetically lethal if they do essential work and nobody else can do it:
both are expressed and conserved, they are alike, no third gene is as close, and they share
essential partners. A feature is left out if the attributes that it needs are absent.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

import kobench
from kobench_builtin.neighbours import Floats, Pairs
from kobench_builtin.predictors import undirected

# The attributes of genes that have a meaning here. Any other enters with no expectation.
_KNOWN = (
    *("expression", "essential", "dn", "observed_lof", "expected_lof"),
    *("paralogs", "closest_identity", "second_identity"),
)


class Feature(NamedTuple):
    """A number for each pair, or NaN.

    Attributes:
        sign: 1 if high values favour synthetic lethality, -1 if low ones do, and 0 if either may.
        phrase: What it says of a pair that it counts for. `{}` stands for the value.
    """

    values: Floats
    sign: int
    phrase: str


def features(graph: kobench.Graph, pairs: Pairs, *, network: bool) -> dict[str, Feature]:
    attributes = graph.attributes or {}
    genes = {k: own for k, own in attributes.items() if not isinstance(own, kobench.PairAttribute)}
    found = dict(_of_genes(genes, pairs))
    for name, own in attributes.items():
        if name == "identity":
            found |= _of_paralogs(own, genes, pairs)
        elif name not in genes:
            found[f"pair's {name}"] = Feature(own[pairs], 0, _quoted(name, "{:.3g}"))
    return found | dict(_of_network(graph, genes, pairs)) if network else found


def _of_genes(genes: Mapping[str, Floats], pairs: Pairs) -> Iterator[tuple[str, Feature]]:
    if "expression" in genes:
        phrase = "both are well expressed (at least {:.3g})"
        yield "expression", Feature(lower(genes["expression"], pairs), 1, phrase)
    if "essential" in genes:
        yield "essential", Feature(_higher(genes["essential"], pairs), 1, "one is often essential")
    if "dn" in genes:
        rate = np.log(np.maximum(lower(genes["dn"], pairs), 0) + 0.005)
        yield "dn", Feature(rate, -1, "one evolves slowly")
    if "observed_lof" in genes and "expected_lof" in genes:
        phrase = "one rarely has loss-of-function variants"
        yield "constraint", Feature(lower(tolerance(genes), pairs), -1, phrase)
    for name in (each for each in genes if each not in _KNOWN):
        yield f"lower {name}", Feature(lower(genes[name], pairs), 0, _quoted(name, "from {:.3g}"))
        yield (
            f"higher {name}",
            Feature(_higher(genes[name], pairs), 0, _quoted(name, "up to {:.3g}")),
        )


def tolerance(genes: Mapping[str, Floats]) -> Floats:
    """The log ratio of observed to expected loss-of-function variants."""
    observed, expected = (np.maximum(genes[name], 0) for name in ("observed_lof", "expected_lof"))
    return np.asarray(np.log((observed + 1) / (expected + 1)))


def _of_paralogs(
    identity: kobench.PairAttribute, genes: Mapping[str, Floats], pairs: Pairs
) -> dict[str, Feature]:
    own = identity[pairs]
    known = {**partners(identity), **genes}
    closest, second = known["closest_identity"][pairs], known["second_identity"][pairs]
    rival = np.where(closest <= own[:, np.newaxis], second, closest).max(axis=1)
    family = np.where(np.isnan(own), np.nan, np.log1p(_higher(known["paralogs"], pairs)))
    return {
        "identity": Feature(own, 1, "{:.0f}% identical"),
        "lead": Feature(own - rival, 1, "no third paralog is as close"),
        "family": Feature(family, -1, "their family is small"),
    }


def partners(identity: kobench.PairAttribute) -> dict[str, Floats]:
    """Each gene's number of paralogs, and the two highest identities among them, or 0."""
    genes, values = identity.pairs.ravel(), np.repeat(identity.values, 2)
    counts = np.bincount(genes, minlength=identity.n)
    by_gene, firsts = (
        np.append(values[np.lexsort((-values, genes))], [0, 0]),
        counts.cumsum() - counts,
    )
    return {
        "paralogs": counts.astype(np.float64),
        "closest_identity": np.where(counts > 0, by_gene[firsts], 0),
        "second_identity": np.where(counts > 1, by_gene[firsts + 1], 0),
    }


def _of_network(
    graph: kobench.Graph, genes: Mapping[str, Floats], pairs: Pairs
) -> Iterator[tuple[str, Feature]]:
    edges = undirected.edges(graph)
    shared = edges[pairs[:, 0]].multiply(edges[pairs[:, 1]])

    def over_all_neighbours(values: Floats) -> Floats:
        return np.asarray((edges @ values)[pairs].sum(axis=1) - shared @ values)

    union = np.maximum(over_all_neighbours(np.ones(graph.n)), 1)
    yield "overlap", Feature(shared.sum(axis=1) / union, 1, "they share {:.0%} of their neighbours")
    if "essential" in genes:
        essential = np.nan_to_num(np.clip(genes["essential"], 0, 1))
        phrase = "they share essential neighbours"
        yield "shared essential", Feature(np.log1p(shared @ essential), 1, phrase)
        phrase = "{:.0%} of their neighbours are essential"
        yield "essential share", Feature(over_all_neighbours(essential) / union, 1, phrase)
        both = np.column_stack([essential, np.ones(graph.n)])
        near, reach = undirected.spread(undirected.normalised(edges), both, 0.8).T
        nearby = np.log((near + 0.1 * essential.mean() + 1e-9) / (reach + 0.1))
        yield "essential nearby", Feature(lower(nearby, pairs), 1, "both lie among essential genes")
    if "expression" in genes:
        around = _padded_mean(edges, genes["expression"])
        yield (
            "expression nearby",
            Feature(lower(around, pairs), 1, "their neighbours are well expressed"),
        )


def _padded_mean(edges: undirected.Matrix, values: Floats) -> Floats:
    """The mean over a gene's neighbours that have a value, and one average gene."""
    known = ~np.isnan(values)
    average = values[known].mean() if known.any() else 0.0
    return np.asarray((edges @ np.where(known, values, 0) + average) / (edges @ known + 1))


def lower(values: Floats, pairs: Pairs) -> Floats:
    """If only one gene has a value, it stands for the pair."""
    return _either(np.fmin, values, pairs)


def _higher(values: Floats, pairs: Pairs) -> Floats:
    return _either(np.fmax, values, pairs)


def _either(pick: Callable[..., Any], values: Floats, pairs: Pairs) -> Floats:
    return np.asarray(pick(values[pairs[:, 0]], values[pairs[:, 1]]))


def _quoted(name: str, template: str) -> str:
    """A user's name for an attribute stays text in a template."""
    return f"{name.replace('{', '{{').replace('}', '}}')} {template}"
