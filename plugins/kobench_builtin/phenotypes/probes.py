"""The kernel of the functionality `phenotype`: lanes are probes, and mutants take turns."""

from typing import Any, NamedTuple

import numpy as np

import kobench
from kobench_builtin.compiling import compiled, inlined, kernel
from kobench_builtin.functionality.kernel.circuit import Circuit
from kobench_builtin.functionality.kernel.pool import Pool, launch, make_pool
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.phenotypes.cohort import Cohort, compile_model
from kobench_builtin.phenotypes.counters import ByLane, unpack
from kobench_builtin.phenotypes.definition import EFFECT
from kobench_builtin.phenotypes.synchronous import count_cycles
from kobench_builtin.vectors import (
    LANES,
    WORDS,
    LaneRows,
    Lanes,
    count,
    every,
    lane_rows,
    load,
    lowest,
    some,
    store,
)

_PARTS, _WHOLE = EFFECT.as_integer_ratio()


class Verdicts(NamedTuple):
    wild: ByLane  # The wild type's counters.
    lethal: LaneRows  # By node.
    moved: LaneRows  # One row, for the sink in hand.


def probe(networks: kobench.NetworkBatch, probing: kobench.Probing) -> kobench.Tally:
    tally, offsets = probing.blank_tally(networks.graphs), networks.graphs.offsets
    for g, network in enumerate(networks):
        sinks, n = network.graph.sinks, network.graph.n
        if not len(sinks):
            if probing.once:
                continue
            raise kobench.NotApplicableError("no sink, and so no phenotype")
        tally.accepted[g] = probing.probes
        if not probing.wanted:
            continue
        model = compile_model(network, sinks)
        pool = make_pool(n, probing.limits(model.work_per_step)[2])
        pool = pool._replace(start=model.cohort.start, seed=probing.seeds[g : g + 1].copy())
        verdicts = Verdicts(np.zeros((len(sinks) + 1, LANES), np.int64), lane_rows(n), lane_rows(1))
        own = kobench.Tally(*(field[g : g + 1].ravel() for field in tally))
        own = own._replace(lethal_arc=tally.lethal_arc[offsets[g] : offsets[g + 1]])
        _probe(*model[:4], pool, verdicts, probing.pairs.copy(), own)
        tally.unsettled[g] = pool.overran[0]
    return tally


@compiled
def _probe(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    start: Any,
    pool: Pool,
    verdicts: Verdicts,
    pairs: Any,
    tally: kobench.Tally,
) -> None:
    for first in range(0, tally.accepted[0], LANES):
        lanes = lowest(tally.accepted[0] - first)
        launch(c, pool, lanes, start)
        bits = _settle(c, program, k, pool, lanes)
        for counter in range(len(verdicts.wild)):
            unpack(k.counters, counter, bits, verdicts.wild[counter])
        for node in range(c.n):
            lethal = _knock_out(c, program, k, pool, verdicts, lanes, node, node)
            store(verdicts.lethal, node, lethal)
            tally.lethal[node] += count(lethal)
        for arc in range(len(tally.lethal_arc)):
            slot = c.by_source[arc]
            source, c.source[slot] = c.source[slot], c.n
            tally.lethal_arc[arc] += count(_moves(c, program, k, pool, verdicts, lanes))
            c.source[slot] = source
        _judge_pairs(c, program, k, pool, verdicts, lanes, pairs, tally)


@inlined
def _judge_pairs(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    pool: Pool,
    verdicts: Verdicts,
    lanes: Lanes,
    pairs: Any,
    tally: kobench.Tally,
) -> None:
    for pair in range(len(pairs)):
        i, j = np.int64(pairs[pair, 0]), np.int64(pairs[pair, 1])
        one, other = load(verdicts.lethal, i), load(verdicts.lethal, j)
        viable = lanes & ~one & ~other
        asked = lanes if len(tally.suppressed) else viable & every(len(tally.synthetic_lethal) > 0)
        both = _knock_out(c, program, k, pool, verdicts, asked, i, j)
        if len(tally.both_viable):
            tally.both_viable[pair] += count(viable)
        if len(tally.synthetic_lethal):
            tally.synthetic_lethal[pair] += count(viable & both)
        if len(tally.suppressed):
            tally.synthetic_viable[pair] += count(one & other & ~both)
            tally.suppressed[pair] += count((one ^ other) & ~both)


@kernel
def _knock_out(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    pool: Pool,
    verdicts: Verdicts,
    lanes: Lanes,
    one: Any,
    other: Any,
) -> Lanes:
    for node in (one, other):
        store(k.free, node, every(False))
    lethal = _moves(c, program, k, pool, verdicts, lanes)
    for node in (one, other):
        store(k.free, node, every(True))
    return lethal


@kernel
def _moves(
    c: Circuit, program: Program | None, k: Cohort, pool: Pool, verdicts: Verdicts, lanes: Lanes
) -> Lanes:
    """Those of `lanes` in which a sink that is not held moves by the effect."""
    lethal = every(False)
    if pool.overran[0] or not some(lanes):
        return lethal
    bits = _settle(c, program, k, pool, lanes)
    unpack(k.counters, len(k.phenotype), bits, k.counts[1])
    for place in range(len(k.phenotype)):
        unpack(k.counters, place, bits, k.counts[0])
        _compare(k.counts[0], k.counts[1], verdicts.wild[place], verdicts.wild[-1], verdicts.moved)
        lethal |= load(verdicts.moved, 0) & load(k.free, k.phenotype[place])
    return lethal & lanes


@inlined
def _settle(c: Circuit, program: Program | None, k: Cohort, pool: Pool, lanes: Lanes) -> int:
    bits, running = count_cycles(c, program, k, lanes, pool.step_limit)
    pool.overran[0] |= some(running)
    return bits


@inlined
def _compare(on: ByLane, steps: ByLane, wild_on: ByLane, wild_steps: ByLane, moved: Any) -> None:
    """In whole numbers, since a shift of exactly the effect is common."""
    for word in range(WORDS):
        flags = 0
        for bit in range(64):
            lane = np.uint64(64 * word + bit)
            shift = abs(on[lane] * wild_steps[lane] - wild_on[lane] * steps[lane])
            flags |= (_WHOLE * shift >= _PARTS * steps[lane] * wild_steps[lane]) << bit
        moved[0, word] = flags
