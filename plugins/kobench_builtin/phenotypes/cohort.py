"""512 copies of one network, each with some nodes of its own held on or off."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.compiling import compiled, inlined, kernel, signed
from kobench_builtin.draws import fair_sign, random_bits
from kobench_builtin.functionality.kernel.circuit import (
    Circuit,
    Numbers,
    make_circuit,
    respond,
    set_biases,
    wire,
)
from kobench_builtin.functionality.kernel.program import Program, make_program
from kobench_builtin.phenotypes.counters import ByLane, make_counters
from kobench_builtin.vectors import LANES, LaneRows, Lanes, every, lane_rows, load, store

Held = NDArray[np.int8]  # Mutants × nodes: the value that a node is held at, or -1.


class Cohort(NamedTuple):
    """States are laid out as for a `Circuit`."""

    nodes: Numbers  # Those that are simulated. No other is ever updated.
    phenotype: Numbers
    free: LaneRows
    held_on: LaneRows
    start: LaneRows
    state: LaneRows
    following: LaneRows
    mark: LaneRows
    counters: LaneRows  # One for each phenotype node, and a last one for the steps.
    counts: ByLane  # Two rows to unpack counters into.


class Model(NamedTuple):
    """A network, compiled.

    Attributes:
        depth: How many arcs from the phenotype its furthest node lies.
        rule_graph: An arc from each node to each rule that reads it. The nodes' own rules come
            first, and those of any clocks after them.
    """

    circuit: Circuit
    program: Program | None
    cohort: Cohort
    start: NDArray[np.bool_]  # Empty if it is drawn.
    depth: int
    rule_graph: kobench.Graph

    @property
    def work_per_step(self) -> int:
        gates = len(self.program.gates) if self.program else 0
        return self.circuit.n + len(self.circuit.source) + gates


def compile_model(
    network: kobench.Network,
    phenotype: NDArray[np.int32],
    all_nodes: bool = False,
    further_rules: Sequence[Sequence[int]] = (),
) -> Model:
    """Only the nodes that reach the phenotype are simulated, unless `all_nodes` are asked for."""
    graph, rules, n = network.graph, network.rules, network.graph.n
    rule_graph, program = _program(network, further_rules)
    # A ternary evaluation takes two rows for each wire.
    c = make_circuit(n, len(graph.sources), 2 * program.most_wires if program else 0)
    signs = np.ones_like(network.signs) if rules else network.signs.copy()
    thresholds = np.zeros(n) if network.thresholds is None else network.thresholds.copy()
    _wire(c, graph.sources, graph.targets, signs, thresholds)
    distances = graph.steps_to(np.union1d(phenotype, graph.sinks) if all_nodes else phenotype)
    free, held_on, start, following, mark = (lane_rows(n + 1) for _ in range(5))
    state = lane_rows(2 * (n + 1 + (program.most_wires if program else 0)))  # See `Gates`.
    free[:] = ~free
    cohort = Cohort(
        np.flatnonzero((distances >= 0) | all_nodes).astype(np.uint32),
        phenotype.astype(np.uint32),
        *(free, held_on, start, state, following, mark),
        make_counters(len(phenotype) + 1),
        np.zeros((2, LANES), np.int64),
    )
    given = np.zeros(0, np.bool_) if network.start is None else network.start.copy()
    return Model(c, program, cohort, given, int(distances.max()), rule_graph)


def _program(
    network: kobench.Network, further_rules: Sequence[Sequence[int]]
) -> tuple[kobench.Graph, Program | None]:
    graph, rules = network.graph, network.rules
    if rules is None:
        return graph, None
    offsets, code = rules.offsets, rules.code
    if further_rules:
        numbered = enumerate(further_rules, graph.n)
        reads = [(token, rule) for rule, tokens in numbered for token in tokens if token >= 0]
        arcs = [*zip(graph.sources.tolist(), graph.targets.tolist(), strict=True), *reads]
        graph = kobench.Graph(graph.n + len(further_rules), arcs)
        offsets = np.append(offsets, len(code) + np.cumsum([len(each) for each in further_rules]))
        code = np.concatenate([code, *further_rules])
    return graph, make_program(graph, offsets, code)


@compiled
def _wire(c: Circuit, sources: Any, targets: Any, signs: Any, thresholds: Any) -> None:
    wire(c, sources, targets, signs, thresholds)


def in_lanes(cohort: Cohort, held: Held, mutants: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    """Fill the cohort with one group of `mutants` after another, and yield each group."""
    for first in range(0, len(mutants), LANES):
        group = mutants[first : first + LANES]
        by_node = held[np.resize(group, LANES)].T
        for rows, flags in ((cohort.free, by_node < 0), (cohort.held_on, by_node > 0)):
            rows[:-1] = np.ascontiguousarray(np.packbits(flags, 1, "little")).view("<u8")
        yield group


@kernel
def begin_run(c: Circuit, k: Cohort, start: Any, seed: np.uint64) -> None:
    """Give all lanes the same start and the same signs, drawing those that are not known."""
    for arc in range(len(c.source)):
        sign = c.sign[arc] or fair_sign(random_bits(seed, -2 - c.n - arc))
        store(c.inhibits, arc, every(sign < 0))
    set_biases(c)
    for node in range(c.n):
        store(k.start, node, every(start[node]))


@inlined
def restart(k: Cohort) -> None:
    for node in k.nodes:
        store(k.state, node, hold(k, node, load(k.start, node)))


@inlined
def hold(k: Cohort, node: Any, value: Lanes) -> Lanes:
    return value & load(k.free, node) | load(k.held_on, node)


@inlined
def next_value(c: Circuit, program: Program | None, k: Cohort, node: Any, state: LaneRows) -> Lanes:
    return hold(k, node, respond(c, program, signed(node), state))
