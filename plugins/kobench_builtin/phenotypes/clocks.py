"""Continuous time: each clock rings at random at its rate, and then updates its node.

The times at which a clock rings depend on the run's seed alone. So all mutants share them, and no
mutant depends on the others. Only a clock that would change some lane waits in the queue. A fast
clock therefore costs nothing while it is idle, and an empty queue means that every lane is at rest.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import inlined, kernel, signed
from kobench_builtin.draws import random_bits, uniform
from kobench_builtin.functionality.kernel.circuit import Circuit, Numbers
from kobench_builtin.neighbours import Floats
from kobench_builtin.phenotypes.cohort import Cohort, Model, hold
from kobench_builtin.phenotypes.gates import Gates, put, rule_value
from kobench_builtin.vectors import LaneRows, Lanes, load, some, store

# A rate this many times above the next slower one counts as instant, and any more makes no
# difference. MaBoSS's tools hold a mutant's node with a rate of 1e308. The first of these is taken
# that leaves the fastest clock at most _FINE_TIME rings, which a float tells apart with ease.
_INSTANTS, _FINE_TIME = (1e8, 1e6, 1e4), 1e13
_SLOWEST_SWEEPS = 8  # The slowest clock rings once in so many sweeps, or more often.
_NO_RING = math.exp(-1)  # The chance of a cell of time without a ring.

QUEUED, RINGS, MOST_RINGS = range(3)


class Clocks(NamedTuple):
    """A change of node i bears on the clocks `readers[first_reader[i]:first_reader[i + 1]]`."""

    node: Numbers
    rule: Numbers
    rate: Floats
    first_reader: Numbers
    readers: Numbers
    is_queued: NDArray[np.bool_]  # By clock.
    queue: Numbers  # A binary heap of clocks.
    due: Floats  # By place in the heap: when that clock rings.
    counts: NDArray[np.int64]  # QUEUED, the RINGS of this run, and the MOST_RINGS that it may have.
    now: Floats  # One value: the time of the last ring.


def make_clocks(model: Model, conditions: kobench.Conditions, duration: int) -> Clocks:
    """A run lasts `duration` units. The unit is `conditions.time`, or in the long run a sweep."""
    n, graph = model.circuit.n, model.rule_graph
    if conditions.clocks:
        nodes, rates = (np.array([clock[i] for clock in conditions.clocks]) for i in (0, 1))
        rules = n + np.arange(len(nodes))
    else:
        nodes = rules = np.arange(n)
        rates = np.ones(n)
    used = np.isin(nodes, model.cohort.nodes)
    nodes, rules, rates = nodes[used], rules[used], rates[used]
    clock_of = np.full(graph.n, -1)
    clock_of[rules] = np.arange(len(rules))
    reads = np.column_stack([graph.sources, clock_of[graph.targets]])
    sets = np.column_stack([nodes, clock_of[rules]])
    links = np.unique(np.vstack([reads[reads[:, 1] >= 0], sets]), axis=0)
    return Clocks(
        nodes.astype(np.uint32),
        rules.astype(np.uint32),
        _fitted(rates, conditions.time, duration) if len(rates) else np.zeros(0),
        np.searchsorted(links[:, 0], np.arange(n + 1)).astype(np.uint32),
        links[:, 1].astype(np.uint32),
        np.zeros(len(nodes), np.bool_),
        np.zeros(len(nodes), np.uint32),
        np.zeros(len(nodes)),
        np.zeros(3, np.int64),
        np.zeros(1),
    )


def _fitted(rates: Floats, time: float, duration: int) -> Floats:
    choices = [_rescaled(rates, time, instant) for instant in _INSTANTS]
    return next((each for each in choices if each.max() * duration <= _FINE_TIME), choices[-1])


def _rescaled(rates: Floats, time: float, instant: float) -> Floats:
    """The rates in the new unit of time, with every gap wider than `instant` narrowed to that."""
    logs, clocks = np.unique(np.log(rates), return_inverse=True)
    if math.isfinite(time):
        logs += math.log(time) if time else -math.inf
    else:
        logs -= logs[0]
    gaps = np.diff(np.maximum(logs, 0), prepend=0)
    logs = (logs - np.cumsum(np.maximum(gaps - math.log(instant), 0)))[clocks]
    if not math.isfinite(time):
        logs -= min(float(np.median(logs)), math.log(_SLOWEST_SWEEPS))
    return np.asarray(np.exp(np.clip(logs, -100, 100)))


@kernel
def wind_up(c: Circuit, gates: Gates | None, k: Cohort, q: Clocks, seed: np.uint64) -> None:
    """Begin a run from the cohort's state."""
    q.counts[QUEUED] = q.counts[RINGS] = 0
    q.now[0] = 0.0
    for clock in range(len(q.node)):
        q.is_queued[clock] = False
        _wake(c, gates, k, q, seed, np.uint32(clock))


