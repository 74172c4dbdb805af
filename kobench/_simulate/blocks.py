"""Cutting the probes of one large network into blocks, which workers run side by side.

The cut depends on the work alone, so any number of workers gives the same counts.
"""

import math
from typing import NamedTuple

from kobench._base import seeds as seeding
from kobench._base.seeds import Seeds

# Each block waits for its slowest probe, so a long block wastes less.
LONG_BLOCK = 16_384
MOST_WORK = 2**30  # In updates of a node or an arc.
_PAIRS_PER_UPDATE = 64
# A network with this many nodes, arcs and pairs is worth several workers even for few probes.
LARGE = 1000
_PLAIN_BLOCKS, _LEAST_PLAIN_PROBES = 32, 25


class Block(NamedTuple):
    number: int
    probes: int

    def seeds(self, whole: Seeds) -> Seeds:
        """The first block has the network's own, so that one block is the same as no cut."""
        return seeding.spawn(whole, self.number) if self.number else whole


def cut(probes: int, nodes: int, arcs: int, pairs: int, *, has_kernel: bool) -> list[Block]:
    """Blocks of even size, with `probes` in all.

    A large network gets 2 blocks for 1,000 probes, 4 for 4,000, and 8 for 16,000. Without a kernel,
    probes run one by one and none waits for another, so the blocks can be small.
    """
    most = max(LONG_BLOCK, MOST_WORK // (nodes + arcs + pairs // _PAIRS_PER_UPDATE))
    count = -(-probes // most)
    if not has_kernel:
        count = max(count, min(probes // _LEAST_PLAIN_PROBES, _PLAIN_BLOCKS))
    elif nodes + arcs + pairs >= LARGE:
        count = max(count, math.isqrt(min(probes, LONG_BLOCK) // 250))
    return [Block(number, (probes + number) // count) for number in range(count)]
