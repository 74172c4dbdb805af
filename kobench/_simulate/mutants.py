"""The jobs of a phenotype screen: the read-outs of some mutants of one network, and their cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kobench._base.errors import PluginError
from kobench._data.arrays import Bools, Floats, Indices
from kobench._data.boolean_form import Clock, Held
from kobench._data.conditions import Conditions
from kobench._data.network import Network
from kobench._data.starts import Starts
from kobench._plugins.guard import blame
from kobench._plugins.params import accepts
from kobench._plugins.parts import Update
from kobench._simulate.search import Combination

BATCH = 512  # Mutants. See `Update.cost`.
_TRIAL_RUNS = 8


@dataclass(frozen=True)
class Assay:
    """What all mutants of a screen share. Nodes are those of the model's Boolean form.

    Attributes:
        fixed: What is held in all of them, and in the wild type.
        treatments: What each treatment holds.
        weights, time, clocks: As in `Conditions`.
    """

    network: Network
    starts: Starts
    fixed: Held
    treatments: Sequence[Held]
    phenotype: Indices
    weights: Floats
    time: float
    clocks: Sequence[Clock]

    @property
    def size(self) -> int:
        """Nodes and arcs."""
        return self.network.graph.n + len(self.network.signs)

    @property
    def is_timed(self) -> bool:
        """Whether rates or a time decide how long a run is, so that its size says little."""
        return bool(self.clocks) or math.isfinite(self.time)

    def conditions(self, runs: int, seed: np.uint64) -> Conditions:
        starts = self.starts.draw(runs, np.random.default_rng(seed))
        return Conditions(starts, self.weights, self.time, self.clocks)

    def held(self, mutants: Sequence[Combination]) -> NDArray[np.int8]:
        """Mutants × nodes: the value that a node is held at, or -1."""
        held = np.full((len(mutants), self.network.graph.n), -1, np.int8)
        held[:, list(self.fixed)] = list(self.fixed.values())
        for row, mutant in zip(held, mutants, strict=True):
            for treatment in mutant:
                for node, value in self.treatments[treatment].items():
                    row[node] = value
        return held


class ReadOuts(NamedTuple):
    means: Floats  # Mutants × read-outs.
    errors: Floats
    settled: Bools
    fixed_points: Floats  # NaN if the update does not say.
    efforts: Floats  # How many times longer than usual each mutant was run.

    @classmethod
    def blank(cls, read_outs: int) -> "ReadOuts":
        """Those of no mutant."""
        means, errors = np.zeros((2, 0, read_outs))
        return cls(means, errors, np.zeros(0, np.bool_), np.zeros(0), np.zeros(0))

    @classmethod
    def joined(cls, parts: Sequence["ReadOuts"]) -> "ReadOuts":
        return cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def takes_conditions(update: Update) -> bool:
    return accepts(update.read_out, "conditions")


def read_out(
    update: Update, assay: Assay, mutants: Sequence[Combination], runs: int, seed: np.uint64
) -> ReadOuts:
    options = {"conditions": assay.conditions(runs, seed)} if takes_conditions(update) else {}
    held, count = assay.held(mutants), len(mutants)
    with blame(f"update {update.name!r}"):
        returned = update.read_out(assay.network, held, assay.phenotype, runs, seed, **options)
        means, errors, settled, *more = returned
        more += [np.full(count, np.nan), np.ones(count)][len(more) :]
        means, errors, shares, efforts = (np.asarray(x, np.float64) for x in (means, errors, *more))
        found = ReadOuts(means, errors, np.asarray(settled, np.bool_), shares, efforts)
    shape = count, len(assay.weights if options else assay.phenotype)
    shapes = [shape, shape, (count,), (count,), (count,)]
    if list(map(np.shape, found)) != shapes or not np.isfinite(found[:2]).all():
        raise PluginError(f"update {update.name!r} must return finite read-outs for each mutant")
    if options:
        return found
    # It has read each node alone, so the error of a sum is known only by its upper bound.
    weights = assay.weights[:, :-1].T
    return found._replace(means=found.means @ weights, errors=found.errors @ np.abs(weights))


def cost(update: Update, assay: Assay, mutants: Sequence[Combination]) -> float | None:
    """The seconds for one run of a batch like this one, or None if the update cannot tell."""
    if update.cost is None:
        return None
    conditions = assay.conditions(_TRIAL_RUNS, np.uint64(0))
    with blame(f"update {update.name!r}"):
        seconds = float(
            update.cost(assay.network, assay.held(mutants), assay.phenotype, conditions)
        )
    if not 0 < seconds < math.inf:
        raise PluginError(f"the cost of update {update.name!r} must be above 0, not {seconds}")
    return seconds
