"""The job of a phenotype screen: the read-outs of some mutants of one network."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kobench._base.errors import PluginError
from kobench._data.arrays import Bools, Floats, Indices
from kobench._data.network import Network
from kobench._plugins.guard import blame
from kobench._plugins.parts import Update

Mutant = tuple[int, ...]


@dataclass(frozen=True)
class Assay:
    """What all mutants of a screen share.

    Attributes:
        fixed: The value that a node is held at in all of them, and in the wild type.
        value: What a mutant's own nodes are held at.
    """

    network: Network
    phenotype: Indices
    fixed: dict[int, int]
    value: int
    runs: int
    seed: np.uint64


class ReadOuts(NamedTuple):
    means: Floats  # Mutants × phenotype nodes.
    errors: Floats
    settled: Bools

    @classmethod
    def joined(cls, parts: Sequence["ReadOuts"]) -> "ReadOuts":
        return cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def read_out(update: Update, assay: Assay, mutants: Sequence[Mutant]) -> ReadOuts:
    held = np.full((len(mutants), assay.network.graph.n), -1, np.int8)
    held[:, list(assay.fixed)] = list(assay.fixed.values())
    rows = np.repeat(np.arange(len(mutants)), [len(mutant) for mutant in mutants])
    held[rows, [node for mutant in mutants for node in mutant]] = assay.value
    with blame(f"update {update.name!r}"):
        returned = update.read_out(assay.network, held, assay.phenotype, assay.runs, assay.seed)
        found = ReadOuts(*map(np.asarray, returned, (np.float64, np.float64, np.bool_)))
    shape = len(mutants), len(assay.phenotype)
    if list(map(np.shape, found)) != [shape, shape, shape[:1]] or not np.isfinite(found[:2]).all():
        raise PluginError(f"update {update.name!r} must return finite read-outs for each mutant")
    return found
