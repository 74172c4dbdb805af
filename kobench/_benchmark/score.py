"""Letting every predictor score a simulated scenario."""

import functools
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import PluginError, PluginTimeoutError
from kobench._base.tasks import TASKS
from kobench._benchmark import rank, simulate
from kobench._benchmark.plan import Bench
from kobench._benchmark.rank import Evaluation
from kobench._benchmark.saved_scores import RawScores
from kobench._benchmark.simulate import Simulation, Truth
from kobench._data.arrays import Floats
from kobench._execute.job import Job
from kobench._formats.results import Board, Structural
from kobench._plugins import calling
from kobench._plugins.registry import Registered
from kobench._scoring.levels import levels_of
from kobench._simulate.chunks import HELD_OUT, STRUCTURAL


class Scoring:
    """`advance` is told of each share of the scenario's work as it is done."""

    def __init__(
        self, bench: Bench, simulation: Simulation, advance: Callable[[float], None]
    ) -> None:
        self._bench, self._plan, self._advance = bench, simulation.plan, advance
        self.outcomes, self._training = simulation.outcomes, simulation.training
        self.truths = simulation.truths
        self.evaluations = [Evaluation(each) for each in bench.entrants(simulation.plan)]

    def boards(
        self, published: Mapping[str, Mapping[str, float]], raw: RawScores | None
    ) -> list[Board]:
        asked = self.truths
        pool = ThreadPoolExecutor(self._bench.at_once)
        try:
            # Trainable predictors go first: a fit is one long job, which others can overlap.
            order = sorted(self.evaluations, key=lambda each: each.predictor.part.fit is None)
            tried = [pool.submit(self._evaluate, evaluation, raw) for evaluation in order]
            ceilings = [pool.submit(self._references, task) for task in self._plan.scenario.tasks]
            references = {key: value for each in ceilings for key, value in each.result().items()}
            for future in tried:
                future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return [
            rank.make_board(
                truth,
                [
                    each
                    for each in self.evaluations
                    if each.predictor.kind == TASKS[truth.task].kind
                ],
                references.get((truth.task, truth.name)),
                published.get(truth.task) if truth.name == STRUCTURAL else None,
            )
            for truth in asked
        ]

    def _evaluate(self, evaluation: Evaluation, raw: RawScores | None) -> None:
        share = (1 - simulate.SHARE) / len(self.evaluations)
        reported = []

        def chunk_done() -> None:
            reported.append(0.8 * share / len(self.outcomes.chunks))
            self._advance(reported[-1])

        try:
            if reason := self._reason_to_skip(evaluation.predictor):
                evaluation.status, evaluation.message = "skipped", reason
            else:
                scores = self._scores(evaluation, chunk_done)
                self._bench.executor.here(functools.partial(self._assess, evaluation, scores))
                if raw:
                    raw.add_scores(evaluation.predictor, scores)
        except PluginError as error:
            evaluation.status = "timeout" if isinstance(error, PluginTimeoutError) else "failed"
            evaluation.message = str(error)
        self._advance(share - sum(reported))

    def _reason_to_skip(self, predictor: Registered) -> str | None:
        if predictor.part.needs_lineage and any(b.lineages is None for b in self.outcomes.batches):
            return "needs a lineage, which these networks lack"
        if predictor.part.fit and not self._training:
            return "needs training graphs apart from the scored ones, which files do not give"
        return None

    def _scores(self, evaluation: Evaluation, chunk_done: Callable[[], None]) -> Floats:
        executor, kind = self._bench.executor, evaluation.predictor.kind
        parts = (self._bench.registry.reference(evaluation.predictor),)
        purpose = f"{kind} {evaluation.predictor.part.name}"
        model = None
        if evaluation.predictor.part.fit and self._training:
            labels = self._training.frequencies(STRUCTURAL, kind)
            seed = seeding.named("fit", self._plan.scenario.seed, purpose)
            [fitted] = executor.map(
                [Job(calling.fit, parts, (kind, self._training.batches, labels, seed))]
            )
            model, evaluation.seconds = fitted
        jobs: list[Job[Any]] = [
            Job(
                calling.score,
                parts,
                (kind, chunk.batches, seeding.branch(chunk.seeds, purpose), model),
                bulk=True,
            )
            for chunk in self.outcomes.chunks
        ]
        done = executor.map(jobs, chunk_done)
        evaluation.seconds += sum(each.seconds for each in done)
        return np.concatenate([each.value for each in done])

    def _assess(self, evaluation: Evaluation, scores: Floats) -> None:
        levels = levels_of(scores)
        for truth in self._rankable():
            if TASKS[truth.task].kind == evaluation.predictor.kind:
                assessment = rank.assess(levels, truth, self._plan.scenario.top_k)
                evaluation.assessments[truth.task, truth.name] = assessment

    def _references(self, task: str) -> dict[tuple[str, str], Structural]:
        return self._bench.executor.here(functools.partial(self._score_probes, task))

    def _score_probes(self, task: str) -> dict[tuple[str, str], Structural]:
        """Structural lethality as a predictor, from the held-out probes and from its own."""
        asked = [truth for truth in self._rankable() if truth.task == task]
        if not asked or not self.outcomes.has(HELD_OUT):
            return {}
        held_out = levels_of(self.outcomes.frequencies(HELD_OUT, task))
        references = {}
        for truth in asked:
            own = truth.name == STRUCTURAL
            in_sample = levels_of(self.outcomes.frequencies(STRUCTURAL, task)) if own else None
            references[task, truth.name] = rank.reference(truth, held_out, in_sample)
        return references

    def _rankable(self) -> list[Truth]:
        return [truth for truth in self.truths if not truth.obstacle]
