"""`kobench export`: a suite's graphs as CSV, as a predictor sees them, for any other language."""

import csv
import io
import itertools
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from kobench._base import files
from kobench._base.errors import InputError
from kobench._base.log import Progress, silent
from kobench._base.resources import Resources
from kobench._base.spreadsheets import inert
from kobench._base.tasks import REALISED
from kobench._benchmark.rows.external import ENDS, graph_id
from kobench._benchmark.running.launch import Launch
from kobench._benchmark.truths.outcomes import Outcomes
from kobench._benchmark.truths.simulate import Simulation
from kobench._plugins.registry import Plugin, Registry

_HEADERS = {kind: ",".join(["graph", *ends]) for kind, ends in ENDS.items()}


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
    """Write `<scenario>.nodes.csv` and `<scenario>.arcs.csv` into `out`, and return the files.

    Where only some pairs are candidates, `<scenario>.pairs.csv` lists them. No file has a sign or a
    label. The other arguments are those of `run`.
    """
    registry, folder, written = Registry.of(plugins), Path(out), list[Path]()
    launch = Launch(registry, suite, scenarios, progress, graphs=graphs, probes=probes, seed=seed)
    for scenario, kind in itertools.product(launch.chosen, ENDS):
        _check_replaceable(files.named(folder, scenario.name, f".{kind}s.csv"), kind)
    plans = launch.plan()
    for plan in (each for each in plans if each.drawing):  # Its graphs do not depend on probes.
        plan.scenario = plan.scenario.model_copy(update={"truths": [REALISED], "tasks": ["node"]})
    files.prepare_folder(folder)

    def write(simulation: Simulation) -> None:
        for kind in ENDS:
            path = files.named(folder, simulation.plan.scenario.name, f".{kind}s.csv")
            if kind != "pair" or simulation.outcomes.pairs is not None:
                _write(path, kind, simulation.outcomes)
                written.append(path)
            else:
                files.remove(path)

    with launch.bench([], resources or Resources(), "export") as bench:
        launch.work_through(bench, plans, write)
    launch.session.finish(len(written), folder)
    launch.session.raise_failures()
    return written


def _check_replaceable(path: Path, kind: str) -> None:
    files.check_name(path)
    if not files.is_free(path, lambda start: start.startswith(f"{_HEADERS[kind]}\n".encode())):
        raise InputError(f"{path}: is no export, and would be overwritten; choose another --out")


def _write(path: Path, kind: str, outcomes: Outcomes) -> None:
    with files.writing(path) as file:
        file.write(f"{_HEADERS[kind]}\n".encode())
        for place, graph in enumerate(outcomes.graphs):
            number, names, text = (
                graph_id(place, graph),
                list(map(inert, graph.names)),
                io.StringIO(),
            )
            rows = outcomes.members(kind, graph).tolist()
            writer = csv.writer(text, lineterminator="\n")
            writer.writerows([number, *(names[node] for node in row)] for row in rows)
            file.write(text.getvalue().encode())
