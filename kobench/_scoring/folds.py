"""Cross-validation: which candidates each model learns from, and which it is scored on.

Folds depend on the seed, the names and the labels alone: not on arcs, nor on the nodes' order.
"""

import functools
import itertools
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kobench._base import seeds as seeding
from kobench._base.errors import counted
from kobench._base.seeds import Seeds
from kobench._data.arrays import Bools, Floats, Indices, Offsets
from kobench._scoring.inference import HeldOut
from kobench._scoring.labels import Labels

# Two networks are near-copies if this share of the smaller one's genes is in the other too.
NEAR_COPY = 0.6


# The suite's seed, with the number of the repeat for all repeats but the first.
Seed = int | tuple[int, int]


class Split(NamedTuple):
    training: Bools
    held_out: Bools


@dataclass(frozen=True)
class Folds:
    """Each candidate is held out in exactly one split, or does not count.

    Attributes:
        by: What is held out: "genes", "families", "pairs" or "networks".
        of: For each candidate, its fold; for a pair that goes by its genes, the two, sorted.
    """

    by: str
    count: int
    of: Indices
    labels: Labels

    @property
    def held_out(self) -> HeldOut:
        return "pairs" if self.by == "pairs" else "units"

    def pooled(self, by_split: Iterable[Floats]) -> Floats:
        """Each split's scores of its held-out candidates, as ranks within that split.

        Two models need not score on one scale, so only each one's order may count.
        """
        values = np.zeros(len(self.of))
        for split, scores in zip(self.splits(), by_split, strict=True):
            values[split.held_out] = as_ranks(scores)
        return values

    def splits(self) -> Iterator[Split]:
        """A model learns from no candidate that has any part in the folds that it is scored on."""
        counts = self.labels.total > 0
        for folds in itertools.combinations_with_replacement(range(self.count), self.of.shape[1]):
            held_out = counts & (self.of == folds).all(axis=1)
            if held_out.any():
                yield Split(counts & ~np.isin(self.of, folds).any(axis=1), held_out)

    @functools.cached_property
    def obstacle(self) -> str | None:
        """Why nothing can be trained on these folds, if so."""
        positive, total, _ = self.labels
        filled = len(np.unique(self.of[total > 0]))
        if filled < self.count and self.by == "networks":
            families = counted(filled, "unrelated network")
            return f"needs more networks to train on: {families} cannot fill {self.count} folds"
        classes = {"positive": positive > 0, "negative": positive < total}
        for name, members in classes.items():
            if (size := int(members.sum())) < self.count:
                return f"too few {name}s for training: {size} cannot fill {self.count} folds"
        if filled < self.count:
            return f"too few groups for training: {filled} cannot fill {self.count} folds"
        for (name, members), split in itertools.product(classes.items(), self.splits()):
            if not members[split.training].any():
                return f"too few {name}s for training: a fold would have none to learn from"
        return None


class Genes(NamedTuple):
    """A network's genes, and for each the number of the group that it must stay with."""

    names: Sequence[str]
    groups: Indices

    def keys(self, seed: Seed) -> Seeds:
        """For each gene, a random number that its group shares."""
        own = np.concatenate([seeding.named("fold", seed, name) for name in self.names])
        return _least_of_group(own, self.groups)

    def in_families(self, pairs: Indices) -> "Genes":
        """The same genes, with two groups merged wherever one of these pairs joins them."""
        return Genes(self.names, linked(len(self.groups), self.groups[pairs])[self.groups])


def repeat_seeds(seed: int, repeats: int) -> list[Seed]:
    return [seed, *((seed, repeat) for repeat in range(1, repeats))]


def by_genes(genes: Genes, members: Indices, labels: Labels, count: int, seed: Seed) -> Folds:
    """Hold out genes, and with them every candidate that they are a member of."""
    width = members.shape[1]
    weights = np.repeat(_weights(labels), width, axis=0)
    folds = _deal(genes.keys(seed)[members.ravel()], weights, count).reshape(members.shape)
    return Folds("genes", count, np.sort(folds), labels)


