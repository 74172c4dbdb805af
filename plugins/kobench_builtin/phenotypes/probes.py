"""The kernel of the functionality `phenotype`: lanes are probes, and mutants take turns."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, inlined, kernel
from kobench_builtin.functionality.kernel.circuit import Circuit
from kobench_builtin.functionality.kernel.pool import Pool, launch, make_pool
from kobench_builtin.functionality.kernel.program import Program
from kobench_builtin.phenotypes.cohort import Cohort, compile_model
from kobench_builtin.phenotypes.counters import make_counters, read_lane
from kobench_builtin.phenotypes.definition import EFFECT
from kobench_builtin.phenotypes.synchronous import count_cycles
from kobench_builtin.vectors import (
    LANES,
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
    wild: LaneRows  # The wild type's counters.
    wild_bits: NDArray[np.int64]  # How many bits of each are in use.
    lethal: LaneRows  # By node.
    open_lanes: LaneRows  # One row, to find the first of some lanes.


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
        wild = make_counters(len(sinks) + 1)
        verdicts = Verdicts(wild, np.zeros(1, np.int64), lane_rows(n), lane_rows(1))
        own = kobench.Tally(*(field[g : g + 1].ravel() for field in tally))
        own = own._replace(lethal_arc=tally.lethal_arc[offsets[g] : offsets[g + 1]])
        _probe(
            *model[:4],
            pool,
            verdicts,
            probing.pairs.copy(),
            _may_interact(network.graph, probing.pairs),
            own,
        )
        tally.unsettled[g] = pool.overran[0]
    return tally


def _may_interact(graph: kobench.Graph, pairs: Any) -> NDArray[np.bool_]:
    """Whether both nodes of a pair reach some other sink. If not, the singles say all."""
    shared = np.zeros(len(pairs), np.bool_)
    for sink in graph.sinks if len(pairs) else ():
        shared |= (graph.steps_to([sink]) > 0)[pairs].all(axis=1)
    return shared


@compiled
def _probe(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    start: Any,
    pool: Pool,
    verdicts: Verdicts,
    pairs: Any,
    may_interact: Any,
    tally: kobench.Tally,
) -> None:
    for first in range(0, tally.accepted[0], LANES):
        lanes = lowest(tally.accepted[0] - first)
        launch(c, pool, lanes, start)
        verdicts.wild_bits[0] = _settle(c, program, k, pool, lanes)
        for row in range(len(k.counters)):
            store(verdicts.wild, row, load(k.counters, row))
        for node in range(c.n):
            lethal = _knock_out(c, program, k, pool, verdicts, lanes, node, node)
            store(verdicts.lethal, node, lethal)
            tally.lethal[node] += count(lethal)
        for arc in range(len(tally.lethal_arc)):
            slot = c.by_source[arc]
            source, c.source[slot] = c.source[slot], c.n
            tally.lethal_arc[arc] += count(_moves(c, program, k, pool, verdicts, lanes))
            c.source[slot] = source
        _judge_pairs(c, program, k, pool, verdicts, lanes, pairs, may_interact, tally)


@inlined
def _judge_pairs(
    c: Circuit,
    program: Program | None,
    k: Cohort,
    pool: Pool,
    verdicts: Verdicts,
    lanes: Lanes,
    pairs: Any,
    may_interact: Any,
    tally: kobench.Tally,
) -> None:
    for pair in range(len(pairs)):
        i, j = np.int64(pairs[pair, 0]), np.int64(pairs[pair, 1])
        one, other = load(verdicts.lethal, i), load(verdicts.lethal, j)
        viable = lanes & ~one & ~other
        asked = viable & every(len(tally.synthetic_lethal) > 0 and may_interact[pair])
        if len(tally.suppressed):
            asked = lanes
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
    for place in range(len(k.phenotype)):
        undecided = lanes & ~lethal & load(k.free, k.phenotype[place])
        lethal |= _moved(k, bits, verdicts, place, undecided)
    return lethal


@inlined
def _settle(c: Circuit, program: Program | None, k: Cohort, pool: Pool, lanes: Lanes) -> int:
    bits, running = count_cycles(c, program, k, lanes, pool.step_limit)
    pool.overran[0] |= some(running)
    return bits


@inlined
def _moved(k: Cohort, bits: int, verdicts: Verdicts, sink: int, lanes: Lanes) -> Lanes:
    """Those of `lanes` in which this sink's read-out is the effect away from the wild type's.

    The 512 probes end in few attractors. So one lane is judged, and with it all that counted alike.
    """
    moved, clock, wild_bits = every(False), len(k.phenotype), verdicts.wild_bits[0]
    while some(lanes):
        store(verdicts.open_lanes, 0, lanes)
        word, flag = _first_lane(verdicts.open_lanes)
        on, alike = read_lane(k.counters, sink, bits, word, flag, lanes)
        steps, alike = read_lane(k.counters, clock, bits, word, flag, alike)
        wild_on, alike = read_lane(verdicts.wild, sink, wild_bits, word, flag, alike)
        wild_steps, alike = read_lane(verdicts.wild, clock, wild_bits, word, flag, alike)
        # In whole numbers, since a shift of exactly the effect is common.
        shift = abs(on * wild_steps - wild_on * steps)
        moved |= alike & every(_WHOLE * shift >= _PARTS * steps * wild_steps)
        lanes &= ~alike
    return moved


@inlined
def _first_lane(rows: LaneRows) -> tuple[int, np.uint64]:
    """The word of the first lane that is on in the first row, and that lane's bit."""
    word = 0
    while not rows[0, word]:
        word += 1
    return word, rows[0, word] & ~(rows[0, word] - np.uint64(1))
