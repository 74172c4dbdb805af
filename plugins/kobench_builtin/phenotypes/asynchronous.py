"""Asynchronous update: lanes are mutants, which share one random order of updates."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.draws import random_bits
from kobench_builtin.functionality.kernel.circuit import Circuit
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.phenotypes import sweeps
from kobench_builtin.phenotypes.clocks import (
    MOST_RINGS,
    RINGS,
    Clocks,
    advance,
    make_clocks,
    wind_up,
)
from kobench_builtin.phenotypes.cohort import (
    Cohort,
    Held,
    begin_run,
    compile_model,
    in_lanes,
    restart,
)
from kobench_builtin.phenotypes.gates import Gates, make_gates, negate_nodes
from kobench_builtin.phenotypes.results import (
    SECONDS_TO_READ,
    ReadOuts,
    Results,
    plain_conditions,
)
from kobench_builtin.phenotypes.sums import (
    Sums,
    add_run,
    at_rest,
    make_sums,
    read_phenotype,
    set_share,
)
from kobench_builtin.vectors import LANES

LEAST_SPAN, SPAN_PER_ARC = 64, 4  # A signal takes about one sweep to cross an arc.
STRETCHES = (1, 4, 16, 64)  # A mutant that has not settled is run again for so many spans.

RING_LIMIT = 10**8  # In one run.
_TRIAL_RINGS, _TRIAL_RUNS = 2 * 10**6, 4
_STRETCH_SECONDS = 60  # With rates, no longer span is tried that would take more than this.
_FINEST_TIME = 1e15  # How many rings of one clock a float can tell apart.
_SECONDS_PER_GATE, _SECONDS_PER_RING = 8e-9, 1.5e-7
_SECONDS_TO_BEGIN = 2e-8  # For each node, arc and gate: beginning a run, and ending it.


def read_out(
    network: kobench.Network,
    held: Held,
    phenotype: NDArray[np.int32],
    runs: int,
    seed: np.uint64,
    *,
    conditions: kobench.Conditions | None = None,
) -> ReadOuts:
    """One node at a time updates, chosen evenly or by the model's rates, as in MaBoSS."""
    has_conditions = conditions is not None
    conditions = conditions or plain_conditions(network, phenotype, runs, seed)
    simulator = _Simulator(network, phenotype, conditions)
    results = Results(len(held), conditions)
    stretches = simulator.stretches(held)
    for stretch in stretches:
        for group in in_lanes(simulator.model.cohort, held, np.flatnonzero(~results.settled)):
            may_give_up = stretch != stretches[-1]
            sums, settled, _ = simulator.run(runs, seed, stretch, may_give_up, RING_LIMIT)
            if simulator.was_cut_short:
                raise _endless(conditions)
            results.fill(group, sums, settled, stretch)
    return results.read_outs(has_conditions)


def cost(
    network: kobench.Network,
    held: Held,
    phenotype: NDArray[np.int32],
    conditions: kobench.Conditions,
) -> float:
    """The seconds for one run of up to 512 mutants, from the updates in a few trial runs."""
    return _Simulator(network, phenotype, conditions).seconds(held)


