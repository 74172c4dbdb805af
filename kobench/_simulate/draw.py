"""Drawing a scenario's networks.

Network i has a seed of its own, and so has each attempt at it. It is therefore the same in any
chunk, on any worker, and however many networks come after it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import InputError, PluginError
from kobench._base.seeds import Seeds
from kobench._data.arrays import Bools
from kobench._data.batch import GraphBatch
from kobench._data.candidates import NO_PAIRS, all_pairs
from kobench._data.convert import generated_network
from kobench._data.network import NetworkBatch, in_batches
from kobench._data.probing import GRACE, TRIES_PER_SUCCESS, Probing, Tally
from kobench._plugins.guard import blame
from kobench._plugins.parts import Functionality, Generator
from kobench._simulate.probes import TOO_RARE, UNSETTLED, probe
from kobench._simulate.shuffle import shuffle

# Networks handled at once are bounded by their n² entries, so dense forms of a batch stay small.
ENTRIES_PER_BATCH = 400_000


@dataclass(frozen=True)
class Recipe:
    """Together with a generator and a functionality, all that the networks depend on."""

    params: dict[str, Any]
    connected: bool
    seed: int
    stream: str = "scored"
    shuffled: bool = True


@dataclass(frozen=True)
class Drawn:
    networks: NetworkBatch
    seeds: Seeds
    realised: Tally


def batch_size(n: int) -> int:
    return max(1, min(1000, ENTRIES_PER_BATCH // n**2))


def pair_list(n: int, wanted: tuple[str, ...]) -> np.ndarray:
    """All pairs if any of the `wanted` counts is by pair."""
    return all_pairs(n) if set(wanted) - {"lethal", "lethal_arc"} else NO_PAIRS


class Sampler:
    def __init__(self, generator: Generator, functionality: Functionality, recipe: Recipe) -> None:
        self._generator, self._functionality, self._recipe = generator, functionality, recipe
        identity = (generator.name, sorted(recipe.params.items()), functionality.name)
        self._root = seeding.named(recipe.stream, recipe.seed, recipe.connected, *identity)

    def measure(self) -> tuple[int, int]:
        """The nodes and arcs of a first attempt, to size the work by."""
        [(networks, _)] = self._generate(self._root)
        return networks.graphs.n, len(networks.signs)

    def draw(self, indices: range, wanted: tuple[str, ...]) -> Iterator[Drawn]:
        """The networks with these numbers, and what knock-outs do to their own functions."""
        for networks, seeds in self._generate(self._accepted(seeding.spawn(self._root, indices))):
            realised = self._realise(networks, seeds, wanted)
            if not realised.accepted.all():
                raise PluginError(
                    f"generator {self._generator.name!r} or functionality "
                    f"{self._functionality.name!r} is not repeatable: draw from `rng` alone"
                )
            yield Drawn(networks, seeds, realised)

    def _accepted(self, seeds: Seeds) -> Seeds:
        """For each network, the seed of its first attempt that is connected and has a function."""
        chosen, waiting = np.zeros_like(seeds), np.arange(len(seeds))
        attempts = tries = connected = 0
        room = 1
        while len(waiting):
            if tries >= TRIES_PER_SUCCESS * (len(seeds) - len(waiting) + GRACE):
                raise self._too_rare(tries, connected)
            width = max(1, min(attempts, room // len(waiting)))
            candidates = seeding.spawn(seeds[waiting, None], attempts + np.arange(width))
            verdicts = []
            for networks, own_seeds in self._generate(candidates.ravel()):
                fit = _connected(networks.graphs) if self._recipe.connected else None
                connected += len(networks) if fit is None else int(fit.sum())
                if fit is None or fit.any():
                    works = self._realise(networks, own_seeds, ()).accepted > 0
                    fit = works if fit is None else fit & works
                verdicts.append(fit)
                room = batch_size(networks.graphs.n)
            accepted = np.concatenate(verdicts).reshape(candidates.shape)
            found = accepted.any(axis=1)
            chosen[waiting[found]] = candidates[found, accepted[found].argmax(axis=1)]
            waiting, attempts, tries = waiting[~found], attempts + width, tries + accepted.size
        return chosen

    def _generate(self, seeds: Seeds) -> Iterator[tuple[NetworkBatch, Seeds]]:
        generator, params = self._generator, self._recipe.params
        own = seeding.branch(seeds, "generate")
        with blame(f"generator {generator.name!r}"):
            if generator.batched:
                batches = [generator.draw(own, **params)]
                if not isinstance(batches[0], NetworkBatch) or len(batches[0]) != len(seeds):
                    raise TypeError("must return a NetworkBatch with one network for each seed")
            else:
                drawn = [generator.draw(np.random.default_rng(seed), **params) for seed in own]
                try:
                    batches = in_batches(map(generated_network, drawn))
                except InputError as error:
                    raise TypeError(error) from None
        for networks in batches:
            mine, seeds = seeds[: len(networks)], seeds[len(networks) :]
            if self._recipe.shuffled:
                yield shuffle(networks, seeding.branch(mine, "shuffle")), mine
            else:
                yield networks, mine

    def _realise(self, networks: NetworkBatch, seeds: Seeds, wanted: tuple[str, ...]) -> Tally:
        pairs = pair_list(networks.graphs.n, wanted)
        probing = Probing(seeding.branch(seeds, "realised"), 1, pairs, wanted, once=True)
        tally = probe(self._functionality, networks, probing)
        if tally.unsettled.any():
            raise InputError(f"{UNSETTLED}; networks this large and dense are chaotic")
        return tally

    def _too_rare(self, tries: int, connected: int) -> InputError:
        if connected * TRIES_PER_SUCCESS < tries * GRACE:
            what = (
                f"a connected network with a function ({connected:,} of {tries:,} were connected)"
            )
            return InputError(f"{TOO_RARE} gave {what}; add arcs, or set connected = false")
        name = self._functionality.name
        return InputError(f"{TOO_RARE} gave a network with a function under {name}")


def _connected(graphs: GraphBatch) -> Bools:
    from scipy.sparse.csgraph import connected_components

    components = connected_components(graphs.sparse, connection="weak")[1].reshape(len(graphs), -1)
    return np.asarray((components == components[:, :1]).all(axis=1))
