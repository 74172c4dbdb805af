"""`kobench check`: testing plugins against the contract, on the smallest graphs first."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.arguments import as_list
from kobench._base.errors import (
    InputError,
    KobenchError,
    NotApplicableError,
    PluginError,
    PluginTimeoutError,
)
from kobench._base.keywords import naming_keywords
from kobench._base.resources import CHECK_TIMEOUT, Resources
from kobench._data.graph import Graph, graph_of
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins import contract
from kobench._plugins.hooks import PREDICTOR_KINDS
from kobench._plugins.params import declared
from kobench._plugins.parts import Generator
from kobench._plugins.predictor import Predictor
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Choice, Plugin, Registered, Registry
from kobench._results.verdicts import Verdict
from kobench._simulate import contract as dynamics_contract

_CHECKED = ("generator", "functionality", *PREDICTOR_KINDS, "ranker")
_NEEDS_NAMES = ". If it looks genes up by name, check it with --network FILE"


@naming_keywords
def check(
    *names: Choice,
    plugins: Iterable[Plugin] = (),
    network: Any = None,
    resources: Resources | None = None,
) -> list[Verdict]:
    """Test that the parts of a plugin behave as kobench needs them to.

    A predictor must return finite scores of the right shape, symmetric for pairs. It must give the
    same scores again, and also when the nodes are renumbered. It is tried on empty, complete and
    random graphs. Any facts that it asks for, such as signs, are made up.

    Args:
        *names: Predictors, or the names of parts or packages. By default, the parts of `plugins`
            are tested, or all installed parts if there are no `plugins`.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        network: A network to test on in place of made-up graphs, for a predictor that needs real
            gene names. It may be anything that `read` takes.
        resources: The number of processes, the time limit, the cache and the cluster.

    Returns:
        A verdict for each part. Its `fault` is None if the part passed.

    Examples:
        >>> constant = kobench.Predictor("constant", lambda graph: [1.0] * graph.n)
        >>> [verdict.fault for verdict in kobench.testing.check(constant)]
        [None]
    """
    given = as_list(plugins)
    registry = Registry.of(given, names)
    parts = [each for each in registry.of_kind(*_CHECKED) if not (given and each.installed)]
    if names:
        parts = [each for name in names for each in _named(registry, name)]
    own = None if network is None else read_with(registry, network).graph
    verdicts = [Verdict("plugin", "loading", "", fault) for fault in registry.faults]
    with Executor(resources or Resources(cache=False, timeout=CHECK_TIMEOUT)) as executor:
        return verdicts + [_verdict(executor, registry, each, own) for each in parts]


def _named(registry: Registry, name: Choice) -> list[Registered]:
    """All parts of the package called `name`, or else the parts called that."""
    if isinstance(name, str):
        everything, package = registry.of_kind(*_CHECKED), Path(name).name
        parts = [each for each in everything if each.answers_to(f"{package}:{each.part.name}")]
        if parts or registry.has_faults(package):
            return parts
        if Path(name, "pyproject.toml").is_file():
            raise InputError(f"{name} is not installed; install it, or name its .py file")
    return registry.select(_CHECKED, [name], "part or package")


def _verdict(
    executor: Executor, registry: Registry, part: Registered, own: Graph | None
) -> Verdict:
    verdict = functools.partial(Verdict, part.kind, part.label, part.origin.package)
    predicts = isinstance(part.part, Predictor)
    graphs = [own] if own and predicts else list(_graphs())
    try:
        references = (registry.reference(part),)
        if part.kind == "generator":
            if not isinstance(part.part, Generator) or any(
                each.default is each.empty for each in declared(part.part.draw)
            ):
                return verdict(note="not checked: it needs parameters")
            return verdict(executor.run(Job(dynamics_contract.generator_fault, references, ())))
        test: Callable[..., str | None] = dynamics_contract.functionality_fault
        args: tuple[object, ...] = ()
        if predicts:
            model = executor.run(Job(contract.trial_model, references, (part.ranks, graphs)))
            test, args = contract.predictor_fault, (part.ranks, model)
        if own and predicts:
            return verdict(executor.run(Job(test, references, (own, *args))))
    except NotApplicableError as error:
        return verdict(note=f"not checked: {error}")
    except KobenchError as error:
        return verdict(str(error))

    def fault(graph: Graph) -> str | None:
        try:
            return executor.run(Job(test, references, (graph, *args)))
        except PluginTimeoutError:
            raise
        except NotApplicableError:
            return None
        except (PluginError, InputError) as error:
            return str(error) + _NEEDS_NAMES * (predicts and "KeyError" in str(error))

    graph = None
    try:
        for graph in graphs:
            if found := fault(graph):
                return verdict(*_shrink(graph, found, fault))
    except PluginTimeoutError as error:  # Shrinking would wait out the time-out again and again.
        return verdict(str(error), graph)
    return verdict()


def _graphs() -> Iterator[Graph]:
    """Every graph on one or two nodes; then empty, complete, looped and random ones."""
    for n in (1, 2):
        places = list(itertools.product(range(n), repeat=2))
        for size in range(len(places) + 1):
            yield from (Graph(n, arcs) for arcs in itertools.combinations(places, size))
    rng = np.random.default_rng(seeding.named("check"))
    for n in (3, 5, 8, 20):
        loops = np.eye(n, dtype=bool)
        yield from (
            graph_of(n, np.argwhere(each)) for each in (loops & False, loops, ~loops, loops | True)
        )
        for p in (0.1, 0.2, 0.3, 0.5, 0.7):
            yield Graph(n, np.argwhere(rng.random((n, n)) < p))


def _shrink(graph: Graph, found: str, fault: Callable[[Graph], str | None]) -> tuple[str, Graph]:
    """Take away nodes and arcs for as long as the fault stays."""
    while True:
        for smaller in _reductions(graph):
            if still := fault(smaller):
                graph, found = smaller, still
                break
        else:
            return found, graph


def _reductions(graph: Graph) -> Iterator[Graph]:
    arcs = np.column_stack([graph.sources, graph.targets])
    for node in range(graph.n if graph.n > 1 else 0):
        rest = arcs[(arcs != node).all(axis=1)]
        yield graph_of(graph.n - 1, rest - (rest > node))
    for arc in range(len(arcs)):
        yield graph_of(graph.n, np.delete(arcs, arc, axis=0))
