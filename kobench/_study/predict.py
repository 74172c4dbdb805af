"""`kobench predict`: a graph's genes and pairs, by structural lethality or a predictor."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.arguments import as_list, check_range
from kobench._base.errors import InputError, within
from kobench._base.keywords import naming_keywords
from kobench._base.resources import Resources
from kobench._base.seeds import Seeds
from kobench._data.arrays import Indices
from kobench._data.batch import GraphBatch
from kobench._data.candidates import linked_pairs, members
from kobench._data.graph import Graph
from kobench._data.network import Network, NetworkBatch, unsigned
from kobench._data.probing import Probing
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._formats.suite import MAX_PROBES
from kobench._plugins.parts import Functionality
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Choice, Plugin, Registry
from kobench._results.shortlists import Candidate, Prediction
from kobench._simulate import blocks
from kobench._simulate.probes import probe, shortfall
from kobench._study.knowledge import Knowledge, named
from kobench._study.shortlist import Shortlist, best
from kobench._study.shortlisting import Shortlister

STRUCTURAL = "structural lethality"
_KINDS = ("node", "pair")


@naming_keywords
def predict(
    network: Any,
    *,
    predictors: Iterable[Choice] = (),
    top: int | None = 20,
    probes: int = 1000,
    keep_signs: bool = False,
    functionality: str = "fixed-point",
    seed: int = 0,
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
) -> Prediction[Candidate]:
    """Rank the genes of a network, and the pairs with a common target, by simulation.

    The score is structural lethality: the share of probes in which a knock-out is lethal. Each
    probe draws the signs of the arcs and the start at random.

    Args:
        network: A file or anything else that `read` takes, or a `Network` that it returned.
        predictors: Predictors to rank by in place of simulation, at most one for genes and one for
            pairs. Each is a `Predictor` or a name.
        top: How many genes and how many pairs to return, or None for all.
        probes: How many probes to run.
        keep_signs: Whether to keep the network's signs, thresholds or rules, and draw only the
            signs that are unknown.
        functionality: What a knock-out must destroy to be lethal.
        seed: The seed of all random draws.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        resources: The number of processes, the time limit, the cache and the cluster.

    Returns:
        The `genes` and the `pairs`, best first, with their scores.

    Examples:
        >>> network = kobench.Network.from_arcs([("a", "b", 1), ("a", "c", 1), ("b", "c", -1)])
        >>> kobench.predict(network, predictors=["out-degree", "out-overlap"]).genes[0].genes
        ('a',)
    """
    check_range("--probes", probes, 1, MAX_PROBES)
    check_range("--top", top or 0, 0, 2**62)
    predictors = as_list(predictors)
    registry = Registry.of(plugins, predictors)
    dynamics = registry.find("functionality", functionality)
    simulator, has_kernel = registry.reference(dynamics), bool(dynamics.part.kernel)
    read, seeds = read_with(registry, network), seeding.named("predict", seed)
    known = Knowledge.of(read) if predictors else Knowledge(read.graph)
    chosen = named(registry, predictors, known)
    with within(read.name or "network"), Executor(resources or Resources(cache=False)) as executor:
        work, lists = Shortlister(registry, executor, known, top, seeds, seed), {}
        if len(chosen) < 2:
            pairs = linked_pairs(read.graph)
            probed = _with_signs(read) if keep_signs else unsigned(GraphBatch.of([read.graph]))
            parts = blocks.cut(
                probes, read.graph.n, len(read.signs), len(pairs), has_kernel=has_kernel
            )
            jobs = (Job(_count, (simulator,), (probed, seeds, each, pairs)) for each in parts)
            shares = sum(done.value for done in executor.stream(jobs)) / probes
            of_genes, of_pairs = np.split(shares, [read.graph.n])
            lists["node"] = best(members("node", read.graph), of_genes, top)
            lists["pair"], work.pairs_scored = best(pairs, of_pairs, top), len(pairs)
        for kind, method in chosen.items():
            lists[kind] = work.genes(method) if kind == "node" else work.pairs(method)
    genes, best_pairs = (
        _candidates(read.graph, lists[kind], None if kind in chosen else probes) for kind in _KINDS
    )
    by = [chosen[kind].registered.label if kind in chosen else STRUCTURAL for kind in _KINDS]
    return Prediction(genes, best_pairs, by[0], by[1], work.pairs_scored)


def _with_signs(network: Network) -> NetworkBatch:
    if network.unsimulable:
        raise InputError(f"--keep-signs cannot simulate it: {network.unsimulable}")
    if not network.has_dynamics:
        raise InputError("--keep-signs needs signs, and none of its arcs has one")
    return NetworkBatch.of([network])


def _count(
    functionality: Functionality,
    network: NetworkBatch,
    seeds: Seeds,
    block: blocks.Block,
    pairs: Indices,
) -> Indices:
    """In how many of the block's probes each gene is lethal, and then each pair."""
    request = Probing(block.seeds(seeds), block.probes, pairs, ("lethal", "synthetic_lethal"))
    tally = probe(functionality, network, request)
    if reason := shortfall(tally, block.probes, functionality.name):
        raise InputError(f"{reason}; a predictor, chosen with --predictor, needs no probes")
    return np.concatenate([tally.lethal[0], tally.synthetic_lethal[0]])


def _candidates(graph: Graph, shortlist: Shortlist, probes: int | None) -> list[Candidate]:
    return [
        Candidate(genes, rank, score, probes and (score * (1 - score) / probes) ** 0.5)
        for genes, rank, score in shortlist.rows(graph)
    ]