def by_families(genes: Genes, members: Indices, labels: Labels, count: int, seed: Seed) -> Folds:
    """Hold out whole groups, where the genes of each candidate are in one group already."""
    folds = _deal(genes.keys(seed)[members[:, 0]], _weights(labels), count)
    return Folds("families", count, folds[:, np.newaxis], labels)


def by_pairs(genes: Genes, members: Indices, labels: Labels, count: int, seed: Seed) -> Folds:
    """Hold out pairs alone. Those of the same two groups stay together."""
    keys = seeding.spawn(*np.sort(genes.keys(seed)[members]).T)
    folds = _deal(keys, _weights(labels), count)
    return Folds("pairs", count, folds[:, np.newaxis], labels)


def by_networks(
    genes: Sequence[Collection[str]], sizes: Offsets, labels: Labels, count: int, seed: Seed
) -> Folds:
    """Hold out whole networks, given each one's genes and its number of candidates."""
    families = near_copies(genes)
    keys = np.concatenate([seeding.named("fold", seed, *sorted(own)) for own in genes])
    folds = _deal(np.repeat(_least_of_group(keys, families), sizes), _weights(labels), count)
    return Folds("networks", count, folds[:, np.newaxis], labels)


def near_copies(genes: Sequence[Collection[str]]) -> Indices:
    """A number for each network, shared by those that a chain of near-copies links."""
    numbers: dict[str, int] = {}
    entries = {
        (network, numbers.setdefault(name.casefold(), len(numbers)))
        for network, names in enumerate(genes)
        for name in names
    }
    has = sparse.csr_array((np.ones(len(entries)), tuple(np.array(list(entries)).T)))
    shared, sizes = sparse.coo_array(has @ has.T), has.sum(axis=1)
    near = shared.data >= NEAR_COPY * np.minimum(sizes[shared.row], sizes[shared.col])
    return linked(len(genes), np.column_stack([shared.row[near], shared.col[near]]))


def linked(size: int, links: np.ndarray) -> Indices:
    """A number below `size` for each item, shared by those that a chain of `links` joins."""
    from scipy.sparse.csgraph import connected_components

    graph = sparse.coo_array((np.ones(len(links)), tuple(links.T)), shape=(size, size))
    return connected_components(graph, directed=False)[1].astype(np.int32)


def as_ranks(scores: Floats) -> Floats:
    """For each score, the share of all that lie below it, a tie counting one half."""
    from kobench._scoring.levels import levels_of

    levels = levels_of(scores).of
    sizes = np.bincount(levels)
    return np.asarray((np.cumsum(sizes) - sizes / 2)[levels] / len(scores))


def _least_of_group(keys: Seeds, groups: Indices) -> Seeds:
    least = np.full_like(keys, np.iinfo(keys.dtype).max)
    np.minimum.at(least, groups, keys)
    return np.asarray(least[groups])


def _weights(labels: Labels) -> Floats:
    return np.column_stack([labels.positive, labels.total - labels.positive]).astype(np.float64)


def _deal(keys: Seeds, weights: Floats, count: int) -> Indices:
    """A fold for each row, the same for equal keys, so that positives and negatives spread evenly.

    `weights` are each row's two. Keys are random, and settle whatever the weights leave open.
    """
    units, unit_of = np.unique(keys, return_inverse=True)
    sums = np.column_stack([np.bincount(unit_of, column, len(units)) for column in weights.T])
    shares = sums / np.maximum(sums.sum(axis=0), 1)
    order = np.lexsort((-shares[:, 0], -shares.max(axis=1)))  # The largest first.
    order = order[sums[order].any(axis=1)]
    folds = np.zeros(len(units), np.int32)
    folds[order] = np.arange(len(order)) % count
    if (sums.sum(axis=1) > 1).any():  # Units of unlike size: each goes where it is needed most.
        loads = np.zeros((count, 2))
        for place, unit in enumerate(order):
            folds[unit] = place if place < count else np.argmin(loads @ shares[unit])
            loads[folds[unit]] += shares[unit]
    return folds[unit_of]
