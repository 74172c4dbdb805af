"""Probing a batch of networks: launch, settle, judge, until each has its probes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, pasted
from kobench_builtin.functionality.kernel.circuit import (
    Circuit,
    make_circuit,
    mostly_feeds_sinks,
    wire,
)
from kobench_builtin.functionality.kernel.pool import (
    Pool,
    first_of,
    grow_older,
    launch,
    make_pool,
    not_all_off,
    settle,
    without_cycles,
)
from kobench_builtin.functionality.kernel.program import Program, make_program
from kobench_builtin.functionality.kernel.replay import (
    Keep,
    Replay,
    judge_pairs,
    judge_singles,
    stable,
)
from kobench_builtin.functionality.kernel.search import (
    Search,
    draw_fixed_points,
    make_search,
    plan_search,
)
from kobench_builtin.functionality.kernel.slack import Verdicts, judge_by_slack, make_verdicts
from kobench_builtin.neighbours import pair_rows
from kobench_builtin.vectors import LANES, Lanes, count, every, load, lowest, some

# Finished lanes are refilled as soon as no more than this many are still running.
STRAGGLERS = 72
# At the end, start this many times the probes that the acceptance rate so far calls for.
SPARE = 1.1


class Pairs(NamedTuple):
    """The partners of node i are `second[first[i]:first[i + 1]]`."""

    first: NDArray[np.uint32]
    second: NDArray[np.uint32]
    complete: bool


class Request(NamedTuple):
    probes: int
    tries_per_probe: int
    grace: int
    pairs: Pairs


class Counts(NamedTuple):
    """One network's part of a `kobench.Tally`, with its arcs in the circuit's order."""

    lethal: NDArray[np.int32]
    synthetic_lethal: NDArray[np.int32]
    both_viable: NDArray[np.int32]
    synthetic_viable: NDArray[np.int32]
    suppressed: NDArray[np.int32]
    lethal_arc: NDArray[np.int32]


def probe(
    networks: kobench.NetworkBatch,
    probing: kobench.Probing,
    keep: Keep = Keep.FIXED_POINT,
    *,
    uniform: bool = False,
) -> kobench.Tally:
    """Count knock-outs over probes. With `uniform`, fixed points are drawn and not reached."""
    return _run(networks, probing, keep, uniform)[0]


def draw_fixed_point(
    network: kobench.Network, seed: NDArray[np.uint64]
) -> NDArray[np.bool_] | None:
    """One uniform fixed point other than all-off, as a row, or None if there is none."""
    probing = kobench.Probing(seed, 1, np.zeros((0, 2), np.int32), wanted=(), once=True)
    tally, pool = _run(kobench.NetworkBatch.of([network]), probing, Keep.FIXED_POINT, uniform=True)
    first_lane = (pool.state[:-1, 0] & 1).astype(np.bool_)
    return first_lane[np.newaxis] if tally.accepted[0] else None


def _run(
    networks: kobench.NetworkBatch, probing: kobench.Probing, keep: Keep, uniform: bool
) -> tuple[kobench.Tally, Pool]:
    graphs, rules = networks.graphs, networks.rules
    n, arcs = graphs.n, int(np.diff(graphs.offsets).max())
    tally = probing.blank_tally(graphs)
    program = make_program(graphs[0], rules.offsets, rules.code) if rules else None
    work_per_step = n + arcs + (len(program.gates) if program else 0)
    tries_per_probe, grace, steps = probing.limits(work_per_step)
    pairs = Pairs(*pair_rows(n, probing.pairs), complete=len(probing.pairs) == n * (n - 1) // 2)
    request = Request(probing.probes, tries_per_probe, grace, pairs)
    c, pool = (
        make_circuit(n, arcs, program.most_wires if program else 0),
        make_pool(n, steps, in_bulk=not probing.once),
    )

    # numba compiles only the branches whose argument is not None, so a plain run stays small.
    search = make_search(c) if uniform else None
    replay = None
    if rules or keep != Keep.FIXED_POINT or tally.suppressed.size:
        spare = make_pool(n, steps)._replace(overran=pool.overran)
        replay = Replay(int(keep), pool.start, pool.state, spare)

    # Rules read no signs, so none are drawn for them.
    signs = np.ones_like(networks.signs) if rules else networks.signs.copy()
    thresholds = np.zeros((len(graphs), n)) if networks.thresholds is None else networks.thresholds
    starts = np.zeros((len(graphs), 0), bool) if networks.starts is None else networks.starts
    batch = (
        graphs.offsets,
        graphs.sources,
        graphs.targets,
        signs,
        thresholds.copy(),
        starts.copy(),
    )
    verdicts, by_circuit = make_verdicts(n, arcs), np.zeros(arcs, np.int32)
    _probe_batch(
        batch,
        probing.seeds.copy(),
        request,
        tally,
        by_circuit,
        c,
        pool,
        verdicts,
        program,
        replay,
        search,
    )
    return tally, pool


@compiled
def _probe_batch(
    batch: tuple[Any, ...],
    seeds: NDArray[np.uint64],
    request: Request,
    tally: kobench.Tally,
    by_circuit: NDArray[np.int32],
    c: Circuit,
    pool: Pool,
    verdicts: Verdicts,
    program: Program | None,
    replay: Replay | None,
    search: Search | None,
) -> None:
    offsets, sources, targets, signs, thresholds, starts = batch
    for g in range(len(seeds)):
        first, end = offsets[g], offsets[g + 1]
        wire(c, sources[first:end], targets[first:end], signs[first:end], thresholds[g])
        pool.seed[0], pool.drawn[0] = seeds[g], 0
        lethal_arc = tally.lethal_arc[first:end]
        counts = Counts(
            tally.lethal[g],
            tally.synthetic_lethal[g],
            tally.both_viable[g],
            tally.synthetic_viable[g],
            tally.suppressed[g],
            by_circuit[: len(lethal_arc)],
        )
        tally.accepted[g] = _probe(
            c, pool, verdicts, program, replay, search, starts[g], request, counts
        )
        for arc in range(len(lethal_arc)):
            lethal_arc[arc], by_circuit[c.by_source[arc]] = by_circuit[c.by_source[arc]], 0
        if pool.overran[0]:
            tally.unsettled[g] = 1
            return


@pasted
def _probe(
    c: Circuit,
    pool: Pool,
    verdicts: Verdicts,
    program: Program | None,
    replay: Replay | None,
    search: Search | None,
    start: NDArray[np.bool_],
    request: Request,
    counts: Counts,
) -> int:
    """Judge exactly `request.probes` accepted probes, favouring neither quick nor slow ones.

    While more than a poolful is needed, every probe that starts is sure to count, so finished
    lanes are refilled at once. After that all lanes run to their end: the probes started earlier
    count first, and the rest are taken by lane number, which says nothing about them.
    """
    if search is not None:
        plan_search(c, search)
    accepted = tries = 0
    running = every(False)
    while accepted < request.probes and not pool.overran[0]:
        allowed = request.tries_per_probe * (accepted + request.grace) - tries
        if allowed <= 0:
            break
        needed, earlier = request.probes - accepted, running
        fresh = ~running & lowest(allowed)
        if needed < LANES:  # The fewer lanes, the sooner the slowest of them ends.
            fresh = first_of(fresh, int(SPARE * needed * (tries + 1) / (accepted + 1)) + 1)
        tries += count(fresh)
        launch(c, pool, fresh, start)
        if search is None:
            stragglers = STRAGGLERS if needed >= LANES and allowed > LANES else 0
            running |= fresh
            if stragglers:
                grow_older(c, pool, fresh)
            elif mostly_feeds_sinks(c):
                running = without_cycles(c, program, pool, running)
            found, running = settle(c, program, pool, running, stragglers, np.False_)
            found &= not_all_off(c, pool.state)
        else:
            found = draw_fixed_points(c, program, pool, search, fresh)
        if replay is not None and replay.keep == Keep.STABILITY:
            found = stable(c, program, replay, found)
        if count(found) > needed:
            found = (found & earlier) | first_of(found & fresh, needed - count(found & earlier))
        accepted += count(found)
        if some(found) and len(counts.lethal):
            _judge(c, pool, verdicts, program, replay, found, request.pairs, counts)
    return accepted


@pasted
def _judge(
    c: Circuit,
    pool: Pool,
    verdicts: Verdicts,
    program: Program | None,
    replay: Replay | None,
    lanes: Lanes,
    pairs: Pairs,
    counts: Counts,
) -> None:
    by_slack = program is None
    if replay is not None:
        by_slack &= replay.keep == Keep.FIXED_POINT
    if by_slack:
        judge_by_slack(c, pool.state, lanes, verdicts, pairs, counts)
    if replay is not None:
        if not by_slack:
            judge_singles(c, program, replay, lanes, verdicts, counts)
        find_lethal = not by_slack and len(counts.synthetic_lethal) > 0
        if find_lethal or len(counts.suppressed):
            judge_pairs(c, program, replay, lanes, verdicts, pairs, counts, find_lethal)
    for node in range(c.n):
        viable = load(verdicts.viable, node)
        counts.lethal[node] += count(lanes & ~viable)
        if len(counts.both_viable):
            for pair in range(pairs.first[node], pairs.first[node + 1]):
                counts.both_viable[pair] += count(
                    viable & load(verdicts.viable, pairs.second[pair])
                )
