"""A made-up network with labels that are pure noise."""

import itertools

import numpy as np
from scipy.stats import rankdata

import kobench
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


def paralog_screen(name="lab", *, first=0, families=120, seed=0, noise=False, extra=""):
    """Writes a screen of families of three paralogs, and returns its scenario as TOML.

    Unless the labels are `noise`, two well expressed and alike genes are likely to be lethal. The
    network lacks every tenth family. All screens share the tables of attributes.
    """
    world, rng = np.random.default_rng(0), np.random.default_rng(seed)
    genes = [f"G{family}{letter}" for family in range(300) for letter in "ABC"]
    expression = dict(zip(genes, world.uniform(0, 8, len(genes)).round(2), strict=True))
    pairs = [(f"G{f}{u}", f"G{f}{v}") for f in range(300) for u, v in ("AB", "AC", "BC")]
    identity = dict(zip(pairs, world.uniform(20, 95, len(pairs)).round(1), strict=True))
    linked = [gene for gene in genes if not gene[:-1].endswith("9")]
    arcs = zip(linked * 3, world.choice(linked, 3 * len(linked)), strict=True)
    write("paralog-net.csv", "source,target\n" + "".join(f"{u},{v}\n" for u, v in arcs))
    write("genes.csv", "gene,expression\n" + "".join(f"{g},{x}\n" for g, x in expression.items()))
    write(
        "identity.csv",
        "a,b,identity\n" + "".join(f"{u},{v},{x}\n" for (u, v), x in identity.items()),
    )
    rows = []
    for u, v in pairs[3 * first : 3 * (first + families)]:
        odds = 0 if noise else min(expression[u], expression[v]) + identity[u, v] / 20 - 6
        rows.append(f"{u},{v},{'SL' if odds + rng.logistic() > 1 else 'neutral'}\n")
    write(f"{name}.csv", "a,b,call\n" + "".join(rows))
    return f"""
[[scenarios]]
name = "{name}"
generator = "file"
params = {{ path = "paralog-net.csv" }}
tasks = ["pair"]
truths = ["experimental"]
missing_genes = "keep"
split = "families"
attributes = ["genes.csv", "identity.csv"]
labels.synthetic_lethal = {{ path = "{name}.csv", value = "call", equals = "SL" }}
{extra}
"""


def entries(suite, *predictors, scenario=0, **options):
    """The rows of one scenario's boards, by predictor."""
    results = kobench.run(suite, out="out", predictors=predictors, **options)
    return {
        e.predictor: e for board in results.leaderboards[scenario].boards for e in board.entries
    }
