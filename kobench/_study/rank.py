"""`kobench rank`: what to test next, by the best method for all that is known."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.arguments import check_range
from kobench._base.errors import InputError, PluginError, listing, within
from kobench._base.resources import Resources
from kobench._base.seeds import Seeds
from kobench._data.arrays import Bools, Floats, Indices
from kobench._data.graph import Graph, GraphBatch
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._plugins.guard import blame
from kobench._plugins.parts import Ranker
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Plugin, Registry
from kobench._results.shortlists import Ranking, Suggestion, Validation
from kobench._study import partial_screen
from kobench._study.gene_lists import GeneLists, Genes
from kobench._study.knowledge import Knowledge, Method, choose, informed
from kobench._study.names import Names, node_named
from kobench._study.pair_blocks import PairBlocks
from kobench._study.shortlist import Shortlist, best

MAX_LISTED = 10_000_000

Facts = dict[str, np.ndarray]


def rank(
    network: Any,
    *,
    on: Genes | None = None,
    phenotype: Names | None = None,
    lethal: Genes | None = None,
    viable: Genes | None = None,
    with_gene: str | None = None,
    value: str | int | Sequence[str | int] | None = None,
    equals: str | float | Sequence[str | float] | None = None,
    at_most: float | None = None,
    at_least: float | None = None,
    on_at_least: float | None = None,
    aliases: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    list_options: Mapping[str, Any] | None = None,
    top: int | None = 20,
    seed: int = 0,
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
) -> Ranking:
    """Rank the genes and pairs that are most worth testing. Any signs in the network are used.

    Args:
        network: Anything that `read` takes or returns.
        on: The genes that are expressed, as names or a file. The others score 0.
        phenotype: The outputs that matter.
        lethal, viable: A partial screen to learn from, as names or files. Only the other genes are
            ranked. Without `viable`, all of those count as viable in training.
        with_gene: Only the pairs that contain this gene.
        value: The column of calls or scores, if `lethal` is a table of all that was tested. With
            several, a gene is lethal if it passes in any. The other rows are then viable.
        equals: The call, or the calls, that mean lethal.
        at_most, at_least: The cut-off for a score.
        on_at_least: The least count that is on, if `on` is a table of counts.
        aliases: Files in which each row names one gene in several ways.
        list_options: Any key of a suite's labels for one of the lists, as in `{"on.sheet": "S2"}`.
        top: How many genes and how many pairs to return; None for all.
    """
    check_range("--top", top or 0, 0, 2**62)
    registry = Registry.of(plugins)
    read = read_with(registry, network)
    # Fits need processes, each with one thread, to be the same for any number of cores.
    quick = lethal is None and all(each.builtin for each in registry.of_kind("ranker"))
    executor = Executor(resources or Resources(cache=False), inline=quick)
    with within(read.name or "network"), executor:
        lists = GeneLists(
            read.graph,
            {"on": on, "lethal": lethal, "viable": viable},
            aliases=aliases,
            options={"on.at_least": on_at_least, **(list_options or {})},
            test={"value": value, "equals": equals, "at_most": at_most, "at_least": at_least},
        )
        known = Knowledge.of(read, lists, phenotype)
        partner = node_named(read.graph, with_gene, "--with")
        work = _Work(registry, executor, read.graph, known, top, seed)
        by_gene, by_pair = (choose(registry, kind, known) for kind in ("node", "pair"))
        with by_pair.registered.blamed():
            pairs, considered = work.pairs(by_pair, partner)
        with by_gene.registered.blamed():
            genes, validation = work.genes(by_gene)
    if read.rules is not None:
        work.notes.append("The file has rules, so `kobench screen` can give exact answers.")
    labels = by_gene.registered.label, by_pair.registered.label
    records = by_gene.record, by_pair.record
    return Ranking(
        genes, pairs, *labels, considered, *records, validation, work.notes, known.counts
    )


class _Work:
    def __init__(
        self,
        registry: Registry,
        executor: Executor,
        graph: Graph,
        known: Knowledge,
        top: int | None,
        seed: int,
    ) -> None:
        self._registry, self._executor, self._graph = registry, executor, graph
        self._known, self._top, self._seed = known, top, seed
        self._on = known.marks("on", graph.n, otherwise=True)
        self._outputs = known.marks("phenotype", graph.n, otherwise=False)
        self._lethal = known.marks("lethal", graph.n, otherwise=False)
        self.notes: list[str] = []

    def genes(self, method: Method) -> tuple[list[Suggestion], Validation | None]:
        graph, viable, validation = self._graph, self._known.viable, None
        if method.registered.part.fit:
            ranker = self._registry.reference(method.registered)
            scores, validation, obstacle = partial_screen.learn(
                self._executor, ranker, graph, self._lethal, viable, self._seed
            )
            self.notes += [f"No AUC on your own list: {obstacle}."] * bool(obstacle)
        else:
            scores = self._executor.run(self._job(_score, method, "node", self._seeds))
        if "phenotype" in self._known.facts.keys() - method.uses:
            self.notes.append("Genes are ranked by your screen, and only pairs by the phenotype.")
        untested = ~self._lethal if viable is None else ~self._lethal & ~viable
        nodes = np.flatnonzero(untested).astype(np.int32)
        scores = (scores * (self._on & ~self._outputs))[nodes]
        return self._explained(method, best(nodes[:, np.newaxis], scores, self._top)), validation

    def pairs(self, method: Method, partner: int | None) -> tuple[list[Suggestion], int]:
        """A pair with a gene that is lethal alone cannot be synthetically lethal."""
        graph, eligible = self._graph, ~self._lethal & ~self._outputs
        if by_phenotype := "phenotype" in method.uses:
            eligible &= graph.steps_to(np.flatnonzero(self._outputs)) >= 0
        if partner is not None and not (eligible & self._on)[partner]:
            self.notes.append(f"{graph.names[partner]} has no partner: {self._why_not(partner)}.")
        candidates = PairBlocks(graph, eligible, not by_phenotype, partner)
        blocks = candidates.blocks()
        listed = 0
        for block in blocks if (self._top or MAX_LISTED + 1) > MAX_LISTED else ():
            if (listed := listed + len(candidates.pairs(block))) > MAX_LISTED:
                raise InputError(f"there are over {MAX_LISTED:,} pairs to list; lower --top")
        args = (self._seeds, self._on, candidates, self._top)
        jobs = (self._job(_best_pairs, method, *args, block) for block in blocks)
        nodes, scores, counts = zip(*(done.value for done in self._executor.map(jobs)), strict=True)
        shortlist = best(np.concatenate(nodes), np.concatenate(scores), self._top)
        return self._explained(method, shortlist), sum(counts)

    def _why_not(self, node: int) -> str:
        causes = {
            "it is lethal alone": self._lethal,
            "it is the phenotype": self._outputs,
            "it is not on": ~self._on,
        }
        return next(
            (c for c, marks in causes.items() if marks[node]), "it has no way to the phenotype"
        )

    @property
    def _seeds(self) -> Seeds:
        return seeding.named("rank", self._seed)

    def _job(self, function: Any, method: Method, *args: Any) -> Job[Any]:
        facts = {name: self._known.facts[name] for name in method.uses}
        parts = (self._registry.reference(method.registered),)
        return Job(function, parts, (facts, self._graph, *args))

    def _explained(self, method: Method, shortlist: Shortlist) -> list[Suggestion]:
        names, nodes = self._graph.names, shortlist.nodes
        reasons = self._executor.run(self._job(_explain, method, nodes)) if len(nodes) else []
        for row in np.flatnonzero(~self._on[nodes].all(axis=1)).tolist():
            off = [names[node] for node in nodes[row].tolist() if not self._on[node]]
            reasons[row] = f"{listing(off)} {'is' if len(off) == 1 else 'are'} not on"
        for row in np.flatnonzero(self._outputs[nodes[:, 0]]).tolist():
            reasons[row] = "it is the phenotype"
        rows = zip(shortlist.rows(self._graph), reasons, strict=True)
        return [Suggestion(*row, None, reason) for row, reason in rows]


def _score(
    ranker: Ranker,
    facts: Facts,
    graph: Graph,
    kind: str,
    seeds: Seeds,
    pairs: Indices | None = None,
) -> Floats:
    return calling.score(
        informed(ranker, facts), kind, [GraphBatch.of([graph])], seeds, None, pairs
    )


def _best_pairs(
    ranker: Ranker,
    facts: Facts,
    graph: Graph,
    seeds: Seeds,
    on: Bools,
    candidates: PairBlocks,
    top: int | None,
    block: Indices,
) -> tuple[Indices, Floats, int]:
    """The best of a block, and how many it has."""
    pairs = candidates.pairs(block)
    scores = _score(ranker, facts, graph, "pair", seeds, pairs) * on[pairs].all(axis=1)
    return *best(pairs, scores, top)[:2], len(pairs)


def _explain(ranker: Ranker, facts: Facts, graph: Graph, nodes: Indices) -> list[str]:
    with blame("explain"):
        reasons = list(map(str, informed(ranker, facts).explain(graph, nodes)))
    if len(reasons) != len(nodes):
        raise PluginError(f"explain gave {len(reasons):,} reasons for {len(nodes):,} rows")
    return reasons
