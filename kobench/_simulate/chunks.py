"""The jobs that simulate: each turns a chunk of a scenario into graphs and counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import InputError, NotApplicableError, PluginError
from kobench._base.seeds import Seeds
from kobench._base.tasks import REALISED
from kobench._data.arrays import Counts
from kobench._data.batch import GraphBatch
from kobench._data.network import NetworkBatch, unsigned
from kobench._data.probing import Probing, Tally
from kobench._plugins.parts import Functionality, Generator
from kobench._simulate.blocks import Block
from kobench._simulate.draw import Recipe, Sampler, pair_list
from kobench._simulate.probes import probe, shortfall
from kobench._simulate.shuffle import shuffle

# Two independent sets of structural probes: one is the truth, and the other predicts it.
HELD_OUT = "held_out"


@dataclass(frozen=True)
class Order:
    """What to count, over which probes, in which of the sets above."""

    wanted: tuple[str, ...]
    block: Block
    sets: tuple[str, ...]


@dataclass
class Chunk:
    """Graphs, and for each set of probes the flat counts of their candidates, `accepted` too.

    A set that a network cannot have is all zeros, with the reason in `missing`.
    """

    batches: list[GraphBatch]
    seeds: Seeds
    counts: dict[str, dict[str, Counts]]
    missing: dict[str, str] = field(default_factory=dict)
    only_activates: bool = False


def measure(generator: Generator, functionality: Functionality, recipe: Recipe) -> tuple[int, int]:
    return Sampler(generator, functionality, recipe).measure()


def simulate_drawn(
    generator: Generator, functionality: Functionality, recipe: Recipe, indices: range, order: Order
) -> Chunk:
    realised = order.wanted if REALISED in order.sets else ()
    drawn = list(Sampler(generator, functionality, recipe).draw(indices, realised))
    counts = {}
    for name in order.sets:
        tallies = [each.realised for each in drawn]
        if name != REALISED:
            bare = [(unsigned(each.networks.graphs), each.seeds) for each in drawn]
            tallies = [probe(functionality, each[0], _request(*each, name, order)) for each in bare]
            for tally in tallies:
                if reason := shortfall(tally, order.block.probes, functionality.name):
                    raise InputError(f"on one of the graphs, {reason}")
        counts[name] = flatten(tallies, order.wanted)
    seeds = np.concatenate([each.seeds for each in drawn])
    only_activates = all(_only_activates(each.networks) for each in drawn)
    return Chunk([each.networks.graphs for each in drawn], seeds, counts, {}, only_activates)


def _only_activates(networks: NetworkBatch) -> bool:
    plain = networks.rules is None and networks.thresholds is None
    return plain and bool((networks.signs > 0).all())


def shuffled(network: NetworkBatch, seed: int) -> tuple[NetworkBatch, Seeds]:
    """One network from a file. Its seed comes from its arcs, not from its place in a folder."""
    graphs = network.graphs
    seeds = seeding.named(seed, graphs.n, graphs.sources.tobytes(), graphs.targets.tobytes())
    return shuffle(network, seeding.branch(seeds, "shuffle")), seeds


def count_given(
    functionality: Functionality, network: NetworkBatch, seeds: Seeds, order: Order
) -> Chunk:
    chunk = Chunk([network.graphs], seeds, {})
    for name in order.sets:
        probed = network if name == REALISED else unsigned(network.graphs)
        request = _request(probed, seeds, name, order)
        try:
            tally = probe(functionality, probed, request)
            if reason := shortfall(tally, order.block.probes, functionality.name):
                raise NotApplicableError(reason)
        except NotApplicableError as error:
            tally, chunk.missing[name] = request.blank_tally(probed.graphs), str(error)
        chunk.counts[name] = flatten([tally], order.wanted)
    return chunk


def add_up(whole: Chunk, piece: Chunk) -> Chunk:
    """Two simulations of the same networks as one. A set that either lacks, both lack."""
    if _arcs(whole) != _arcs(piece):
        raise PluginError("the generator is not repeatable: draw from `rng` alone")
    counts, missing = whole.counts | piece.counts, piece.missing | whole.missing
    for name in whole.counts.keys() & piece.counts.keys():
        one, other = whole.counts[name], piece.counts[name]
        counts[name] = {
            key: np.add(one[key], other[key], dtype=np.uint32) * (name not in missing)
            for key in one
        }
    return replace(whole, counts=counts, missing=missing)


def _arcs(chunk: Chunk) -> list[tuple[int, bytes, bytes]]:
    return [(each.n, each.sources.tobytes(), each.targets.tobytes()) for each in chunk.batches]


def _request(networks: NetworkBatch, seeds: Seeds, name: str, order: Order) -> Probing:
    pairs = pair_list(networks.graphs.n, order.wanted)
    own = order.block.seeds(seeding.branch(seeds, name))
    return Probing(own, order.block.probes, pairs, order.wanted)


def flatten(tallies: Sequence[Tally], wanted: tuple[str, ...]) -> dict[str, Counts]:
    """Counts in the narrowest type that holds them: they are stored and sent by the million."""
    narrow = np.min_scalar_type(max(int(tally.accepted.max()) for tally in tallies))
    return {
        name: np.concatenate([getattr(tally, name).astype(narrow).ravel() for tally in tallies])
        for name in ("accepted", *wanted)
    }
