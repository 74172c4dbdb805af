"""How often intervals cover the truth, and how often equal predictors are called different.

Run as `python scripts/calibration.py [SEEDS]`. Each seed is a small scenario of its own.
"""

import sys
import tempfile
from pathlib import Path
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

import kobench

TWINS = ("noisy-a", "noisy-b")
TRACKED = {"node": "out-degree", "pair": "out-overlap", "pair-viable": "out-overlap"}


def noisy_degree(graphs: kobench.GraphBatch, rng: np.random.Generator) -> NDArray[np.float64]:
    """Out-degree plus noise. Under two names it draws two streams, and is equally good."""
    return np.asarray(rng.normal(graphs.adjacency.sum(axis=2)))


class Twins:
    @kobench.hookimpl
    def kobench_node_predictors(self) -> list[kobench.Predictor]:
        return [kobench.Predictor(name, noisy_degree, batched=True) for name in TWINS]


def run(seeds: range, graphs: int, predictors: tuple[str, ...]) -> kobench.Results:
    scenario = 'generator = "random"\nparams = { n = 20, p = 0.14 }\nconnected = true\n'
    tables = (f'[[scenarios]]\nname = "s{seed}"\nseed = {seed}\n{scenario}' for seed in seeds)
    with tempfile.TemporaryDirectory() as folder:
        suite = Path(folder, "suite.toml")
        suite.write_text(f"graphs = {graphs}\nprobes = 100\n" + "".join(tables), "utf-8")
        resources = kobench.Resources(cache=False)
        return kobench.run(
            suite, out=folder, predictors=predictors, plugins=[Twins], resources=resources
        )


def coverage(seeds: int) -> dict[tuple[str, str], float]:
    """By task and truth, the share of intervals from 100 graphs that hold the AUC of 100,000."""
    predictors = tuple(set(TRACKED.values()))
    [large] = run(range(seeds, seeds + 1), 100_000, predictors).leaderboards
    small = run(range(seeds), 100, predictors).leaderboards
    shares = {}
    for place, board in enumerate(large.boards):
        truth = board.entries[0].auc or 0
        entries = (each.boards[place].entries[0] for each in small)
        shares[board.task, board.truth] = fmean(
            (e.auc_low or 0) <= truth <= (e.auc_high or 0) for e in entries
        )
    return shares


def false_differences(seeds: int) -> dict[str, float]:
    """By truth, the share of boards on which the twins get different ranks."""
    boards = [b for each in run(range(seeds), 100, TWINS).leaderboards for b in each.boards[:2]]
    return {
        truth: fmean(b.entries[1].rank == 2 for b in boards if b.truth == truth)
        for truth in ("structural", "realised")
    }


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    for (task, truth), share in coverage(count).items():
        print(f"{task}, {truth}: {share:.1%} of intervals cover the large run")
    for truth, share in false_differences(count).items():
        print(f"node, {truth}: equal predictors are told apart on {share:.1%} of boards")
