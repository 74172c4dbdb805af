"""Running the mutants of a screen: what it will cost, the jobs, and the read-outs so far."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.log import Progress
from kobench._data.arrays import Floats
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins.reference import PartRef
from kobench._simulate import mutants as simulation
from kobench._simulate.mutants import BATCH, Assay, ReadOuts
from kobench._simulate.search import Combination

RUN_STEP = 8  # Runs come in multiples of this, which keeps their starts balanced.

_WORK_PER_JOB, _CELLS_PER_JOB = 10**8, 2**26
_SECONDS_PER_JOB, _LEAST_BLOCK = 2.0, 96
_MOST_BLOCK = 4096  # If one run has not settled, its whole block is run again for longer.


def batches(mutants: int) -> int:
    """A batch of mutants takes as long as a single mutant."""
    return math.ceil(mutants / BATCH)


class Meter:
    """Reports progress, which is counted in runs of a batch."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self.done, self.expected = 0.0, 1.0

    def advance(self, runs: float, doing: str) -> None:
        self.done += runs
        self._progress(min(self.done / self.expected, 1), doing)


class Measurements:
    """The read-outs of the sets that have been run. Each has a row, in the order of their runs.

    Attributes:
        seconds: What one run of a batch takes on one core, once `estimate` has found out.
        runs: By row: how many runs its read-outs rest on.
    """

    def __init__(
        self, assay: Assay, update: PartRef, executor: Executor, meter: Meter, seed: int
    ) -> None:
        self._assay, self._update, self._executor = assay, update, executor
        self._meter, self._seed = meter, seed
        self.seconds: float | None = None
        self.sets: list[Combination] = []
        self.rows: dict[Combination, int] = {}
        self.runs = np.zeros(0, np.int64)
        self.found = ReadOuts.blank(len(assay.weights))

    def estimate(self, sample: Iterable[Combination]) -> None:
        trial = list(itertools.islice(sample, BATCH))
        job = Job(simulation.cost, (self._update,), (self._assay, trial))
        self.seconds = self._executor.run(job)

    def measure(self, sets: Iterable[Combination], runs: int, doing: str) -> None:
        """Run those of the sets that have not been run yet."""
        if new := [each for each in sets if each not in self.rows]:
            self.found = ReadOuts.joined([self.found, self._run(new, 0, runs, doing)])
            self.runs = np.append(self.runs, np.full(len(new), runs))
            self.rows.update(zip(new, itertools.count(len(self.sets))))
            self.sets += new

    def repeat(self, rows: Sequence[int], runs: int, doing: str) -> None:
        """Give some rows further runs."""
        again = self._run([self.sets[row] for row in rows], int(self.runs.max()), runs, doing)
        earlier = ReadOuts._make(field[rows] for field in self.found)
        merged = _pooled([earlier, again], [self.runs[rows], np.full(len(rows), runs)])
        for field, values in zip(self.found, merged, strict=True):
            field[rows] = values
        self.runs[rows] += runs

    def _run(self, sets: list[Combination], first_run: int, runs: int, doing: str) -> ReadOuts:
        """The results do not depend on how many cores share the jobs."""
        blocks = self._blocks(runs)
        size = BATCH * self._batches_per_job(len(sets), max(blocks))
        groups = [sets[first : first + size] for first in range(0, len(sets), size)]
        firsts = itertools.accumulate(blocks[:-1], initial=first_run)
        jobs = (
            Job(
                simulation.read_out,
                (self._update,),
                (self._assay, group, block, self._seed_of(first)),
            )
            for first, block in zip(firsts, blocks, strict=True)
            for group in groups
        )
        share = batches(len(sets)) * runs / (len(groups) * len(blocks))
        done = self._executor.map(jobs, lambda: self._meter.advance(share, doing))
        by_block = [
            ReadOuts.joined([each.value for each in done[first : first + len(groups)]])
            for first in range(0, len(done), len(groups))
        ]
        return _pooled(by_block, [np.full(len(sets), block) for block in blocks])

    def _seed_of(self, first_run: int) -> np.uint64:
        purpose = (self._seed, first_run) if first_run else (self._seed,)
        return np.uint64(seeding.named("phenotype", *purpose)[0])

    def _blocks(self, runs: int) -> list[int]:
        """Slow runs are split among jobs, which shows progress and fills the cores."""
        if self.seconds is None:
            return [runs]
        most = min(_SECONDS_PER_JOB / self.seconds, _CELLS_PER_JOB / self._assay.network.graph.n)
        count = max(int(runs // np.clip(most, _LEAST_BLOCK, _MOST_BLOCK)), 1)
        size = runs // count // RUN_STEP * RUN_STEP
        return [size] * (count - 1) + [runs - size * (count - 1)]

    def _batches_per_job(self, mutants: int, runs: int) -> int:
        if self._assay.clocks and math.isinf(self._assay.time):
            return 1  # How long an update waits for slow rates may depend on what the job costs.
        most = min(
            _WORK_PER_JOB // (runs * self._assay.size),
            _CELLS_PER_JOB // self._assay.network.graph.n,
            mutants // self._executor.slots,
        )
        if self.seconds is not None:
            most = min(most, int(BATCH * _SECONDS_PER_JOB / (self.seconds * runs)))
        return max(most // BATCH, 1)


def _pooled(parts: Sequence[ReadOuts], runs: Sequence[np.ndarray]) -> ReadOuts:
    """The read-outs over all runs, from those of independent parts with so many runs each."""
    if len(parts) == 1:
        return parts[0]
    shares: Floats = np.array(runs) / np.sum(runs, axis=0)
    means, errors, settled, fixed_points, efforts = map(np.array, zip(*parts, strict=True))

    def mean(values: Floats, weights: Floats) -> Floats:
        # As a shift from the first part, so that parts which agree give exactly their value.
        return np.asarray(values[0] + ((values - values[0]) * weights).sum(axis=0))

    by_read_out = shares[..., np.newaxis]
    error = np.sqrt(((errors * by_read_out) ** 2).sum(axis=0))
    return ReadOuts(
        mean(means, by_read_out),
        error,
        np.asarray(settled.all(axis=0)),
        mean(fixed_points, shares),
        mean(efforts, shares),
    )
