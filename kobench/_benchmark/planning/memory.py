"""Refusing a scenario that will not fit in memory, before any work is spent on it."""

from kobench._base.errors import InputError
from kobench._base.system import machine
from kobench._base.tasks import TASKS, kinds_of
from kobench._benchmark.planning.plan import Plan


def check_memory(plan: Plan, at_once: int) -> None:
    """Refuse a scenario whose labels and scores will not fit, with `at_once` predictors in hand."""
    tasks = plan.scenario.tasks
    candidates = {
        "node": sum(graphs * n for graphs, n, _ in plan.sizes),
        "pair": sum(graphs * n * (n - 1) // 2 for graphs, n, _ in plan.sizes),
        "arc": sum(graphs * arcs for graphs, _, arcs in plan.sizes),
    }
    if plan.experiment and not plan.probe_sets:
        candidates["pair"] = plan.experiment.most_pairs(plan.networks[0].graph)
    sets = len(plan.probe_sets) + bool(plan.experiment)
    labels = sum(candidates[TASKS[task].kind] for task in tasks) * sets * 8
    # A score and its sort key, each with a copy; its order and level; two weights for that level.
    scoring = max(candidates[kind] for kind in kinds_of(tasks)) * (32 + 12 + 16) * at_once
    needed, free = labels + scoring + 16 * candidates["arc"], machine.free_memory()
    if needed > free:
        remedy = 'lower graphs or --jobs, or keep to tasks = ["node"]'
        if plan.experiment:
            remedy = (
                'keep to tasks = ["node"], or to truths = ["experimental"] with listed negatives'
            )
        raise InputError(
            f"it needs about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free; "
            + remedy
        )
