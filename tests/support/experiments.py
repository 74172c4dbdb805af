"""A made-up network with labels that are pure noise."""

import itertools

import numpy as np
from scipy.stats import rankdata

from support.product import write


def labelled_network(n=150, seed=0, *, pairs=False, groups=0, settings=""):
    """Returns the suite. `g7` is in group `7 % groups`; the first 40 genes' pairs are tested."""
    rng = np.random.default_rng(seed)
    arcs = [*((i, (i + 1) % n) for i in range(n)), *rng.integers(n, size=(3 * n, 2))]
    write("net.csv", "source,target\n" + "".join(f"g{u},g{v}\n" for u, v in arcs))
    write("lethal.txt", "".join(f"g{i}\n" for i in np.flatnonzero(rng.random(n) < 0.3)))
    labels = 'labels.lethal = "lethal.txt"\n'
    if pairs:
        rows = (f"g{u},g{v},{rng.normal():.3f}\n" for u, v in itertools.combinations(range(40), 2))
        write("pairs.csv", "a,b,score\n" + "".join(rows))
        labels += (
            'labels.synthetic_lethal = { path = "pairs.csv", value = "score", at_most = -1 }\n'
        )
    if groups:
        write("groups.tsv", "gene\tfamily\n" + "".join(f"g{i}\tF{i % groups}\n" for i in range(n)))
        labels += 'labels.groups = "groups.tsv"\n'
    head = '[[scenarios]]\nname = "lab"\ngenerator = "file"\nparams = { path = "net.csv" }\n'
    tasks = 'tasks = ["node", "pair"]\ntruths = ["experimental"]\n'
    return write("lab.toml", f"{tasks}{settings}\n{head}{labels}")


def ranks_by_fold(scores, folds):
    """Each score's place among those of its fold, from 0 to 1. `folds` is as it is saved."""
    ranks = np.zeros(len(scores))
    for fold in np.unique(folds, axis=0):
        own = (folds == fold).all(axis=1)
        ranks[own] = (rankdata(scores[own]) - 0.5) / own.sum()
    return ranks
