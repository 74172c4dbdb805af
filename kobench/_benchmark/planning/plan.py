"""Checking a scenario in full, and cutting it into jobs, before any work starts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kobench._base.errors import InputError, counted, within
from kobench._base.log import log
from kobench._base.tasks import EXPERIMENTAL, REALISED, STRUCTURAL, TRUTHS, counts_for, kinds_of
from kobench._benchmark.planning.attributes import check_for_labels
from kobench._benchmark.planning.experiments import Experiment, load_experiment
from kobench._benchmark.planning.input_files import InputFiles
from kobench._data.attributes import Attributes
from kobench._data.facts import ON
from kobench._data.lone_genes import with_lone_genes
from kobench._data.network import Network, NetworkBatch
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._formats import pinned
from kobench._formats.attribute_loading import coverage, load_attributes
from kobench._formats.labels import alias_tables
from kobench._formats.suite import Scenario, Series
from kobench._plugins.guard import blame, stdout_to_stderr
from kobench._plugins.params import check_params
from kobench._plugins.parts import Collection
from kobench._plugins.reading import tell_of
from kobench._plugins.registry import Registered, Registry
from kobench._simulate import blocks, chunks, revealing
from kobench._simulate.blocks import Block
from kobench._simulate.chunks import HELD_OUT, Chunk, Order
from kobench._simulate.draw import Recipe, batch_size
from kobench._simulate.probes import check_size
from kobench._tables.advice import as_suite_line, spelled
from kobench._tables.genes.aliases import with_aliases
from kobench._tables.names import Matcher

TRAINING_GRAPHS = 1000

# Without a kernel, one graph can take seconds, and a job must stay well within the time-out.
_PLAIN_PROBES_PER_JOB = 4000
_PROBES_PER_JOB = 32_000_000


@dataclass
class Drawing:
    """How to draw the networks of a scenario, or of one point of a sweep."""

    registry: Registry
    generator: Registered
    functionality: Registered
    recipe: Recipe

    @classmethod
    def of(
        cls, registry: Registry, spec: Scenario | Series, params: dict[str, Any], folder: Path
    ) -> "Drawing":
        generator = registry.find("generator", spec.generator)
        functionality = registry.find("functionality", spec.functionality)
        if isinstance(generator.part, Collection):
            raise InputError(f"{generator.label} draws no networks, so it cannot be swept")
        with within(f"params of {generator.label}"):
            checked = check_params(generator.part.draw, params, folder)
        return cls(registry, generator, functionality, Recipe(checked, spec.connected, spec.seed))

    def job(self, function: Any, *args: Any, recipe: Recipe | None = None) -> Job[Any]:
        parts = self.registry.reference(self.generator), self.registry.reference(self.functionality)
        return Job(function, parts, (recipe or self.recipe, *args))


@dataclass
class Plan:
    """A scenario that is ready to run. It has either a `drawing` or `networks`.

    Attributes:
        match: Finds the genes of a single network by name or alias.
        attributes: Those that predictors may see, by the nodes of that network.
        sources: The scenarios that predictors train on, if they are not cross-validated.
        notes: What the leaderboard should record of how its files were read.
    """

    scenario: Scenario
    generator: Registered
    functionality: Registered
    drawing: Drawing | None = None
    networks: list[Network] = field(default_factory=list)
    experiment: Experiment | None = None
    match: Matcher | None = None
    attributes: Attributes | None = None
    sources: list["Plan"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sizes: list[tuple[int, int, int]] = field(default_factory=list)  # (graphs, nodes, arcs)
    files: InputFiles = field(default_factory=InputFiles)

    @property
    def reveals(self) -> tuple[str, ...]:
        return tuple(self.scenario.reveals or ())

    @property
    def training_graphs(self) -> int:
        return self.scenario.training_graphs or min(self.scenario.graphs, TRAINING_GRAPHS)

    @property
    def truths(self) -> Sequence[str]:
        return self.scenario.truths or TRUTHS

    @property
    def probe_sets(self) -> tuple[str, ...]:
        """The sets of probes to run. Structural truth needs a second set for its ceiling."""
        needs = {STRUCTURAL: (STRUCTURAL, HELD_OUT), REALISED: (REALISED,), EXPERIMENTAL: ()}
        return tuple(name for truth in self.truths for name in needs[truth])

    @property
    def wanted(self) -> tuple[str, ...]:
        """The counts. In a collection, trainable predictors learn from the scored networks' own."""
        tasks = self.scenario.tasks
        return counts_for(tasks + kinds_of(tasks) if len(self.networks) > 1 else tasks)

    @property
    def has_one_network(self) -> bool:
        return sum(graphs for graphs, _, _ in self.sizes) == 1

    def simulations(self, registry: Registry) -> list[Job[Chunk]]:
        """Each job gives a chunk of the networks or, if there is only one, a part of its counts."""
        if self.drawing:
            recipe, graphs = self.drawing.recipe, self.scenario.graphs
            orders = self._orders(self.probe_sets)
            return [job for order in orders for job in self._drawn(recipe, graphs, order)]
        bare = tuple(name for name in self.probe_sets if name != REALISED)
        return [
            Job(
                revealing.simulate_given,
                (registry.reference(self.functionality),),
                (NetworkBatch.of([each]), self.scenario.seed, order, self.reveals),
            )
            for each in self.networks
            for order in self._orders(self.probe_sets if each.has_dynamics else bare)
        ]

    def training(self) -> list[Job[Chunk]]:
        """Graphs of the same kind from a stream of their own, with each kind's main task."""
        assert self.drawing
        scored = self.drawing.recipe
        recipe = Recipe(scored.params, scored.connected, scored.seed, stream="training")
        wanted, block = counts_for(kinds_of(self.scenario.tasks)), Block(0, self.scenario.probes)
        return self._drawn(recipe, self.training_graphs, Order(wanted, block, (STRUCTURAL,)))

    def _orders(self, sets: tuple[str, ...]) -> list[Order]:
        wanted, whole = self.wanted, Block(0, self.scenario.probes)
        if not (self.has_one_network and sets) or ON in self.reveals:
            return [Order(wanted, whole, sets)]
        _, n, arcs = self.sizes[0]
        pairs = math.comb(n, 2) if "pair" in kinds_of(self.scenario.tasks) else 0
        parts = blocks.cut(
            whole.probes, n, arcs, pairs, has_kernel=bool(self.functionality.part.kernel)
        )
        return [
            Order(wanted, block, (name,))
            for name in sets
            # A drawn network's realised truth is that of its one function.
            for block in ([whole] if self.drawing and name == REALISED else parts)
        ]

    def _drawn(self, recipe: Recipe, graphs: int, order: Order) -> list[Job[Chunk]]:
        assert self.drawing
        budget = _PROBES_PER_JOB if self.functionality.part.kernel else _PLAIN_PROBES_PER_JOB
        size = max(1, min(batch_size(self.sizes[0][1]), budget // order.block.probes))
        return [
            self.drawing.job(
                chunks.simulate_drawn, range(first, min(first + size, graphs)), order, recipe=recipe
            )
            for first in range(0, graphs, size)
        ]


@dataclass(frozen=True)
class Bench:
    """What all scenarios of a run share."""

    registry: Registry
    executor: Executor
    predictors: Sequence[Registered]
    chosen: bool  # Whether the predictors were asked for by name.
    at_once: int  # How many predictors' scores are in memory together.


def make_plan(registry: Registry, scenario: Scenario, files: InputFiles, *, cache: bool) -> Plan:
    """Resolve every name and read every file. A drawn scenario's `sizes` are still to measure."""
    generator = registry.find("generator", scenario.generator)
    functionality = registry.find("functionality", scenario.functionality)
    plan, folder = Plan(scenario, generator, functionality, files=files), files.folder
    if EXPERIMENTAL in (scenario.truths or ()) and not scenario.labels:
        raise InputError("truths: experimental truth needs labels")
    if ON in plan.reveals and scenario.truths != [REALISED]:
        raise InputError(
            'reveals: "on" gives the genes that are on in a network\'s own attractors, so it needs '
            'truths = ["realised"]'
        )
    if not isinstance(generator.part, Collection):
        if plan.reveals:
            raise InputError("reveals needs networks from files, and this generator draws them")
        if scenario.labels:
            raise InputError("labels name genes, so they need a network from a file")
        if scenario.attributes:
            raise InputError("attributes name genes, so they need a network from a file")
        plan.drawing = Drawing.of(registry, scenario, scenario.params, folder)
        return plan
    with within(f"params of {generator.label}"):
        params = check_params(generator.part.load, pinned.resolve(scenario.params), folder)
    advice = spelled(as_suite_line("params", scenario.params))
    with stdout_to_stderr(), blame(f"generator {generator.label!r}"), advice:
        plan.networks = list(generator.part.load(plan.files.reader(registry), **params))
        copies = scenario.probes if ON in plan.reveals else 1
        plan.sizes = [(copies, each.graph.n, len(each.signs)) for each in plan.networks]
    if not plan.networks:
        raise InputError(f"{generator.label} found no network")
    for network in plan.networks:
        with within(network.name):
            check_size(plan.functionality.part, network.graph.n if plan.probe_sets else 0)
    tell_of(plan.networks)
    if scenario.labels or scenario.attributes:
        _add_gene_tables(plan, cache)
    elif scenario.aliases:
        raise InputError("aliases match the names in labels and attributes, and there are none")
    return plan


def _add_gene_tables(plan: Plan, cache: bool) -> None:
    """Read the labels and the attributes of a scenario's network."""
    scenario, locate = plan.scenario, plan.files.locate
    if len(plan.networks) > 1:
        what = "labels" if scenario.labels else "attributes"
        raise InputError(f"{what} belong to one network, but there are {len(plan.networks)}")
    keep, graph = scenario.missing_genes == "keep", plan.networks[0].graph
    if keep and scenario.labels and scenario.truths != [EXPERIMENTAL]:
        raise InputError(
            'missing_genes = "keep" adds genes that cannot be simulated, so it needs '
            'truths = ["experimental"]'
        )
    plan.match = with_aliases(graph.names, alias_tables(scenario.aliases, locate))
    for note in _unused_labels(scenario, plan.truths):
        log.warning(f"{scenario.name}: {note}")
    if scenario.labels and EXPERIMENTAL in plan.truths:
        experiment = load_experiment(scenario.labels, locate, graph, plan.match, keep_missing=keep)
        plan.experiment, plan.notes = experiment, list(experiment.notes)
        if keep and experiment.missing:
            _add_genes(plan, sorted(experiment.missing))
    if scenario.attributes:
        kinds = kinds_of(scenario.tasks)
        check_for_labels(scenario, kinds, plan.files)
        with_pairs = set(kinds) == {"pair"}
        loaded = load_attributes(
            scenario.attributes, plan.match, locate, with_pairs=with_pairs, cache=cache
        )
        plan.attributes, pairs = loaded.shown_for(kinds), None
        if plan.experiment and "pair" in kinds:
            pairs = plan.experiment.pairs(plan.networks[0].graph)
        plan.notes += loaded.notes
        _tell(plan, coverage(plan.attributes, pairs))


def _unused_labels(scenario: Scenario, truths: Sequence[str]) -> Iterator[str]:
    if (labels := scenario.labels) is None:
        return
    if EXPERIMENTAL not in truths:
        yield f'no board uses its labels; add "{EXPERIMENTAL}" to truths'
        return
    if labels.lethal and not {"node", "pair-viable"} & {*scenario.tasks}:
        yield 'no board uses labels.lethal; add "node" to tasks'
    if labels.synthetic_lethal and not {"pair", "pair-linked", "pair-viable"} & {*scenario.tasks}:
        yield 'no board uses labels.synthetic_lethal; add "pair" to tasks'


def _add_genes(plan: Plan, names: list[str]) -> None:
    network = with_lone_genes(plan.networks[0], names)
    plan.networks, plan.sizes = [network], [(1, network.graph.n, len(network.signs))]
    tables = alias_tables(plan.scenario.aliases, plan.files.locate)
    plan.match = with_aliases(network.graph.names, tables, tell=False)
    assert plan.experiment is not None
    added = f"added to the network without arcs: {counted(len(names), 'labelled gene')}"
    _tell(plan, f"{added}; with them, {plan.experiment.summary}")


def _tell(plan: Plan, note: str) -> None:
    plan.notes.append(note)
    log.info(note)
