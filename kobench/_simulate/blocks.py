"""Cutting the probes of one large network into blocks, which workers run side by side.

The cut depends on the work alone, so any number of workers gives the same counts.
"""

from typing import NamedTuple

from kobench._base import seeds as seeding
from kobench._base.seeds import Seeds

# Each block waits for its slowest probe, so it must be much longer than that wait.
LEAST_PROBES = 16_384
MOST_WORK = 2**30  # In updates of a node or an arc.
_PAIRS_PER_UPDATE = 64


class Block(NamedTuple):
    number: int
    probes: int

    def seeds(self, whole: Seeds) -> Seeds:
        """The first block has the network's own, so that one block is the same as no cut."""
        return seeding.spawn(whole, self.number) if self.number else whole


def cut(probes: int, nodes: int, arcs: int, pairs: int) -> list[Block]:
    """Blocks of even size, with `probes` in all."""
    most = max(LEAST_PROBES, MOST_WORK // (nodes + arcs + pairs // _PAIRS_PER_UPDATE))
    count = -(-probes // most)
    return [Block(number, (probes + number) // count) for number in range(count)]
