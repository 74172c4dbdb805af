"""Which pairs `rank` considers. That depends on what its method knows."""

import math
from dataclasses import replace

import numpy as np

from kobench._base.seeds import Seeds
from kobench._data.arrays import Bools, Indices
from kobench._data.facts import ATTRIBUTES, PHENOTYPE
from kobench._formats.attribute_loading import IDENTITY
from kobench._study.knowledge import SYNTHETIC_LETHAL, Knowledge, Method
from kobench._study.pair_blocks import PairBlocks

# A method that learns from experiments is slow for each pair, and needs much memory for it.
MOST_UNLINKED, PAIRS_PER_BLOCK = 500_000, 200_000

LINKED = "pairs with a common target"


def candidates(
    known: Knowledge, method: Method, eligible: Bools, partner: int | None, *, all_pairs: bool
) -> tuple[PairBlocks, str | None]:
    """The untested pairs of `eligible` genes, and which of them in words if they are not all."""
    screen = known.facts.get(SYNTHETIC_LETHAL)
    tested = None if screen is None else screen.pairs
    blocks = PairBlocks(known.graph, eligible, False, partner, tested=tested)
    on_experiments = not method.uses.isdisjoint({ATTRIBUTES, SYNTHETIC_LETHAL})
    if on_experiments:
        blocks = replace(blocks, size=PAIRS_PER_BLOCK)
    if all_pairs or (PHENOTYPE in method.uses and not on_experiments):
        return blocks, None
    if screen is None and not on_experiments:
        return replace(blocks, linked=True), LINKED
    identity = known.attributes("pair").get(IDENTITY) if ATTRIBUTES in method.uses else None
    # A screen in which most pairs are no paralogs says that the user's interest is wider.
    if identity and (tested is None or np.isnan(identity[tested]).mean() < 0.5):
        return replace(blocks, listed=identity.pairs), "pairs of paralogs in the network"
    if partner is not None or math.comb(int(eligible.sum()), 2) <= MOST_UNLINKED:
        return blocks, None
    return replace(blocks, linked=True), "pairs with a common target or neighbour"


def sample(blocks: PairBlocks, size: int, seed: Seeds) -> Indices:
    """Up to `size` of the pairs, each as likely as any other."""
    rng, kept, lots = np.random.default_rng(seed), np.zeros((0, 2), np.int32), np.zeros(0)
    for block in blocks.blocks():
        pairs = np.concatenate([kept, blocks.pairs(block)])
        lots = np.append(lots, rng.random(len(pairs) - len(kept)))
        lowest = np.argsort(lots)[:size]
        kept, lots = pairs[lowest], lots[lowest]
    return kept
