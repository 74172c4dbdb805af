"""On a machine's first run, compiling the kernels side by side.

Left alone, all workers would compile the same kernel at the same time, and then the next. So each
step is first done once on a toy. The results are of no use, and a failure will come again.
"""

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.tasks import STRUCTURAL, kinds_of
from kobench._benchmark.planning.plan import Bench, Plan
from kobench._data import candidates
from kobench._data.arrays import offsets_of
from kobench._data.batch import GraphBatch
from kobench._data.graph import Graph
from kobench._data.network import unsigned
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._scoring.assessment import Scores
from kobench._scoring.labels import Labels
from kobench._scoring.sample import Sample
from kobench._simulate import chunks
from kobench._simulate.blocks import Block


def rehearse_probing(bench: Bench, plan: Plan) -> None:
    """Queue the kernel that takes longest to compile. If it is compiled, this only loads it."""
    if plan.drawing and STRUCTURAL in plan.probe_sets and not plan.functionality.part.isolated:
        order = chunks.Order(plan.wanted, Block(0, 1), (STRUCTURAL,))
        args = (unsigned(_toy()), seeding.named("rehearsal"), order)
        parts = (bench.registry.reference(plan.functionality),)
        bench.executor.submit(Job(chunks.count_given, parts, args))


def rehearse_scoring(bench: Bench, plan: Plan) -> None:
    """Queue the metrics, and the predictors but for those that may keep state between calls."""
    executor, seeds, toy = bench.executor, seeding.named("rehearsal"), _toy()
    executor.here(_compile_metrics)
    for each in bench.predictors:
        if each.part.isolated or each.part.needs or each.kind not in kinds_of(plan.scenario.tasks):
            continue
        parts = (bench.registry.reference(each),)
        if each.part.fit:
            examples = calling.Examples([toy], np.ones(candidates.sizes(each.kind, toy)[0]))
            args = (each.kind, examples, seeds, [toy], seeds, None)
            executor.submit(Job(calling.fit_and_score, parts, args))
        else:
            executor.submit(Job(calling.score, parts, (each.kind, [toy], seeds)))


def _toy() -> GraphBatch:
    return GraphBatch.of([Graph(3, [(0, 2), (1, 2), (2, 0)], lineage=[3, 3, 4, 4, -1])])


def _compile_metrics() -> None:
    from kobench._scoring.judging import Judge

    labels, offsets = Labels(np.arange(2, dtype=np.int32), np.ones(2, np.int32), 1), offsets_of([2])
    Judge([Scores(labels.frequencies())]).assess(Sample(labels, offsets), offsets, 1)
