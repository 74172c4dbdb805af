"""`kobench sweep`: how often knock-outs kill, over a range of one generator parameter."""

import dataclasses
import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.keywords import naming_keywords
from kobench._base.log import Progress, silent
from kobench._base.resources import Resources
from kobench._benchmark.planning.lookup import find_suite
from kobench._benchmark.planning.plan import Drawing
from kobench._benchmark.running.session import Session, identity, run_record
from kobench._data.arrays import Floats
from kobench._execute.executor import Executor
from kobench._formats import results, toml
from kobench._formats import suite as suites
from kobench._formats.results import Mean, Sweep, SweepRecord
from kobench._formats.suite import Series
from kobench._plugins.registry import Plugin, Registry
from kobench._results.folder import Results, default_folder
from kobench._simulate import statistics
from kobench._simulate.chunks import measure
from kobench._simulate.draw import batch_size
from kobench._simulate.probes import check_size

_BATCHES_PER_JOB = 20
_JOBS_IN_FLIGHT = 500
_PLAIN_BATCH = 5  # Without a kernel, a network takes milliseconds.


@naming_keywords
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
    """Measure how often knock-outs are lethal as a parameter changes, and write the results.

    Args:
        sweeps: A file of `[[sweeps]]` tables, the name of such a file that a plugin offers, or a
            dict with the keys of one table.
        out: The folder to write to. By default, one under `leaderboards/`.
        graphs: How many networks to draw for each value. By default, as many as the file says.
        seed: The seed of all random draws. By default, the file's.
        only: The names of the sweeps to run. By default, all of them.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        resources: The number of processes, the time limit, the cache and the cluster.
        progress: A function that is called with the share that is done, and with a description.

    Returns:
        The results, whose `sweeps` hold a mean and a standard error for each statistic and value.

    Examples:
        >>> table = {"generator": "random", "params": {"n": 10}, "vary": "p", "values": [0.5, 1]}
        >>> kobench.sweep(table, graphs=20).sweeps[0].statistics["density"].mean[1]
        1.0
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
    folder = Path(out) if out else default_folder(title, is_trial)

    plans = []
    for series in chosen:
        with session.checking(f"sweep {series.name!r}"):
            plans.append((series, _points(registry, series, base)))
    files.prepare_folder(folder)
    for series in chosen:
        results.check_replaceable(folder, series.name)
    settings = identity(suites.override(each, graphs=graphs, seed=seed) for each in everything)
    written = Results(folder, failures=session.failures)
    session.expect(len(plans))
    with Executor(resources, identity(chosen)) as executor:
        for series, points in plans:
            with session.working("sweep", series.name):
                sums = _sums(executor, session, points, series.graphs)
                position = [each.name for each in everything].index(series.name) + 1
                parts = [points[0].generator, points[0].functionality]
                record = run_record(resources, registry, parts, executor)
                record.settings = settings[:12]
                result = Sweep(
                    format=results.FORMAT,
                    sweep=SweepRecord(**toml.plain(series.model_dump()), position=position),
                    run=record,
                    statistics=_means(sums, series.graphs),
                )
                results.save(folder, result, keep_if_same=resources.cache)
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


def _sums(executor: Executor, session: Session, points: list[Drawing], graphs: int) -> Floats:
    """Jobs are made and summed in waves, so that memory is flat in the number of networks."""
    batches = []
    for point, done in zip(points, executor.map(p.job(measure) for p in points), strict=True):
        nodes, _ = done.value
        check_size(point.functionality.part, nodes)
        statistics.check_size(nodes)
        batches.append(batch_size(nodes) if point.functionality.part.kernel else _PLAIN_BATCH)
    firsts = [range(0, graphs, batch * _BATCHES_PER_JOB) for batch in batches]
    work = (
        (place, range(first, min(first + own.step, graphs)))
        for place, own in enumerate(firsts)
        for first in own
    )
    share = 1 / sum(map(len, firsts))
    totals = np.zeros((len(points), 2, len(statistics.NAMES)))
    while wave := list(itertools.islice(work, _JOBS_IN_FLIGHT)):
        jobs = [points[at].job(statistics.sums, indices, batches[at]) for at, indices in wave]
        finished = executor.map(jobs, lambda: session.advance(share))
        for (place, _), result in zip(wave, finished, strict=True):
            totals[place] += result.value
    return totals


def _means(sums: Floats, graphs: int) -> dict[str, Mean]:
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
