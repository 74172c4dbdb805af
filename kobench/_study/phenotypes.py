"""`kobench screen --phenotype`: which sets of genes, held off or on, change these outputs."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import InputError, counted, listing, unknown
from kobench._base.log import Progress, log
from kobench._data.graph import graph_of
from kobench._data.network import Network
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins.reference import PartRef
from kobench._results.phenotype_screens import Mutant, PhenotypeScreen
from kobench._simulate import mutants as simulation
from kobench._simulate.mutants import Assay, ReadOuts
from kobench._simulate.mutants import Mutant as Nodes
from kobench._study.names import Names, held_values, node_named, nodes_named

MAX_MUTANTS = 2_000_000
MAX_WORK = 10**13  # Mutants × runs × (nodes + arcs): some hours of one core, asynchronously.

_PERTURBATIONS = {"off": 0, "on": 1}
_ROUNDING = 1e-9  # So that 0.45 against 0.2 is an effect of 0.25.
_BATCH, _WORK_PER_JOB, _CELLS_PER_JOB = 512, 10**8, 2**26


@dataclass(frozen=True)
class Design:
    """A screen's request, checked against its network."""

    assay: Assay
    exact: bool
    order: int
    effect: float
    partner_of: int | None
    everything: bool

    @property
    def genes(self) -> list[int]:
        """Those that may be perturbed."""
        spared = {*self.assay.phenotype.tolist(), *self.assay.fixed}
        return [node for node in range(self.assay.network.graph.n) if node not in spared]

    @property
    def upstream(self) -> list[int]:
        """Those of them that have a way to the phenotype. The others need no simulating."""
        graph = self.assay.network.graph
        arcs = np.column_stack([graph.sources, graph.targets])
        cut = graph_of(graph.n, arcs[~np.isin(graph.targets, list(self.assay.fixed))])
        reaches = cut.steps_to(self.assay.phenotype) >= 0
        return [node for node in self.genes if reaches[node]]

    def sets(self, genes: Sequence[int], size: int) -> Iterator[Nodes]:
        """With a gene whose partners are sought: its sets, and the parts of those without it."""
        others = [node for node in genes if node != self.partner_of]
        if self.partner_of is None or size < self.order:
            yield from itertools.combinations(others, size)
        if self.partner_of is not None and len(others) < len(genes):
            for partners in itertools.combinations(others, size - 1):
                yield tuple(sorted((*partners, self.partner_of)))

    def count(self, genes: int) -> int:
        """How many `sets` so many genes have, at most."""
        if self.partner_of is None:
            return sum(math.comb(genes, size) for size in range(1, self.order + 1))
        return 2 * sum(math.comb(max(genes - 1, 0), size) for size in range(self.order)) - 1

    @property
    def work_per_mutant(self) -> int:
        return self.assay.runs * (self.assay.network.graph.n + len(self.assay.network.signs))


def make_assay(
    network: Network,
    phenotype: Names,
    fix: str | Mapping[str, int] | None,
    perturb: str,
    runs: int,
    seed: int,
) -> Assay:
    graph = network.graph
    if perturb not in _PERTURBATIONS:
        raise InputError("--perturb: " + unknown("perturbation", perturb, _PERTURBATIONS))
    outputs, fixed = nodes_named(graph, phenotype, "--phenotype"), held_values(graph, fix or {})
    if both := [graph.names[node] for node in outputs if node in fixed]:
        raise InputError(f"--fix holds {listing(both)}, which is the phenotype to be read out")
    value, [own_seed] = _PERTURBATIONS[perturb], seeding.named("phenotype", seed)
    return Assay(network, np.array(outputs, np.int32), fixed, value, runs, own_seed)


def check_start(assay: Assay) -> None:
    """For a start that the user gave; a file's own may well be overridden."""
    start, names = assay.network.start, assay.network.graph.names
    assert start is not None
    if both := [names[node] for node, value in assay.fixed.items() if start[node] and not value]:
        raise InputError(f"{listing(both)} cannot be both on in --start and held at 0 by --fix")


def sought_gene(assay: Assay, name: str | None) -> int | None:
    node = node_named(assay.network.graph, name, "--with")
    if node in assay.fixed or node in assay.phenotype.tolist():
        role = "held by --fix" if node in assay.fixed else "a phenotype node"
        raise InputError(f"--with: {name} is {role}, and so is never perturbed")
    return node


