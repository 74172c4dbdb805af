"""`kobench sweep`: how often knock-outs kill, over a range of one generator parameter."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.log import Progress, silent
from kobench._execute.executor import Executor
from kobench._base.resources import Resources
from kobench._formats import results, suite as suites, toml
from kobench._formats.results import Mean, Sweep, SweepRecord
from kobench._formats.suite import Series
from kobench._jobs.plan import Drawing, find_suite
from kobench._jobs.results import HOME, Results
from kobench._jobs.session import Session, run_record
from kobench._plugins.registry import Plugin, Registry
from kobench._simulate import statistics
from kobench._simulate.chunks import measure
from kobench._simulate.draw import batch_size
from kobench._simulate.probes import check_size

_BATCHES_PER_JOB = 20
_JOBS_IN_FLIGHT = 500


def sweep(
    sweeps: str | os.PathLike[str] | Mapping[str, Any] = "paper-sweeps",
    *,
    out: str | os.PathLike[str] | None = None,
    graphs: int | None = None,
    seed: int | None = None,
    only: Sequence[str] = (),
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
    progress: Progress = silent,
) -> Results:
    """Measure knock-out statistics over parameter ranges, write them, and return them.

    `sweeps` is a registered name, a file of `[[sweeps]]`, or the keys of one such table. `only`
    picks sweeps by name. The other arguments are those of `run`.
    """
    resources = resources or Resources()
    registry = Registry(plugins)
    session = Session(registry.faults, progress)
    if isinstance(sweeps, Mapping):
        name = f"{sweeps.get('generator')}-{sweeps.get('vary')}".replace(":", "-")
        everything = [toml.validate(Series, {"name": name, **sweeps}, "sweep")]
        title, base = "sweeps", Path()
    else:
        found = find_suite(registry, sweeps)
        everything, title, base = suites.load_sweeps(found.path), found.name, found.path.parent
    as_written = suites.select(everything, only, "sweep")
    chosen = [suites.override(each, graphs=graphs, seed=seed) for each in as_written]
    is_trial = not suites.same(chosen, as_written) and not isinstance(sweeps, Mapping)
    folder = Path(out) if out else HOME / (title + "-trial" * is_trial)

    plans = []
    for series in chosen:
        with session.checking(f"sweep {series.name!r}"):
            plans.append((series, _points(registry, series, base)))
    files.prepare_folder(folder)
    written = Results(folder, failures=session.failures)
    session.expect(len(plans))
    with Executor(resources) as executor:
        for series, points in plans:
            with session.working("sweep", series.name):
                sums = [_sums(executor, session, each, series.graphs, len(points)) for each in points]
                position = [each.name for each in everything].index(series.name) + 1
                result = Sweep(
                    format=results.FORMAT,
                    sweep=SweepRecord(**toml.plain(series.model_dump()), position=position),
                    run=run_record(resources, [points[0].generator, points[0].functionality]),
                    statistics=_means(np.array(sums), series.graphs),
                )
                results.save(folder, result)
                written.sweeps.append(result)
    session.finish(len(written.sweeps), folder)
    return written


def _points(registry: Registry, series: Series, folder: Path) -> list[Drawing]:
    if series.vary in series.params:
        raise InputError(f"{series.vary} is varied, so it cannot be among the fixed params too")
    points = [
        Drawing.of(registry, series, series.params | {series.vary: value}, folder)
        for value in series.values
    ]
    for point in points:  # No predictor sees these networks.
        point.recipe = dataclasses.replace(point.recipe, shuffled=False)
    return points


def _sums(
    executor: Executor, session: Session, point: Drawing, graphs: int, points: int
) -> np.ndarray:
    nodes, _ = executor.run(point.job(measure))
    check_size(point.functionality.part, nodes)
    statistics.check_size(nodes)
    batch = batch_size(nodes) if point.functionality.part.kernel else 5
    firsts = range(0, graphs, batch * _BATCHES_PER_JOB)
    total = np.zeros((2, len(statistics.NAMES)))
    for wave in range(0, len(firsts), _JOBS_IN_FLIGHT):
        jobs = [
            point.job(statistics.sums, range(first, min(first + firsts.step, graphs)), batch)
            for first in firsts[wave : wave + _JOBS_IN_FLIGHT]
        ]
        for done in executor.map(jobs, lambda: session.advance(1 / points / len(firsts))):
            total += done.value
    return total


def _means(sums: np.ndarray, graphs: int) -> dict[str, Mean]:
    """`sums` is points × (sum, sum of squares) × statistics."""
    means = sums[:, 0] / graphs
    errors = np.sqrt(np.maximum(sums[:, 1] / graphs - means**2, 0) / max(graphs - 1, 1))
    return {
        name: Mean(
            mean=[float(f"{value:.6g}") for value in means[:, column]],
            error=[float(f"{value:.2g}") for value in errors[:, column]],
        )
        for column, name in enumerate(statistics.NAMES)
    }
