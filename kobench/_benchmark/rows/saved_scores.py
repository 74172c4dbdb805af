"""Every arc, score and label of a scenario in one .npz file, for users' own analysis."""

import contextlib
import threading
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from kobench._base import files
from kobench._benchmark.truths.outcomes import Outcomes
from kobench._benchmark.truths.simulate import Truth
from kobench._data.arrays import Floats
from kobench._plugins.registry import Registered
from kobench._scoring.folds import Folds


class RawScores:
    """Arrays go to disk as they come, so that saving them costs no memory."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._lock = threading.Lock()

    def add_scores(self, predictor: Registered, scores: Floats, truth: str | None) -> None:
        """`truth` tells apart the further scores of a predictor that is trained on each truth."""
        # The name is a path inside a zip file, which somebody may unpack.
        name = predictor.label.replace("%", "%25").replace("/", "%2F").replace("\\", "%5C")
        self._add("/".join(filter(None, [predictor.kind, truth, "scores", name])), scores)

    def add_labels(self, outcomes: Outcomes, truths: Sequence[Truth]) -> None:
        graphs = outcomes.graphs
        self._add("names", np.array([name for graph in graphs for name in graph.names]))
        self._add("n", np.array([graph.n for graph in graphs]))
        for kind in dict.fromkeys(["arc", *(truth.kind for truth in truths)]):
            members = [outcomes.members(kind, graph) for graph in graphs]
            owners = np.repeat(np.arange(len(graphs), dtype=np.int32), list(map(len, members)))
            self._add(f"{kind}/graph", owners)
            self._add(f"{kind}/nodes", np.concatenate(members))
        for truth in truths:
            positive, total, whole = truth.labels
            self._add(f"{truth.task}/{truth.name}/positive", positive / whole)
            self._add(f"{truth.task}/{truth.name}/negative", (total - positive) / whole)

    def add_folds(self, kind: str, truth: str, folds: Folds) -> None:
        counts = folds.labels.total[:, np.newaxis] > 0
        self._add(f"{kind}/{truth}/folds", np.where(counts, folds.of, -1))

    def close(self) -> None:
        with self._lock:
            self._archive.close()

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
            raw.close()