@kernel
def advance(
    c: Circuit,
    gates: Gates | None,
    k: Cohort,
    q: Clocks,
    changed: LaneRows,
    seed: np.uint64,
    until: float,
) -> bool:
    """Let the clocks ring up to a time, or until there were too many. Returns whether any rang."""
    before = q.counts[RINGS]
    while q.counts[QUEUED] and q.due[0] <= until and q.counts[RINGS] < q.counts[MOST_RINGS]:
        q.counts[RINGS] += 1
        q.now[0] = q.due[0]
        clock = _pop(q)
        node, flipped = q.node[clock], _flips(c, gates, k, q, clock)
        if some(flipped):
            put(k.state, node, load(k.state, node) ^ flipped)
            store(changed, node, load(changed, node) | flipped)
            for reader in q.readers[q.first_reader[node] : q.first_reader[1:][node]]:
                _wake(c, gates, k, q, seed, reader)
    return bool(q.counts[RINGS] > before)


@inlined
def _flips(c: Circuit, gates: Gates | None, k: Cohort, q: Clocks, clock: Any) -> Lanes:
    """The lanes that would change if the clock rang now."""
    node = q.node[clock]
    return hold(k, node, rule_value(c, gates, q.rule[clock], k.state)) ^ load(k.state, node)


@inlined
def _wake(
    c: Circuit, gates: Gates | None, k: Cohort, q: Clocks, seed: np.uint64, clock: Any
) -> None:
    if not q.is_queued[clock] and some(_flips(c, gates, k, q, clock)):
        _push(q, clock, _next_ring(random_bits(seed, signed(clock)), q.rate[clock], q.now[0]))


@inlined
def _next_ring(seed: np.uint64, rate: float, now: float) -> float:
    """The first point after `now` of the Poisson process that `seed` stands for.

    Time is cut into cells with one ring each on average. Every cell has random numbers of its own,
    for how many rings it holds and where, so the rings before `now` need never be drawn.
    """
    cell, earliest = signed(now * rate), math.inf
    while earliest == math.inf:
        bits, rings, chance = random_bits(seed, cell), 0, _NO_RING
        left = uniform(bits) - chance
        while left >= 0 and rings < 20:
            rings += 1
            time = (cell + uniform(random_bits(bits, rings))) / rate
            earliest = min(earliest, time if time > now else math.inf)
            chance /= rings
            left -= chance
        cell += 1
    return earliest


@inlined
def _push(q: Clocks, clock: Any, time: float) -> None:
    place = q.counts[QUEUED]
    q.counts[QUEUED] += 1
    q.is_queued[clock] = True
    while place:
        parent = (place - 1) >> 1
        if q.due[parent] <= time:
            break
        q.due[place], q.queue[place] = q.due[parent], q.queue[parent]
        place = parent
    q.due[place], q.queue[place] = time, clock


@inlined
def _pop(q: Clocks) -> Any:
    first, size = q.queue[0], q.counts[QUEUED] - 1
    q.counts[QUEUED] = size
    q.is_queued[first] = False
    time, clock, place = q.due[size], q.queue[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += q.due[child + 1] < q.due[child]
        if q.due[child] >= time:
            break
        q.due[place], q.queue[place] = q.due[child], q.queue[child]
        place = child
    q.due[place], q.queue[place] = time, clock
    return first
