"""What a user waits for: starting up, reading a file, scoring, and a whole run."""

import contextlib
import subprocess
import sys
import time

import numpy as np
import psutil

from kobench._scoring import levels, metrics
from kobench._scoring.labels import Labels

from .common import PAPER_PREDICTORS


def measure(*args: str) -> tuple[float, int]:
    """The seconds of a kobench command, and the peak bytes of all its processes together."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [sys.executable, "-m", "kobench", *args], stdout=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"kobench {' '.join(args)} failed")
    return time.perf_counter() - start, peak


class StartUp:
    def time_help(self) -> None:
        subprocess.run([sys.executable, "-m", "kobench", "--help"], check=True, capture_output=True)

    def time_list(self) -> None:
        subprocess.run([sys.executable, "-m", "kobench", "list"], check=True, capture_output=True)


class Scoring:
    """One board. This alone reaches past the public API, which scores only within a run."""

    params = (1000, 10_000)
    param_names = ("graphs",)

    def setup(self, graphs: int) -> None:
        rng = np.random.default_rng(0)
        self.scores, self.offsets = rng.random(190 * graphs), 190 * np.arange(graphs + 1)
        positive = rng.poisson(10 * self.scores).astype(np.int32)
        self.labels = Labels(positive, np.full_like(positive, 1000), 1000)
        self.time_board(graphs)

    def time_board(self, _: int) -> None:
        ranked = levels.levels_of(self.scores)
        curve = metrics.curve_of(ranked, self.labels)
        metrics.influence(ranked, self.labels, curve, metrics.precision_of(curve), self.offsets)
        metrics.precision_at(5, ranked, self.labels, self.offsets)

    def peakmem_board(self, graphs: int) -> None:
        self.time_board(graphs)


class WholeRun:
    """Two of the paper's scenarios on two jobs, with code cached and results not."""

    params = (("paper", "all"), (1000, 10_000))
    param_names = ("predictors", "graphs")

    def setup_cache(self) -> dict[tuple[str, int], tuple[float, int]]:
        def run(predictors: str, graphs: int) -> tuple[float, int]:
            chosen = [f"--predictor={name}" for name in PAPER_PREDICTORS if predictors == "paper"]
            return measure("run", "quick", f"--graphs={graphs}", "--no-cache", "--jobs=2", *chosen)

        run("all", 10)
        return {
            (each, graphs): run(each, graphs)
            for each in ("paper", "all")
            for graphs in (1000, 10_000)
        }

    def track_seconds(self, measured: dict[object, tuple[float, int]], *case: object) -> float:
        return measured[case][0]

    def track_peak_memory(self, measured: dict[object, tuple[float, int]], *case: object) -> int:
        return measured[case][1]

    track_seconds.unit = "seconds"  # type: ignore[attr-defined]
    track_peak_memory.unit = "bytes"  # type: ignore[attr-defined]
