"""`kobench export`: a suite's graphs as CSV, as a predictor sees them, for any other language."""

import functools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.keywords import naming_keywords
from kobench._base.log import Progress, log, silent
from kobench._base.resources import Resources
from kobench._base.tasks import REALISED, TASKS, kind_of, kinds_of
from kobench._benchmark.rows import external
from kobench._benchmark.running.launch import Launch
from kobench._benchmark.truths.simulate import Simulation
from kobench._plugins.registry import Plugin, Registry
from kobench._tables.exchange import writing
from kobench._tables.exchange.writing import Block, Table

# What follows a scenario's name in the name of each file that may be written for it.
_ENDINGS = re.compile(
    rf"\.((node|pair|arc)s|(node|pair)-attributes|({'|'.join(TASKS)})\.(train|test)-\d+)\.csv"
)


@naming_keywords
def export(
    suite: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    graphs: int | None = None,
    probes: int | None = None,
    seed: int | None = None,
    scenarios: Sequence[str] = (),
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
    progress: Progress = silent,
) -> list[Path]:
    """Write a suite's graphs, attributes and folds as CSV files, for a method in any language.

    Every scenario gets `SCENARIO.nodes.csv` and `SCENARIO.arcs.csv`. Where only some pairs are
    candidates, `SCENARIO.pairs.csv` lists them. Where predictors are cross-validated, fold K has
    `SCENARIO.TASK.train-K.csv` with labels, and `SCENARIO.TASK.test-K.csv` without. Signs and
    attributes are written only if the scenario reveals them.

    Args:
        suite: A suite file, or the name of a suite that `list_parts` gives.
        out: The folder to write to. An earlier export of the same scenarios is replaced.
        graphs: How many networks to draw. By default, as many as the suite says.
        probes: How often to simulate each graph. By default, as often as the suite says.
        seed: The seed of all random draws. By default, the suite's.
        scenarios: The names of the scenarios to use. By default, all of them.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        resources: The number of processes, the time limit, the cache and the cluster.
        progress: A function that is called with the share that is done, and with a description.

    Returns:
        The files that were written. When you bring the scores back, give `run` the same `graphs`,
        `probes` and `seed`.

    Examples:
        >>> written = kobench.export("quick", "graphs", graphs=2, scenarios=["random-p0.14"])
        >>> [path.name for path in written]
        ['random-p0.14.nodes.csv', 'random-p0.14.arcs.csv']
    """
    registry, folder, written = Registry.of(plugins), Path(out), list[Path]()
    launch = Launch(registry, suite, scenarios, progress, graphs=graphs, probes=probes, seed=seed)
    earlier = {each.name: list(_earlier(folder, each.name)) for each in launch.chosen}
    resources = resources or Resources()
    plans = launch.plan(resources)
    for plan in (each for each in plans if each.drawing):  # Its graphs do not depend on probes.
        plan.scenario = plan.scenario.model_copy(update={"truths": [REALISED], "tasks": ["node"]})
    files.prepare_folder(folder)

    def write(simulation: Simulation) -> None:
        name = simulation.plan.scenario.name
        for ending, table in _tables(simulation):
            with files.writing(path := files.named(folder, name, f".{ending}.csv")) as file:
                file.writelines(table.text())
            written.append(path)
        for path in set(earlier[name]).difference(written):
            files.remove(path)

    with launch.bench([], resources, "export") as bench:
        launch.work_through(bench, plans, write)
    launch.session.finish(len(written), folder)
    launch.session.raise_failures()
    return written


def _earlier(folder: Path, scenario: str) -> Iterator[Path]:
    """The files of an earlier export. Another file under such a name is refused."""
    files.check_name(files.named(folder, scenario, ".nodes.csv"))
    stem = files.named(folder, scenario).name
    for path in sorted(folder.glob("*.csv")):
        if path.name.startswith(stem) and _ENDINGS.fullmatch(path.name[len(stem) :]):
            if not files.is_free(path, functools.partial(_is_export, path.name)):
                raise InputError(
                    f"{path}: would be overwritten, but is not an export; choose another --out"
                )
            yield path


def _is_export(name: str, start: bytes) -> bool:
    """A file to which somebody has added a column is theirs. Attributes may have any name."""
    further = "," if name.endswith("-attributes.csv") else "(,(on|phenotype|sign|label))*\n"
    return bool(re.match(f"graph,(node|a,b|source,target){further}".encode(), start))


def _tables(simulation: Simulation) -> Iterator[tuple[str, Table]]:
    outcomes, scenario = simulation.outcomes, simulation.plan.scenario
    graphs = external.graphs_of(simulation)
    yield from writing.graph_tables(graphs).items()
    if (pairs := outcomes.pairs) is not None:
        yield "pairs", Table("pair", lambda: [Block(0, graphs[0], pairs)])
    for kind in kinds_of(scenario.tasks):
        task = next(each for each in scenario.tasks if kind_of(each) == kind)
        rounds = external.rounds(simulation, kind)
        if rounds.obstacle:
            log.warning(f"{scenario.name} has no folds for {task}: {rounds.obstacle}")
        for number, (training, test) in enumerate(rounds.tables(), 1):
            yield f"{task}.train-{number}", training
            yield f"{task}.test-{number}", test