class _Simulator:
    """A network under some conditions, ready to run the mutants that are in its cohort."""

    def __init__(
        self, network: kobench.Network, phenotype: NDArray[np.int32], conditions: kobench.Conditions
    ) -> None:
        self._conditions, self._timed = conditions, math.isfinite(conditions.time)
        rules = [rule for _, _, rule in conditions.clocks]
        self.model = model = compile_model(network, phenotype, conditions.needs_all_nodes, rules)
        self._gates = make_gates(model)
        self._span = max(LEAST_SPAN, SPAN_PER_ARC * model.depth)
        self._duration = 1 if self._timed else 2 * self._span
        self._clocks: Clocks | None = None
        if rules or self._timed:
            self._clocks = make_clocks(model, conditions, self._duration)
        if self._fastest * self._duration > _FINEST_TIME:
            raise _endless(conditions)

    @property
    def _fastest(self) -> float:
        return float(self._clocks.rate.max(initial=0)) if self._clocks else 0

    @property
    def was_cut_short(self) -> bool:
        clocks = self._clocks
        return clocks is not None and clocks.counts[RINGS] == clocks.counts[MOST_RINGS]

    def run(
        self, runs: int, seed: np.uint64, stretch: int, may_give_up: bool, most_rings: int
    ) -> tuple[Sums, NDArray[np.bool_], int]:
        """Returns the read-outs, the lanes that settled, and how many updates that took."""
        model, clocks, starts = self.model, self._clocks, self._conditions.starts[:runs]
        sums = make_sums(self._conditions.weights)
        if clocks is not None:
            clocks.counts[MOST_RINGS] = most_rings
            if self._timed:
                rings = _run_until_the_time(*model[:3], self._gates, clocks, sums, starts, seed)
                return sums, np.ones(LANES, np.bool_), rings
        cohort = model.cohort
        outputs = cohort.nodes if self._conditions.needs_all_nodes else cohort.phenotype
        watch = sweeps.make_watch(model, outputs)
        spans = sweeps.Spans(stretch * self._span, self._duration, may_give_up)
        sweeps.run_all(*model[:3], self._gates, clocks, watch, sums, starts, seed, spans)
        return sums, sweeps.settled_lanes(watch), int(watch.updates[0])

    def seconds(self, held: Held) -> float:
        runs = min(_TRIAL_RUNS, len(self._conditions.starts))
        next(in_lanes(self.model.cohort, held, np.arange(len(held))))
        updates = self.run(runs, np.uint64(0), 1, False, _TRIAL_RINGS)[2] / runs
        n, arcs = self.model.circuit.n, len(self.model.circuit.source)
        overhead = SECONDS_TO_READ * (len(self.model.cohort.phenotype) + 2)
        overhead += _SECONDS_TO_BEGIN * self.model.work_per_step
        if self._clocks is None:
            gates = len(self._gates.inputs) if self._gates else n + arcs
            return overhead + updates * _SECONDS_PER_GATE * gates / n
        if self.was_cut_short:
            updates = _TRIAL_RINGS * self._duration / self._clocks.now[0]
            if updates > RING_LIMIT:
                raise _endless(self._conditions)
        return overhead + updates * _SECONDS_PER_RING

    def stretches(self, held: Held) -> list[int]:
        """Those that are affordable. With rates, a longer run can cost far more."""
        if self._timed:
            return [1]
        if self._clocks is None:
            return list(STRETCHES)
        runs = max(len(self._conditions.starts), 100)
        longest = min(
            _STRETCH_SECONDS / (runs * self.seconds(held)),
            100 * _FINEST_TIME / max(self._fastest * self._duration, 1),
        )
        return [stretch for stretch in STRETCHES if stretch <= max(longest, 1)]


def _endless(conditions: kobench.Conditions) -> kobench.InputError:
    rates = [rate for _, rate, _ in conditions.clocks]
    cause = f"one run would take more than the limit of {RING_LIMIT:,} updates"
    if rates:
        cause = f"the rates range from {min(rates):.3g} to {max(rates):.3g}, and {cause}"
    return kobench.InputError(f"{cause}; ask for an earlier --time")


@compiled
def _run_until_the_time(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    gates: Gates | None,
    clocks: Clocks,
    sums: Sums,
    starts: Any,
    seed: np.uint64,
) -> int:
    """Returns the rings of all runs. Stops at once if a run has more than the clocks allow."""
    rings = 0
    for run in range(len(starts)):
        own = random_bits(seed, run)
        begin_run(c, k, starts[run], own)
        restart(k)
        negate_nodes(c, k.state)
        wind_up(c, gates, k, clocks, own)
        advance(c, gates, k, clocks, k.mark, own, 1.0)
        read_phenotype(k, sums)
        set_share(k, sums, len(k.phenotype), at_rest(c, program, k))
        add_run(sums)
        rings += clocks.counts[RINGS]
        if clocks.counts[RINGS] == clocks.counts[MOST_RINGS]:
            break
    return rings
