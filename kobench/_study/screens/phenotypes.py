"""A screen with a phenotype: the sets of treatments that change some read-outs."""

import dataclasses
import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from kobench._base.errors import InputError, counted, listing
from kobench._base.log import Progress, log
from kobench._data.arrays import Bools
from kobench._execute.executor import Executor
from kobench._plugins.reference import PartRef
from kobench._results.phenotype_screens import Mutant, PhenotypeScreen
from kobench._simulate.mutants import Assay
from kobench._simulate.search import Combination, minimal_sets
from kobench._study.screens import limits, reach
from kobench._study.screens.calls import Caller
from kobench._study.screens.measuring import RUN_STEP, Measurements, Meter, batches
from kobench._study.screens.readouts import Readouts
from kobench._study.screens.treatments import Plan

# Close calls may take half as long as the first runs. They may take _SPARE_SECONDS in a model with
# rates or a time, and in one so small that this buys _MANY_RUNS. The seconds are computed from
# counts of updates, so that a seed gives the same result on every machine.
_SPARE_SHARE, _SPARE_SECONDS, _MANY_RUNS = 0.5, 2.5, 50_000
GROWTH, MOST_RUNS = 4, 256_000
_FIXED_POINT_SECONDS = 2


@dataclass(frozen=True)
class Design:
    """A screen's request, checked against its model.

    Attributes:
        runs: Of each mutant, at first.
        everything: Whether every set is listed, and not only the findings.
    """

    plan: Plan
    assay: Assay
    readouts: Readouts
    perturb: str
    fixed: dict[str, int]
    exact: bool
    runs: int
    effect: float
    everything: bool
    seed: int


