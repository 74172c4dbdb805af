"""`kobench compare`: by how much one predictor beats another, how surely, and where it does not."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from kobench._base.arguments import as_list, check_range
from kobench._base.errors import InputError, listing
from kobench._base.keywords import naming_keywords
from kobench._base.log import Progress, log, silent
from kobench._base.resources import Resources
from kobench._benchmark.planning.plan import Bench
from kobench._benchmark.rows import external
from kobench._benchmark.rows.board import Unscored
from kobench._benchmark.rows.losses import Postmortem
from kobench._benchmark.rows.score import Scoring
from kobench._benchmark.running.launch import Launch
from kobench._benchmark.running.session import Session
from kobench._benchmark.truths.simulate import Simulation
from kobench._data.arrays import Floats
from kobench._plugins import handover
from kobench._plugins.registry import Choice, Plugin, Registered, Registry
from kobench._results.comparisons import Comparison, Difference
from kobench._scoring import inference
from kobench._scoring.assessment import Assessment
from kobench._scoring.inference import Gap

OVERALL = "overall"
_VALUES = ("auc_a", "auc_b", "average_precision_a", "average_precision_b")
_MARKS = ("marks_a", "marks_b")


@naming_keywords
def compare(
    suite: str | os.PathLike[str],
    a: Choice,
    b: Choice,
    *,
    graphs: int | None = None,
    probes: int | None = None,
    seed: int | None = None,
    scenarios: Sequence[str] = (),
    plugins: Iterable[Plugin] = (),
    scores: external.Folders | None = None,
    top: int = 3,
    resources: Resources | None = None,
    progress: Progress = silent,
) -> Comparison:
    """Test whether predictor `a` beats `b`, on each board of a suite and over all its scenarios.

    Args:
        suite: A suite file, or the name of a suite that `list_parts` gives.
        a: The predictor to test, as a `Predictor` or by name.
        b: The predictor to compare it with.
        graphs: How many networks to draw. By default, as many as the suite says.
        probes: How often to simulate each graph. By default, as often as the suite says.
        seed: The seed of all random draws. By default, the suite's.
        scenarios: The names of the scenarios to use. By default, all of them.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        scores: Rows that were scored elsewhere, as `{name: folder}`. See `export`.
        top: For each board, how many of the networks or genes to list on which `a` does worst.
        resources: The number of processes, the time limit, the cache and the cluster.
        progress: A function that is called with the share that is done, and with a description.

    Returns:
        The differences in AUC and in average precision, with their intervals and p-values.

    Examples:
        >>> first = kobench.compare("quick", "out-degree", "in-degree", graphs=20).differences[0]
        >>> first.task, first.difference > 0, first.p < 0.05
        ('node', True, True)
    """
    check_range("--top", top, 0, 10**6)
    imported = external.as_plugin(scores)
    registry = Registry.of([*as_list(plugins), imported], [a, b])
    rivals = _rivals(registry, a, b)
    launch = Launch(registry, suite, scenarios, progress, graphs=graphs, probes=probes, seed=seed)
    external.check_files(imported, launch.chosen)
    resources = resources or Resources()
    plans, ledger = launch.plan(resources), _Ledger(rivals, launch.session, top)
    entrants = [each for pair in rivals.values() for each in pair]
    with launch.bench(entrants, resources, "compare") as bench:
        launch.work_through(bench, plans, lambda simulation: ledger.add(bench, simulation))
    launch.session.finish(0, launch.suite.path)
    if not ledger.boards and not launch.session.failures:
        reason = ledger.skips[0] if ledger.skips else f"none of its boards ranks {listing(rivals)}s"
        raise InputError(f"{os.fspath(suite)}: nothing to compare: {reason}")
    for skip in dict.fromkeys(ledger.skips):
        log.warning(skip)
    first, second = next(iter(rivals.values()))
    return Comparison(first.label, second.label, list(ledger.all()), launch.session.failures)


def _rivals(registry: Registry, a: Choice, b: Choice) -> dict[str, tuple[Registered, Registered]]:
    """For each kind of candidate that both rank."""
    sides = []
    for choice in (a, b):
        found = registry.predictors([choice])
        if len({each.kind for each in found}) < len(found):
            raise InputError(f"{choice!r} fits {listing(e.label for e in found)}; name one of them")
        sides.append({each.kind: each for each in found})
    rivals = {kind: (sides[0][kind], sides[1][kind]) for kind in sides[0] if kind in sides[1]}
    one, other = (next(iter(side.values())) for side in sides)
    if not rivals:
        raise InputError(f"{one.label} ranks {one.kind}s, but {other.label} ranks {other.kind}s")
    if one is other:
        raise InputError(f"{one.label} is given twice; name two predictors")
    return rivals


def _marks(predictor: Registered, revealed: set[str]) -> list[str]:
    if isinstance(predictor.part, external.Imported):
        return ["external"]
    return handover.seen(predictor.part, revealed)


def _difference(
    place: tuple[str, str, str],
    gaps: Sequence[Gap],
    values: Sequence[float],
    marks: Sequence[list[str]],
) -> Difference:
    """`gaps` are those of the AUC and of the average precision."""
    auc, precision = gaps
    sides: dict[str, Any] = dict(zip((*_VALUES, *_MARKS), (*values, *marks), strict=True))
    return Difference(
        *place,
        auc.size,
        *auc.interval,
        auc.p,
        average_precision_difference=precision.size,
        average_precision_low=precision.interval[0],
        average_precision_high=precision.interval[1],
        average_precision_p=precision.p,
        **sides,
    )


class _Ledger:
    def __init__(
        self, rivals: dict[str, tuple[Registered, Registered]], session: Session, top: int
    ) -> None:
        self._rivals, self._session, self._top = rivals, session, top
        self.boards: dict[tuple[str, str], list[tuple[Difference, list[Gap]]]] = defaultdict(list)
        self.skips: list[str] = []
        self._draws: list[str | None] = []

    def add(self, bench: Bench, simulation: Simulation) -> None:
        kept: dict[tuple[int, str | None], Floats] = {}
        scoring = Scoring(bench, simulation, lambda p, s, truth: kept.update({(id(p), truth): s}))
        scoring.run(self._session.advance)
        rows = {id(each.predictor): each.rows for each in scoring.evaluations}
        plan = simulation.plan
        self._draws.append(
            repr((plan.generator.label, plan.drawing.recipe)) if plan.drawing else None
        )
        for truth in (each for each in simulation.truths if each.kind in self._rivals):
            pair = self._rivals[truth.kind]
            a, b = (rows[id(each)][truth.task, truth.name] for each in pair)
            if isinstance(a, Assessment) and isinstance(b, Assessment):
                gaps = [
                    inference.gap(a.auc, b.auc),
                    inference.gap(a.average_precision, b.average_precision),
                ]
                values = [
                    each.value for each in (a.auc, b.auc, a.average_precision, b.average_precision)
                ]
                scores = (kept.get((id(p), truth.name), kept[id(p), None]) for p in pair)
                why = Postmortem(simulation, truth, *scores)
                marks = [_marks(each, simulation.revealed(truth.name)) for each in pair]
                place = plan.scenario.name, truth.task, truth.name
                found = replace(
                    _difference(place, gaps, values, marks),
                    losses=why.losses(self._top),
                    by_degree=why.by_degree(),
                )
                self.boards[truth.task, truth.name].append((found, gaps))
            for predictor, row in zip(pair, (a, b), strict=True):
                self._note(predictor, row, plan.scenario.name)

    def all(self) -> Iterator[Difference]:
        # Scenarios from files may share networks or labels, and equal recipes give equal graphs.
        independent = None not in self._draws and len(set(self._draws)) == len(self._draws)
        for (task, truth), boards in self.boards.items():
            found, gaps = zip(*boards, strict=True)
            yield from found
            if len(found) > 1:
                means = [
                    inference.mean_gap(own, independent=independent)
                    for own in zip(*gaps, strict=True)
                ]
                values = [fmean(getattr(each, key) for each in found) for key in _VALUES]
                marks = [
                    sorted({m for each in found for m in getattr(each, key)}) for key in _MARKS
                ]
                yield replace(
                    _difference((OVERALL, task, truth), means, values, marks), overall=True
                )

    def _note(self, predictor: Registered, row: Assessment | Unscored, scenario: str) -> None:
        if isinstance(row, Assessment):
            return
        if row.status == "skipped":
            self.skips.append(f"{predictor.label} is skipped in {scenario}: {row.message}")
            return
        failure = f"{predictor.label} (from {predictor.origin.package}): {row.message}"
        if failure not in self._session.failures:
            self._session.fail(failure)
