"""The way from a suite's name to its simulated scenarios, for `run`, `compare` and `export`."""

import contextlib
import dataclasses
import itertools
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future

from kobench._base.errors import InputError, a_kind_of, within
from kobench._base.log import Progress
from kobench._base.resources import Resources
from kobench._base.store import digest
from kobench._base.threads import ThreadPool
from kobench._benchmark.planning.input_files import InputFiles
from kobench._benchmark.planning.lookup import find_suite, pinned_files
from kobench._benchmark.planning.memory import check_memory
from kobench._benchmark.planning.plan import Bench, Plan, make_plan
from kobench._benchmark.planning.sources import connect, sources_of
from kobench._benchmark.running.rehearsal import rehearse_probing, rehearse_scoring
from kobench._benchmark.running.session import Session, identity
from kobench._benchmark.truths.simulate import Simulation
from kobench._data.network import Network
from kobench._execute.executor import Executor
from kobench._formats import pinned
from kobench._formats import suite as suites
from kobench._formats.suite import Scenario
from kobench._plugins.registry import Registered, Registry
from kobench._simulate.chunks import measure
from kobench._simulate.probes import check_size


class Launch:
    """A suite, with the flags that narrow and resize it.

    Attributes:
        whole: All of its scenarios, resized.
        chosen: Those that are to run.
        as_written: Whether the flags leave those as the suite has them.
    """

    def __init__(
        self,
        registry: Registry,
        suite: str | os.PathLike[str],
        scenarios: Sequence[str],
        progress: Progress,
        **overrides: int | None,
    ) -> None:
        if not isinstance(suite, str | os.PathLike):
            raise InputError(f"a suite is a name or a path, not {a_kind_of(suite)}")
        self.registry, self.session = registry, Session(registry.faults, progress)
        self._given, self._progress = os.fspath(suite), progress
        self._plans: dict[str, Plan] = {}
        self._networks: dict[str, Network] = {}
        self.suite = find_suite(registry, suite)
        everything = suites.load_suite(self.suite.path)
        self.whole = [suites.override(each, **overrides) for each in everything]
        self.chosen = suites.select(self.whole, scenarios, "scenario")
        self.as_written = suites.same(self.chosen, suites.select(everything, scenarios, "scenario"))

    def plan(self, resources: Resources) -> list[Plan]:
        """Fetch and read all that the scenarios need."""
        sources = {}
        for scenario in self.chosen:
            with self._checking(scenario.name):
                sources[scenario.name] = sources_of(scenario, self.whole)
        with within(self._given):
            needed = itertools.chain(self.chosen, *sources.values())
            pinned.fetch(pinned_files(needed), self._progress)
        plans = []
        for scenario in self.chosen:
            with self._checking(scenario.name):
                plan = self._plan(scenario, resources)
                if own := sources[scenario.name]:
                    with within("train_on"):
                        planned = [self._plan(each, resources) for each in own]
                    connect(plan, planned)
                plans.append(plan)
        return plans

    def _plan(self, scenario: Scenario, resources: Resources) -> Plan:
        """The files of a scenario that others train on are read once."""
        if (key := identity([scenario])) not in self._plans:
            files = InputFiles(self.suite.path.parent, self._networks)
            self._plans[key] = make_plan(self.registry, scenario, files, cache=resources.cache)
        return dataclasses.replace(self._plans[key], notes=list(self._plans[key].notes))

    @contextlib.contextmanager
    def bench(
        self,
        entrants: Sequence[Registered],
        resources: Resources,
        command: str,
        *,
        by_name: bool = True,
    ) -> Iterator[Bench]:
        """Start the workers. Each `command` keeps its own unfinished work, to resume later."""
        with Executor(resources, digest(command, identity(self.chosen))) as executor:
            yield Bench(self.registry, executor, entrants, by_name, min(resources.cores + 1, 8))

    def work_through(
        self, bench: Bench, plans: list[Plan], use: Callable[[Simulation], None]
    ) -> None:
        """Hand each scenario's simulation to `use`. One that fails costs no other its turn.

        The next is simulated meanwhile, so that no core waits.
        """
        if plans:
            rehearse_probing(bench, plans[0])
        plans = self._size_up(bench, plans)
        if plans and bench.executor.has_compiled:
            rehearse_scoring(bench, plans[0])
        self.session.expect(len(plans))
        ahead = ThreadPool(1)
        started: deque[Future[Simulation]] = deque()
        try:
            for place, plan in enumerate(plans):
                for upcoming in plans[place + len(started) : place + 2]:
                    started.append(ahead.submit(Simulation, bench, upcoming, self.session.advance))
                with self.session.working("scenario", plan.scenario.name):
                    use(started.popleft().result())
        finally:
            ahead.shutdown(wait=False, cancel_futures=True)

    def _size_up(self, bench: Bench, plans: list[Plan]) -> list[Plan]:
        """Draw one network of each scenario, to learn what it needs. Returns those that can run."""
        executor = bench.executor
        pilots = [executor.submit(p.drawing.job(measure)) if p.drawing else None for p in plans]
        ready = []
        for plan, pilot in zip(plans, pilots, strict=True):
            with self._checking(plan.scenario.name):
                if pilot:
                    nodes, arcs = pilot.result().value
                    check_size(plan.functionality.part, nodes)
                    plan.sizes = [(plan.scenario.graphs, nodes, arcs)]
                if bench.predictors:
                    check_memory(plan, min(bench.at_once, executor.slots))
                ready.append(plan)
        return ready

    def _checking(self, scenario: str) -> contextlib.AbstractContextManager[None]:
        return self.session.checking(f"{self._given}: scenario {scenario!r}")
