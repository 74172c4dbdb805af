"""What any generator and any functionality must do."""

import numpy as np

from kobench._base import seeds as seeding
from kobench._data.batch import GraphBatch
from kobench._data.candidates import all_pairs
from kobench._data.convert import generated_network
from kobench._data.graph import Graph
from kobench._data.network import NetworkBatch, unsigned
from kobench._data.probing import Probing, Tally
from kobench._plugins.guard import blame
from kobench._plugins.parts import Functionality, Generator
from kobench._simulate import functions
from kobench._simulate.probes import probe

_SEEDS = seeding.spawn(seeding.named("contract"), range(4))


def generator_fault(generator: Generator) -> str | None:
    def draw(index: int) -> list[np.ndarray]:
        with blame("draw"):
            if generator.batched:
                networks = generator.draw(_SEEDS[index : index + 1])
            else:
                drawn = generator.draw(np.random.default_rng(_SEEDS[index]))
                networks = NetworkBatch.of([generated_network(drawn)])
            return [networks.graphs.sources, networks.graphs.targets, networks.signs]

    if all(all(map(np.array_equal, draw(index), draw(index))) for index in range(len(_SEEDS))):
        return None
    return "is not repeatable: one seed gave two networks; draw from `rng` alone"


def functionality_fault(functionality: Functionality, graph: Graph) -> str | None:
    if graph.n > min(8, functionality.max_nodes or 8):  # Larger ones only take longer.
        return None
    networks = unsigned(GraphBatch.of([graph] * len(_SEEDS)))
    request = Probing(_SEEDS, 1, all_pairs(graph.n), Tally._fields, once=True)
    first, second = (probe(functionality, networks, request) for _ in range(2))
    if not all(map(np.array_equal, first, second)):
        return "is not repeatable: one seed gave two outcomes; draw from `rng` alone"
    with blame("survives"):
        for network, seed in zip(networks, _SEEDS, strict=True):
            found, _ = functions.sample(functionality, network, request, seed)
            if found and functions.judge_for(functionality, network, found).lethal(()):
                return "says that the intact network has lost its function"
    return None
