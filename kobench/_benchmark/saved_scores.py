"""Every score and label of a scenario in one .npz file, for users' own analysis."""

import contextlib
import threading
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kobench._base import files
from kobench._base.tasks import TASKS
from kobench._benchmark.simulate import Truth
from kobench._data import candidates
from kobench._data.arrays import Floats
from kobench._data.graph import GraphBatch
from kobench._plugins.registry import Registered


class RawScores:
    """Arrays go to disk as they come, so that saving them costs no memory."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._lock = threading.Lock()

    def add_scores(self, predictor: Registered, scores: Floats) -> None:
        # The name is a path inside a zip file, which somebody may unpack.
        name = predictor.label.replace("%", "%25").replace("/", "%2F").replace("\\", "%5C")
        self._add(f"{predictor.kind}/scores/{name}", scores)

    def add_labels(self, batches: Sequence[GraphBatch], truths: Sequence[Truth]) -> None:
        graphs = [graph for batch in batches for graph in batch]
        self._add("names", np.array([name for graph in graphs for name in graph.names]))
        self._add("n", np.array([graph.n for graph in graphs]))
        for kind in dict.fromkeys(TASKS[truth.task].kind for truth in truths):
            members = [candidates.members(kind, graph) for graph in graphs]
            owners = np.repeat(np.arange(len(graphs), dtype=np.int32), list(map(len, members)))
            self._add(f"{kind}/graph", owners)
            self._add(f"{kind}/nodes", np.concatenate(members))
        for truth in truths:
            positive, total, whole = truth.labels
            self._add(f"{truth.task}/{truth.name}/positive", positive / whole)
            self._add(f"{truth.task}/{truth.name}/negative", (total - positive) / whole)

    def _add(self, name: str, array: np.ndarray) -> None:
        with self._lock, self._archive.open(f"{name}.npy", "w", force_zip64=True) as member:
            np.save(member, array, allow_pickle=False)


@contextlib.contextmanager
def saving_to(path: Path) -> Iterator[RawScores]:
    """The file appears, whole, only if the block ends well."""
    with files.writing(path) as file:
        archive = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        raw = RawScores(archive)
        try:
            yield raw
        finally:
            with raw._lock:
                archive.close()
