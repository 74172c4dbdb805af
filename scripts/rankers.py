"""The AUCs that `kobench rank` quotes, on published models. Run as `python -m scripts.rankers`.

Without `on`, the truth is that of the suites `models` and `phenotypes`. With it, each model is
taken at a few attractors, and the genes that are ever on in one are given.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import kobench
from kobench._base import seeds as seeding
from kobench._data.candidates import all_pairs, share_a_target
from kobench._formats import pinned
from kobench._plugins import calling
from kobench._plugins.registry import Registry
from kobench._scoring.labels import Labels
from kobench._scoring.levels import levels_of
from kobench._scoring.metrics import curve_of
from kobench._study.knowledge import informed
from kobench._study.polarity import signs_of

PROBES, ATTRACTORS, TRIES = 1000, 8, 2000
SEED = seeding.named("rankers")

Case = tuple[dict[str, np.ndarray], kobench.Tally]


def cases(registry: Registry, model: kobench.Network, functionality: str) -> Iterator[Case]:
    """What is known beside the signs, and the truth. First over all starts; then by attractor."""
    n, rng = model.graph.n, np.random.default_rng(SEED)
    facts: dict[str, np.ndarray] = {}
    if functionality == "phenotype":
        facts["phenotype"] = np.isin(np.arange(n), model.graph.sinks)

    def probe(network: kobench.Network, probes: int) -> kobench.Tally:
        request = kobench.Probing(SEED, probes, all_pairs(n), ("lethal", "synthetic_lethal"))
        kernel = registry.find("functionality", functionality).part.kernel
        return kobench.Tally(*kernel(kobench.NetworkBatch.of([network]), request))

    if not facts.get("phenotype", np.ones(1)).any():
        return
    if (overall := probe(model, PROBES)).accepted[0] < PROBES or overall.unsettled[0]:
        return
    yield facts, overall
    cycles = (attractor(model, rng.random(n) < 0.5) for _ in range(TRIES))
    usable = (each for each in cycles if facts or (len(each) == 1 and each.any()))
    for cycle in itertools.islice(usable, ATTRACTORS):
        yield facts | {"on": cycle.max(axis=0)}, probe(replace(model, start=cycle[0]), 1)


def attractor(model: kobench.Network, state: np.ndarray) -> np.ndarray:
    times: dict[bytes, int] = {}
    while state.tobytes() not in times:
        times[state.tobytes()] = len(times)
        state = model.step(state)
    return np.array([np.frombuffer(each, bool) for each in times][times[state.tobytes()] :])


def measure(least: int, most: int) -> dict[tuple[str, tuple[str, ...]], float]:
    """Pooled over the models of so many nodes, by ranker and by what it is told."""
    registry = Registry()
    rankers = [each.part for each in registry.of_kind("ranker") if not each.part.fit]
    models = (kobench.read(path, plugins=registry) for path in pinned.resolve("pinned:models"))
    columns = defaultdict(list)
    for model in (each for each in models if least <= each.graph.n <= most):
        batch, signs = kobench.GraphBatch.of([model.graph]), signs_of(model)
        both = (cases(registry, model, name) for name in ("fixed-point", "phenotype"))
        for facts, tally in itertools.chain(*both):
            for ranker in rankers:
                for uses in (each for each in ranker.records if {*each} - {"signs"} == {*facts}):
                    told = informed(ranker, facts | {"signs": signs})
                    row = _judged(told, batch, facts, tally)
                    columns[ranker.name, uses].append(row)
    aucs = {}
    for key, rows in columns.items():
        scores, positive, total = np.concatenate(rows, axis=1)
        labels = Labels(positive.astype(np.int32), total.astype(np.int32), int(total.max()))
        aucs[key] = curve_of(levels_of(scores), labels).auc
    return aucs


def _judged(
    ranker: kobench.Ranker,
    batch: kobench.GraphBatch,
    facts: dict[str, np.ndarray],
    tally: kobench.Tally,
) -> np.ndarray:
    """Scores, positive counts and totals. At a fixed point, only linked pairs count."""
    scores = calling.score(ranker, ranker.kind, [batch], SEED)
    on, counts = facts.get("on", np.ones(batch.n, bool)), np.ones(len(scores), bool)
    if ranker.kind == "pair":
        on = on[all_pairs(batch.n)].min(axis=1)
        counts = counts if "phenotype" in facts else share_a_target(batch)
    positive = (tally.lethal if ranker.kind == "node" else tally.synthetic_lethal)[0]
    return np.array([scores * on, positive, tally.accepted[0] * counts])[:, counts]


if __name__ == "__main__":
    small, large = measure(1, 64), measure(65, 150)
    for (name, uses), auc in sorted(small.items()):
        print(f"{name:20}{' '.join(uses):20} {auc:.3f} {large[name, uses]:.3f}")
