"""How well intervals and paired tests hold under cross-validation on one network.

Run as `python -m scripts.calibration_folds [SETTING]…`. Each seed draws a modular network and
labels. With a signal, the truth is a predictor's mean AUC over all seeds. With noise it is 0.5, and
all predictors are equally good.
"""

import itertools
import sys
import tempfile
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import Ridge

import kobench

GENES, MODULES, TESTED = 600, 60, 70


class Setting(NamedTuple):
    task: str
    predictors: tuple[str, str]  # One that is trained, and one that is not.
    keys: str
    seeds: int = 200


SETTINGS = {
    "genes": Setting("node", ("propagation", "k-core"), ""),
    "genes in groups": Setting("node", ("propagation", "k-core"), 'labels.groups = "groups.tsv"'),
    "pairs, by pairs": Setting("pair", ("label-degree", "out-overlap"), 'split = "pairs"'),
    "pairs, by genes": Setting("pair", ("pair-regression", "out-overlap"), ""),
}


def _closeness(graph: kobench.Graph, pairs: np.ndarray) -> np.ndarray:
    """Where the two genes lie in the network, so that a model can learn which modules are frail."""
    edges, place = graph.sparse, np.random.default_rng(0).normal(size=(graph.n, 20))
    for _ in range(4):
        place = place + edges @ place + edges.T @ place
    place /= np.linalg.norm(place, axis=1, keepdims=True)
    return np.asarray(place[pairs].sum(axis=1))


PAIR_REGRESSION = kobench.Predictor.from_estimator(
    "pair-regression", Ridge(alpha=10), _closeness, kind="pair", isolated=False
)


def scenario(folder: Path, seed: int, setting: Setting, signal: bool) -> str:
    """A gene's module makes it frail, and two frail genes make a lethal pair likely."""
    rng, own = np.random.default_rng(seed), folder / str(seed)
    module = rng.integers(MODULES, size=GENES)
    chances = np.where(module[:, np.newaxis] == module, 0.3, 0.002)
    frailty = signal * (rng.normal(size=MODULES)[module] + rng.normal(size=GENES) / 2)
    pairs = np.array(list(itertools.combinations(range(TESTED), 2)))
    scores = frailty[pairs].sum(axis=1) / 2 + rng.logistic(size=len(pairs))
    tables = {
        "network": [f"g{u}\tg{v}" for u, v in np.argwhere(rng.random(chances.shape) < chances)],
        "lethal": [f"g{i}" for i in np.flatnonzero(frailty + rng.logistic(size=GENES) > 2)],
        "pairs": [f"g{u}\tg{v}\t{score}" for (u, v), score in zip(pairs, scores, strict=True)],
        "groups": [f"g{i}\tfamily{module[i]}-{i % 3}" for i in range(GENES)],
    }
    own.mkdir()
    for name, rows in tables.items():
        (own / f"{name}.tsv").write_text("\n".join(rows), "utf-8")
    labels = {
        "node": 'lethal = "lethal.tsv"',
        "pair": 'synthetic_lethal = { path = "pairs.tsv", value = 3, at_least = 2.5 }',
    }
    text = f"""
        [[scenarios]]
        name = "s{seed}"
        seed = {seed}
        generator = "file"
        params = {{ path = "network.tsv" }}
        labels.{labels[setting.task]}
        {setting.keys}
    """
    for name in tables:
        text = text.replace(f'"{name}.tsv"', f'"{seed}/{name}.tsv"')
    return text


def calibrate(setting: Setting, signal: bool) -> tuple[float, float, float]:
    """The shares of the trained row's AUC and AP intervals that cover, and of untied boards."""
    with tempfile.TemporaryDirectory() as name:
        suite = Path(name, "suite.toml")
        tables = "".join(
            scenario(suite.parent, seed, setting, signal) for seed in range(setting.seeds)
        )
        suite.write_text(
            f'truths = ["experimental"]\ntasks = ["{setting.task}"]\n{tables}', "utf-8"
        )
        chosen = [
            PAIR_REGRESSION if each == PAIR_REGRESSION.name else each for each in setting.predictors
        ]
        resources = kobench.Resources(cache=False)
        results = kobench.run(suite, out=name, predictors=chosen, resources=resources)
    if results.failures:
        raise RuntimeError(results.failures[0])
    boards = [each.boards[0] for each in results.leaderboards]
    trained = [entry for board in boards for entry in board.entries if entry.trained]
    truth = fmean(each.auc or 0 for each in trained) if signal else 0.5
    covered = fmean((each.auc_low or 0) <= truth <= (each.auc_high or 0) for each in trained)
    typical = fmean(each.average_precision or 0 for each in trained)
    precise = fmean(
        (each.average_precision_low or 0) <= typical <= (each.average_precision_high or 0)
        for each in trained
    )
    return covered, precise, fmean(board.entries[1].rank == 2 for board in boards)


if __name__ == "__main__":
    for title in sys.argv[1:] or SETTINGS:
        (with_signal, precise, _), (on_noise, _, parted) = (
            calibrate(SETTINGS[title], s) for s in (True, False)
        )
        print(
            f"{title}: {with_signal:.1%} cover with a signal and {on_noise:.1%} on noise, "
            f"where {parted:.1%} of boards part the predictors; "
            f"the average precision is covered {precise:.1%} of the time with a signal",
            flush=True,
        )
