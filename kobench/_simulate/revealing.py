"""Simulating a network from a file, with the facts that its scenario reveals to predictors."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import NotApplicableError
from kobench._base.seeds import Seeds
from kobench._base.tasks import REALISED
from kobench._data.arrays import Bools
from kobench._data.batch import GraphBatch, with_facts
from kobench._data.facts import ON, PHENOTYPE, SIGNS, Facts
from kobench._data.network import Network, NetworkBatch
from kobench._data.polarity import signs_of
from kobench._data.probing import Probing, Tally
from kobench._plugins.parts import Functionality
from kobench._simulate.chunks import Chunk, Order, count_given, flatten, shuffled
from kobench._simulate.draw import pair_list
from kobench._simulate.probes import probe

TRIES_PER_ATTRACTOR = 250
MOST_STEPS = 10_000


def simulate_given(
    functionality: Functionality,
    given: NetworkBatch,
    seed: int,
    order: Order,
    reveals: Sequence[str],
) -> Chunk:
    """Which genes are on differs from probe to probe, so with `on` each probe is its own graph."""
    networks, seeds = shuffled(given, seed)
    [network], graphs = networks, networks.graphs
    facts: dict[str, np.ndarray] = {}
    if SIGNS in reveals:
        facts[SIGNS] = signs_of(network)
    if PHENOTYPE in reveals:
        facts[PHENOTYPE] = np.isin(np.arange(graphs.n), network.graph.sinks)
    chunk = count_given(functionality, networks, seeds, order)
    if ON not in reveals or chunk.missing or not chunk.counts:
        return replace(chunk, batches=[_revealing(graphs, facts)])
    try:
        found = list(_attractors(functionality, network, seeds, order))
    except NotApplicableError as error:
        return replace(chunk, missing={REALISED: str(error)})
    batches = [_revealing(graphs, facts | {ON: on}) for on, _ in found]
    counts = flatten([tally for _, tally in found], order.wanted)
    return Chunk(batches, seeding.spawn(seeds, range(len(found))), {REALISED: counts})


def _revealing(graphs: GraphBatch, facts: Facts) -> GraphBatch:
    return with_facts(graphs, [facts], graphs.lineages) if facts else graphs


def _attractors(
    functionality: Functionality, network: Network, seeds: Seeds, order: Order
) -> Iterator[tuple[Bools, Tally]]:
    """For each probe, the genes that are ever on in its attractor, and what knock-outs do there."""
    rng, n = np.random.default_rng(seeding.branch(seeds, ON)), network.graph.n
    request = Probing(seeds, 1, pair_list(n, order.wanted), order.wanted, once=True)
    known_signs = network.rules is not None or bool(network.signs.all())
    wanted = 1 if known_signs and network.start is not None else order.block.probes
    found = 0
    for tries in itertools.count():
        if found == wanted or tries == TRIES_PER_ATTRACTOR * (found + 1):
            break
        drawn = network
        if not known_signs:
            signs = np.where(network.signs, network.signs, rng.choice([-1, 1], len(network.signs)))
            drawn = replace(network, signs=signs)
        cycle = _cycle(drawn, rng.random(n) < 0.5 if network.start is None else network.start)
        tally = probe(functionality, NetworkBatch.of([replace(drawn, start=cycle[0])]), request)
        if tally.accepted[0] and not tally.unsettled[0]:
            found += 1
            yield np.asarray(cycle.any(axis=0)), tally
    if not found:
        raise NotApplicableError(
            f"none of {TRIES_PER_ATTRACTOR} starts led to a function under {functionality.name}"
        )


def _cycle(network: Network, state: Bools) -> Bools:
    """The states of the attractor that synchronous updates lead to, one in each row."""
    times: dict[bytes, int] = {}
    while state.tobytes() not in times:
        if len(times) == MOST_STEPS:
            raise NotApplicableError(f"a start reached no attractor within {MOST_STEPS:,} steps")
        times[state.tobytes()] = len(times)
        state = network.step(state)
    return np.array(
        [np.frombuffer(each, np.bool_) for each in list(times)[times[state.tobytes()] :]]
    )
