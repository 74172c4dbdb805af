"""A scenario's simulated chunks, joined into candidates and labels."""

import functools
from collections.abc import Sequence

import numpy as np

from kobench._base.seeds import Seeds
from kobench._base.store import as_bytes, digest
from kobench._base.tasks import STRUCTURAL, TASKS
from kobench._data import candidates
from kobench._data.arrays import Bools, Indices, Offsets, offsets_of
from kobench._data.batch import GraphBatch
from kobench._data.graph import Graph
from kobench._scoring.labels import Labels
from kobench._simulate.chunks import Chunk


class Outcomes:
    """`pairs` are the candidates of a single network on which not all pairs are scored."""

    def __init__(self, chunks: Sequence[Chunk], pairs: Indices | None = None) -> None:
        self.chunks, self.pairs = chunks, pairs
        self.batches: list[GraphBatch] = [batch for chunk in chunks for batch in chunk.batches]
        self._counts: dict[tuple[str, str], Indices] = {}

    def digest(self) -> str:
        return digest(*(digest(as_bytes(chunk)) for chunk in self.chunks))

    @functools.cached_property
    def single(self) -> Graph | None:
        """The network, if there is only one."""
        return self.batches[0][0] if sum(map(len, self.batches)) == 1 else None

    @property
    def graphs(self) -> list[Graph]:
        return [graph for batch in self.batches for graph in batch]

    @property
    def seeds(self) -> Seeds:
        """One for each graph."""
        return np.concatenate([chunk.seeds for chunk in self.chunks])

    @property
    def density(self) -> float:
        total = sum(len(batch.sources) / batch.n**2 for batch in self.batches)
        return total / sum(map(len, self.batches))

    @functools.cached_property
    def linked(self) -> Bools:
        """For each pair, whether it has a common target."""
        return np.concatenate([candidates.share_a_target(b, self.pairs) for b in self.batches])

    def has(self, probe_set: str) -> bool:
        return any(probe_set in c.counts and probe_set not in c.missing for c in self.chunks)

    def sizes(self, kind: str) -> Offsets:
        """How many candidates each graph has."""
        if kind == "pair" and self.pairs is not None:
            return np.array([len(self.pairs)])
        return np.concatenate([candidates.sizes(kind, batch) for batch in self.batches])

    def chunk_sizes(self, kind: str) -> Offsets:
        """How many candidates each chunk has. A network from a file is one chunk."""
        firsts = offsets_of([sum(map(len, chunk.batches)) for chunk in self.chunks])
        return np.add.reduceat(self.sizes(kind), firsts[:-1])

    def members(self, kind: str, graph: Graph) -> Indices:
        """The nodes of each of a graph's candidates."""
        listed = self.pairs if kind == "pair" else None
        return candidates.members(kind, graph) if listed is None else listed

    def labels(self, probe_set: str, task: str) -> Labels:
        kind, positive, among, linked = TASKS[task]
        accepted = self._joined(probe_set, "accepted")
        if not among and (probe_set, kind) not in self._counts:
            self._counts[probe_set, kind] = np.repeat(accepted, self.sizes(kind))
        total = self._joined(probe_set, among or kind)
        labels = Labels(self._joined(probe_set, positive), total, int(accepted.max()))
        return labels.only(self.linked) if linked else labels

    def _joined(self, probe_set: str, field: str) -> Indices:
        if (probe_set, field) not in self._counts:
            # A network without dynamics of its own has no realised counts, and weighs nothing.
            pieces = [
                chunk.counts[probe_set][field]
                if probe_set in chunk.counts
                else np.zeros_like(chunk.counts[STRUCTURAL][field])
                for chunk in self.chunks
            ]
            self._counts[probe_set, field] = np.concatenate(pieces, dtype=np.int32)
        return self._counts[probe_set, field]