class Screening:
    """Runs all singles and pairs, and those larger sets that contain no hit."""

    def __init__(
        self, design: Design, update: PartRef, executor: Executor, progress: Progress
    ) -> None:
        self._design, self._plan, self._update = design, design.plan, update
        self._meter = Meter(progress)
        self._measurements_of = functools.partial(
            Measurements, update=update, executor=executor, meter=self._meter, seed=design.seed
        )
        self._measured = self._measurements_of(design.assay)
        self._upstream = reach.upstream(design.assay)
        # At a finite time, any treatment can change the share of fixed points that is listed.
        timed = design.everything and math.isfinite(design.assay.time)
        if design.readouts.count_fixed_points or timed:
            self._upstream[:] = True
        held = (list(each.held) for each in self._plan.treatments)
        self._relevant = [place for place, bits in enumerate(held) if self._upstream[bits].any()]
        self._spare_runs = 0.0  # Of a batch, for close calls.
        self._candidates: set[Combination] = set()  # The larger sets with no part that is a hit.

    def run(self) -> PhenotypeScreen:
        design, measured = self._design, self._measured
        sizes = range(1, (self._plan.order if design.everything else min(self._plan.order, 2)) + 1)
        self._budget(sizes[-1])
        first = itertools.chain([()], *(self._plan.sets(self._relevant, size) for size in sizes))
        measured.measure(first, design.runs, "Screening")
        while True:
            self._decide_close_calls()
            known = len(self._candidates)
            hits = self._hits()
            if design.exact or len(self._candidates) == known:
                break
        result = self._result(hits)
        self._meter.advance(self._meter.expected, "Screening")
        return result

    def _budget(self, first_order: int) -> None:
        """Refuse a screen that is too large, say if it is long, and set runs aside."""
        design, plan, measured = self._design, self._plan, self._measured
        simulated = plan.count(len(self._relevant), plan.order)
        listed = plan.count(len(plan.treatments), plan.order) if design.everything else simulated
        limits.check_size(design.assay, plan.order, design.runs, simulated, listed)
        if not design.exact or design.assay.is_timed:
            measured.estimate([(), *((each,) for each in self._relevant)])
        self._meter.expected = batches(simulated + 1) * design.runs
        if measured.seconds is None:
            return
        seconds = measured.seconds * self._meter.expected
        limits.check_time(design.assay, design.runs, simulated, seconds)
        if not design.exact:
            first_runs = batches(plan.count(len(self._relevant), first_order) + 1) * design.runs
            self._spare_runs = _SPARE_SHARE * first_runs
            if design.assay.is_timed or _SPARE_SECONDS / measured.seconds >= _MANY_RUNS:
                self._spare_runs = max(self._spare_runs, _SPARE_SECONDS / measured.seconds)
            self._meter.expected += self._spare_runs

    def _hits(self) -> list[Combination]:
        measured, moves = self._measured, np.zeros(0, np.bool_)

        def prepare(sets: Sequence[Combination]) -> None:
            nonlocal moves
            if sets and len(sets[0]) > 2:
                self._candidates.update(sets)
                measured.measure(sets, self._design.runs, f"Order {len(sets[0])}")
            moves = self._caller(with_pairs=False).calls().moves

        found = minimal_sets(
            self._plan.sets(self._relevant, 1),
            lambda each: int(moves[measured.rows[each]]),
            functools.partial(self._plan.additions, self._relevant),
            self._plan.order,
            prepare=prepare,
        )
        return [combination for combination, _ in found]

    def _caller(self, with_pairs: bool = True) -> Caller:
        measured, rows = self._measured, self._measured.rows
        pairs = [each for each in measured.sets if len(each) == 2] if with_pairs else []
        table = np.array([(rows[a, b], rows[a,], rows[b,]) for a, b in pairs], np.int32)
        errors = np.zeros_like(measured.found.errors)
        if not self._design.exact:  # Runs that all agree may have missed an outcome that is rare.
            unseen = self._design.readouts.ranges / measured.runs[:, np.newaxis]
            errors = np.maximum(measured.found.errors, unseen)
        return Caller(measured.found.means, errors, table.reshape(-1, 3), self._design.effect)

    def _close(self, caller: Caller) -> Bools:
        """A larger set matters only if no part of it is a hit, and then shares its parts' doubt."""
        close, measured = caller.close(), self._measured
        if self._plan.order > 2:
            moves, own = caller.calls().moves, close.copy()
            for row, each in enumerate(measured.sets):
                if len(each) > 2 and each not in self._candidates:
                    close[row] = False
                elif len(each) > 2 and moves[row]:
                    close[row] |= own[[measured.rows[part] for part in _parts(each)]].any()
        return close

    def _decide_close_calls(self) -> None:
        """Run the close sets again, with their parts and the wild type, while the budget lasts."""
        measured = self._measured
        while self._spare_runs >= RUN_STEP:
            close = np.flatnonzero(self._close(self._caller()) & measured.found.settled)
            if not len(close):
                return
            parts = {measured.rows[part] for row in close for part in _parts(measured.sets[row])}
            rows = sorted({0, *close.tolist(), *parts})
            so_far = int(measured.runs[close].min())
            cost = batches(len(rows)) * float(measured.found.efforts[rows].max())
            wanted = min((GROWTH - 1) * max(so_far, RUN_STEP), MOST_RUNS - so_far)
            runs = int(min(wanted, self._spare_runs / cost)) // RUN_STEP * RUN_STEP
            if runs < max(so_far / 4, RUN_STEP):
                return
            self._spare_runs -= cost * runs
            measured.repeat(rows, runs, f"Deciding {counted(len(close), 'close call')}")

    def _result(self, hits: list[Combination]) -> PhenotypeScreen:
        design, plan, measured = self._design, self._plan, self._measured
        caller = self._caller()
        calls, close = caller.calls(), self._close(caller)

        def reported(rows: Bools) -> list[Combination]:
            return list(filter(plan.reports, itertools.compress(measured.sets, rows)))

        lists = {
            "hits": list(filter(plan.reports, hits)),
            "synergies": reported(calls.synergy),
            "rescues": reported(calls.rescue),
            "undecided": reported(close),
        }
        pairs = lists["synergies"] + lists["rescues"]
        lists["singles"] = list({(one,) for pair in pairs for one in pair})
        if design.everything:
            sets = (plan.sets(range(len(plan.treatments)), k + 1) for k in range(plan.order))
            lists["mutants"] = list(filter(plan.reports, itertools.chain(*sets)))
        shares = self._fixed_points(dict.fromkeys(itertools.chain([()], *lists.values())))
        relevant, names, found = set(self._relevant), design.readouts.names, measured.found

        def mutant(combination: Combination) -> Mutant:
            row = measured.rows[tuple(each for each in combination if each in relevant)]
            share = found.fixed_points[row] if shares is None else shares.get(combination, math.nan)
            return Mutant(
                plan.names(combination),
                dict(zip(names, found.means[row].tolist(), strict=True)),
                None if design.exact else dict(zip(names, found.errors[row].tolist(), strict=True)),
                bool(found.settled[row]),
                fixed_point=None if math.isnan(share) else float(share),
                runs=int(measured.runs[row]),
                decided=not close[row],
            )

        mutants = {
            key: sorted(map(mutant, sets), key=lambda each: (len(each.genes), each.genes))
            for key, sets in lists.items()
        }
        wild = mutant(())
        return PhenotypeScreen(
            update=self._update.name,
            perturb=design.perturb,
            order=plan.order,
            effect=design.effect,
            probes=design.runs,
            fixed=design.fixed,
            with_gene=None if plan.sought is None else plan.treatments[plan.sought].name,
            wild_type=wild.phenotype,
            wild_type_error=wild.error,
            hits=mutants["hits"],
            mutants=mutants.get("mutants"),
            unsettled=self._unsettled(),
            synergies=mutants["synergies"],
            rescues=mutants["rescues"],
            singles=mutants["singles"],
            undecided=mutants["undecided"],
            untested=plan.untested,
            time=design.assay.time if math.isfinite(design.assay.time) else None,
            wild_type_fixed_point=wild.fixed_point,
        )

    def _unsettled(self) -> list[tuple[str, ...]]:
        sets = itertools.compress(self._measured.sets, ~self._measured.found.settled)
        unsettled = list(map(self._plan.names, sets))
        if unsettled:
            which = listing((" + ".join(each) or "the wild type" for each in unsettled), 3)
            log.warning(f"the read-outs of {which} have not settled, and may be wrong")
        return unsettled

    def _fixed_points(self, sets: Iterable[Combination]) -> dict[Combination, float] | None:
        """Each set's share of fixed points, or None if the runs so far have given it.

        They have not if there is feedback among the nodes that they left out. The whole network
        is then run, as long as that is affordable.
        """
        design, assay, measured = self._design, self._design.assay, self._measured
        if math.isfinite(assay.time) or np.isnan(measured.found.fixed_points[0]):
            return None
        if not reach.has_feedback(assay, ~self._upstream):
            return None
        sets, nothing = list(sets), np.zeros(0, np.int32)
        whole = self._measurements_of(
            dataclasses.replace(assay, phenotype=nothing, weights=np.ones((1, 1)))
        )
        spent = (measured.seconds or 0) * batches(len(measured.sets)) * design.runs
        try:
            whole.estimate(sets)
            seconds = (whole.seconds or 0) * batches(len(sets)) * design.runs
        except InputError:  # The other nodes would make a run endless.
            seconds = math.inf
        if seconds > max(2 * spent, _FIXED_POINT_SECONDS):
            log.info("The shares of fixed points are left out; --phenotype fixed_point gives them.")
            return {}
        whole.measure(sets, design.runs, "Looking for fixed points")
        shares = np.where(whole.found.settled, whole.found.fixed_points, math.nan)
        return dict(zip(sets, shares.tolist(), strict=True))


def _parts(combination: Combination) -> Iterable[Combination]:
    """Its subsets, but for itself and the empty one."""
    sizes = range(1, len(combination))
    return (part for size in sizes for part in itertools.combinations(combination, size))
