"""Letting a predictor rank the genes or the pairs of one network, for `rank` and `predict`."""

from dataclasses import replace

import numpy as np

from kobench._base.errors import InputError, listing
from kobench._base.seeds import Seeds
from kobench._data.arrays import Bools, Indices
from kobench._data.batch import GraphBatch
from kobench._data.facts import ON, PHENOTYPE
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._plugins.predictor import Predictor
from kobench._plugins.reference import PartRef
from kobench._plugins.registry import Registry
from kobench._results.shortlists import Suggestion, Validation
from kobench._study import pair_candidates, pair_screen, partial_screen
from kobench._study.knowledge import SYNTHETIC_LETHAL, Knowledge, Method
from kobench._study.pair_blocks import PairBlocks
from kobench._study.shortlist import Shortlist, best

MAX_LISTED = 10_000_000
_STAND_INS_PER_POSITIVE = 10


class Shortlister:
    """Ranks with all that is known.

    Attributes:
        notes: What the user should know about the lists.
        validation: How well the genes' method did on the user's own screen, if it learned from one.
        pair_validation: The same for the pairs' method.
        pairs_scored: How many pairs were candidates.
        which_pairs: Which pairs those were, in words, unless they were all that could matter.
    """

    def __init__(
        self,
        registry: Registry,
        executor: Executor,
        known: Knowledge,
        top: int | None,
        seeds: Seeds,
        seed: int,
    ) -> None:
        self._registry, self._executor, self._known = registry, executor, known
        self._graph, self._top, self._seeds, self._seed = known.graph, top, seeds, seed
        self._on = known.marks(ON, otherwise=True)
        self._outputs = known.marks(PHENOTYPE, otherwise=False)
        self._lethal = known.marks("lethal", otherwise=False)
        self.notes: list[str] = []
        self.validation: Validation | None = None
        self.pair_validation: Validation | None = None
        self.pairs_scored = 0
        self.which_pairs: str | None = None
        self._pair_model: bytes | None = None

    def genes(self, method: Method) -> Shortlist:
        """The best of the genes that have not been tested."""
        viable, own = self._known.viable, self._known.in_network
        with method.registered.blamed():
            part, graphs, lethal = self._call(method)
            if method.registered.part.fit:
                # Without a list of viable genes, all others count as such.
                labelled = own if viable is None else self._lethal | viable
                scores, self.validation, obstacle = partial_screen.learn(
                    self._executor, part, graphs, self._lethal, labelled, self._seed
                )
                if obstacle:
                    self.notes.append(f"No AUC on your own list: {obstacle}.")
            else:
                args = ("node", [graphs], self._seeds, None, None, lethal)
                scores = self._executor.run(Job(calling.score, (part,), args))
        untested = ~self._lethal if viable is None else ~self._lethal & ~viable
        nodes = np.flatnonzero(untested & own).astype(np.int32)
        return best(nodes[:, np.newaxis], scores[nodes], self._top, self._on & ~self._outputs)

    def pairs(
        self, method: Method, partner: int | None = None, *, all_pairs: bool = False
    ) -> Shortlist:
        """A pair with a gene that is lethal alone cannot be synthetically lethal."""
        graph, eligible = self._graph, self._known.in_network & ~self._lethal & ~self._outputs
        if PHENOTYPE in method.uses:
            eligible &= graph.steps_to(np.flatnonzero(self._outputs)) >= 0
        if partner is not None and not (eligible & self._on)[partner]:
            self.notes.append(f"{graph.names[partner]} has no partner: {self._why_not(partner)}.")
        candidates, self.which_pairs = pair_candidates.candidates(
            self._known, method, eligible, partner, all_pairs=all_pairs
        )
        blocks, listed = candidates.blocks(), 0
        for block in blocks if (self._top or MAX_LISTED + 1) > MAX_LISTED else ():
            if (listed := listed + len(candidates.pairs(block))) > MAX_LISTED:
                raise InputError(f"there are over {MAX_LISTED:,} pairs to list; lower --top")
        with method.registered.blamed():
            part, graphs, lethal = self._call(method)
            if method.registered.part.fit:
                self._learn_pairs(part, graphs, candidates)
            args = (graphs, lethal, self._pair_model, self._seeds, self._on, candidates, self._top)
            done = self._executor.map(Job(_best_pairs, (part,), (*args, each)) for each in blocks)
        lists, counts = zip(*(each.value for each in done), strict=True)
        self.pairs_scored = sum(counts)
        nodes, scores, _ = map(np.concatenate, zip(*lists, strict=True))
        return best(nodes, scores, self._top, self._on)

    def _learn_pairs(self, part: PartRef, graphs: GraphBatch, candidates: PairBlocks) -> None:
        screen = self._known.facts[SYNTHETIC_LETHAL]
        if screen.positive.all():
            everyone = replace(
                candidates, partner=None, linked=candidates.linked or graphs.n > 1000
            )
            size = _STAND_INS_PER_POSITIVE * len(screen.pairs)
            others = pair_candidates.sample(everyone, size, self._seeds)
            screen = screen.with_negatives(others)
            self.notes.append(
                f"Your file lists no pair that is not synthetically lethal, so {len(others):,} "
                "random untested pairs stand in for those. That makes the accuracy look better "
                "than it is: give the table of all tested pairs if you have it."
            )
        self._pair_model, self.pair_validation, obstacle = pair_screen.learn(
            self._executor, part, graphs, screen, self._seed
        )
        if obstacle:
            self.notes.append(f"No AUC on your own pairs: {obstacle}.")

    def explained(self, method: Method, shortlist: Shortlist) -> list[Suggestion]:
        names, nodes = self._graph.names, shortlist.nodes
        reasons = [""] * len(nodes)
        if method.registered.part.explain and len(nodes):
            with method.registered.blamed():
                part, graphs, lethal = self._call(method)
                args = graphs, nodes, lethal, self._pair_model if nodes.shape[1] == 2 else None
                reasons = self._executor.run(Job(calling.reasons, (part,), args))
        for row in np.flatnonzero(~self._on[nodes].all(axis=1)).tolist():
            off = [names[node] for node in nodes[row].tolist() if not self._on[node]]
            reasons[row] = f"{listing(off)} {'is' if len(off) == 1 else 'are'} not on"
        for row in np.flatnonzero(self._outputs[nodes[:, 0]]).tolist():
            reasons[row] = "it is the phenotype"
        rows = zip(shortlist.rows(self._graph), reasons, strict=True)
        return [Suggestion(*row, None, reason) for row, reason in rows]

    def _call(self, method: Method) -> tuple[PartRef, GraphBatch, Bools | None]:
        """The predictor, the graph with the facts that it uses, and the known lethal genes."""
        lethal = self._lethal if "lethal" in method.uses else None
        graphs = self._known.graphs(method.uses, method.registered.ranks)
        return self._registry.reference(method.registered), graphs, lethal

    def _why_not(self, node: int) -> str:
        if self._lethal[node]:
            return "it is lethal alone"
        if self._outputs[node]:
            return "it is the phenotype"
        return "it has no path to the phenotype" if self._on[node] else "it is not on"


def _best_pairs(
    predictor: Predictor,
    graphs: GraphBatch,
    lethal: Bools | None,
    model: bytes | None,
    seeds: Seeds,
    on: Bools,
    candidates: PairBlocks,
    top: int | None,
    block: Indices,
) -> tuple[Shortlist, int]:
    """The best of a block, and how many it has."""
    pairs = candidates.pairs(block)
    scores = calling.score(predictor, "pair", [graphs], seeds, model, pairs, lethal)
    return best(pairs, scores, top, on), len(pairs)