def check_size(design: Design) -> None:
    simulated = design.count(len(design.upstream))
    listed = design.count(len(design.genes)) if design.everything else simulated
    if listed > MAX_MUTANTS:
        size = f"{listed:,}" if listed < 10**15 else f"over 10^{len(str(listed)) - 1}"
        raise InputError(
            f"order {design.order} has {size} mutants, and the limit is {MAX_MUTANTS:,}; "
            "lower --order, or name a gene with --with"
        )
    if simulated * design.work_per_mutant > MAX_WORK:
        runs, most = design.assay.runs, MAX_WORK // design.work_per_mutant
        raise InputError(
            f"order {design.order} has {simulated:,} mutants, and with {counted(runs, 'run')} each "
            f"the limit on this network is {most:,}; lower --order or --probes, or use --with"
        )


class Screening:
    """Simulates order by order, so that no time goes to a set that contains a hit."""

    def __init__(
        self, design: Design, update: PartRef, executor: Executor, progress: Progress
    ) -> None:
        self._design, self._update, self._executor = design, update, executor
        self._progress, self._upstream = progress, design.upstream
        self._rows: dict[Nodes, int] = {}
        self._parts: list[ReadOuts] = []
        self._hits: list[Nodes] = []
        self._done, self._expected = 0, design.count(len(self._upstream)) + 1

    def run(self) -> PhenotypeScreen:
        design = self._design
        spent: set[Nodes] = set()  # The hits of the order before, and its sets that contain one.
        for size in range(1, design.order + 1):
            sets = list(design.sets(self._upstream, size))
            spent = {s for s in sets if not spent.isdisjoint(itertools.combinations(s, size - 1))}
            needed = [each for each in sets if design.everything or each not in spent]
            self._done += len(sets) - len(needed)
            moved = self._moving([()] * (size == 1) + needed, f"order {size}")
            self._hits += [each for each in moved if each not in spent]
            spent.update(moved)
        return self._result()

    def _moving(self, mutants: list[Nodes], doing: str) -> list[Nodes]:
        """Simulate them, and return those that differ from the wild type by the effect."""
        if not mutants:
            return []
        design, assay = self._design, self._design.assay
        most = min(_WORK_PER_JOB // design.work_per_mutant, _CELLS_PER_JOB // assay.network.graph.n)
        size = _BATCH * max(1, min(most, len(mutants) // self._executor.slots) // _BATCH)
        groups = [mutants[first : first + size] for first in range(0, len(mutants), size)]

        def advance() -> None:
            self._done += len(mutants) // len(groups)
            self._progress(self._done / self._expected, doing)

        jobs = (Job(simulation.read_out, (self._update,), (assay, group)) for group in groups)
        self._parts.append(ReadOuts.joined([d.value for d in self._executor.map(jobs, advance)]))
        self._rows.update(zip(mutants, itertools.count(len(self._rows))))
        shifts = np.abs(self._parts[-1].means - self._parts[0].means[0]).max(axis=1)
        return list(itertools.compress(mutants, shifts >= design.effect * (1 - _ROUNDING)))

    def _result(self) -> PhenotypeScreen:
        design, assay, found = self._design, self._design.assay, ReadOuts.joined(self._parts)
        names, upstream = assay.network.graph.names, set(self._upstream)
        outputs = [names[node] for node in assay.phenotype]

        def by_name(values: np.ndarray) -> dict[str, float]:
            return dict(zip(outputs, values.tolist(), strict=True))

        def mutant(nodes: Nodes) -> Mutant:
            row = self._rows[tuple(node for node in nodes if node in upstream)]
            error = None if design.exact else by_name(found.errors[row])
            genes = tuple(sorted(names[node] for node in nodes))
            return Mutant(genes, by_name(found.means[row]), error, bool(found.settled[row]))

        def listed(sets: Iterator[Nodes] | list[Nodes]) -> list[Mutant]:
            own = (mutant(each) for each in sets if design.partner_of in (None, *each))
            return sorted(own, key=lambda each: (len(each.genes), each.genes))

        sizes = range(1, design.order + 1)
        everything = (each for size in sizes for each in design.sets(design.genes, size))
        wild = mutant(())
        unsettled = [mutant(each).genes for each in itertools.compress(self._rows, ~found.settled)]
        if unsettled:
            which = listing((" + ".join(each) or "the wild type" for each in unsettled), 3)
            log.warning(f"the read-outs of {which} have not settled, and may be wrong")
        return PhenotypeScreen(
            update=self._update.name,
            perturb="on" if assay.value else "off",
            order=design.order,
            effect=design.effect,
            probes=assay.runs,
            fixed={names[node]: value for node, value in assay.fixed.items()},
            with_gene=None if design.partner_of is None else names[design.partner_of],
            wild_type=wild.phenotype,
            wild_type_error=wild.error,
            hits=listed(self._hits),
            mutants=listed(everything) if design.everything else None,
            unsettled=unsettled,
        )
