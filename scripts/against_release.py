"""Time whole commands side by side with an earlier release, for docs/speed.md.

Install that release into an environment of its own, and give its Python:

    python -m scripts.against_release /path/to/that/python [WORK]…
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from benchmarks.common import PAPER_PREDICTORS

REGRESSIONS = """
import kobench
from sklearn.linear_model import LogisticRegression

def degrees(graph):
    return graph.sparse.sum(axis=0) + graph.sparse.sum(axis=1)

@kobench.hookimpl
def kobench_node_predictors():
    return [
        kobench.Predictor.from_estimator(f"line-{c}", LogisticRegression(C=c), degrees)
        for c in (1, 2, 3, 4)
    ]
"""


def _only(*predictors: str) -> list[str]:
    return [f"--predictor={name}" for name in predictors]


WORK = {
    "first-run": ["paper", *_only(*PAPER_PREDICTORS)],
    "phenotypes": ["phenotypes", *_only("out-degree", "flow", "out-overlap", "leaky-joint-flow")],
    "folds": ["essential", "--scenario=ecoli", "--plugin=regressions.py", *_only("line-*")],
}
TURNS = 2


def seconds(python: str, arguments: Sequence[str], folder: Path, compiled: Path) -> float:
    command = [python, "-m", "kobench", "run", *arguments, "--no-cache", "--jobs=2", "--out=out"]
    environment, start = os.environ | {"NUMBA_CACHE_DIR": str(compiled)}, time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def compare(work: str, release: str, folder: Path) -> None:
    """The two take turns, and each counts with its best time."""
    pythons, times = {"release": release, "now": sys.executable}, dict[str, float]()
    for turn in range(TURNS):
        for name, python in pythons.items():
            compiled = folder / (f"{name}-{turn}" if work == "first-run" else name)
            if work != "first-run" and not turn:
                _compile(python, work, folder, compiled)
            spent = seconds(python, WORK[work], folder, compiled)
            times[name] = min(times.get(name, spent), spent)
    ratio = times["now"] / times["release"]
    print(f"{work}: {times['now']:.1f} s against {times['release']:.1f} s: {ratio:.2f}", flush=True)


def _compile(python: str, work: str, folder: Path, compiled: Path) -> None:
    smaller = ["--scenario=up-to-64-nodes", "--probes=1"] if work == "phenotypes" else []
    seconds(python, [*WORK[work], *smaller], folder, compiled)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "regressions.py").write_text(REGRESSIONS, "utf-8")
        for each in sys.argv[2:] or WORK:
            compare(each, sys.argv[1], Path(scratch))
