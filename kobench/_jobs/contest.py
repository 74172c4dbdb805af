"""Running one scenario: simulate it, let every predictor score it, and rank them."""

import functools
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import PluginError, PluginTimeoutError
from kobench._base.tasks import TASKS, kinds_of
from kobench._data.arrays import Floats
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._formats.results import Board, Structural
from kobench._jobs import boards
from kobench._jobs.boards import Attempt
from kobench._jobs.outcomes import Outcomes, Question, questions, usable
from kobench._jobs.plan import Plan
from kobench._jobs.raw import RawScores
from kobench._plugins import calling
from kobench._plugins.registry import Registered, Registry
from kobench._scoring.levels import levels_of
from kobench._simulate.chunks import HELD_OUT, STRUCTURAL

# The share of a scenario's time that goes to simulating, for the progress bar.
_SIMULATING = 0.3


@dataclass(frozen=True)
class Arena:
    """What all scenarios of a run share."""

    registry: Registry
    executor: Executor
    predictors: Sequence[Registered]
    at_once: int  # How many predictors' scores are in memory together.


class Contest:
    """`advance` is told of each share of the scenario's work as it is done."""

    def __init__(self, arena: Arena, plan: Plan, advance: Callable[[float], None]) -> None:
        self._arena, self._plan, self._advance = arena, plan, advance
        kinds = kinds_of(plan.scenario.tasks)
        self.attempts = [Attempt(each) for each in arena.predictors if each.kind in kinds]
        jobs = plan.simulations(arena.registry)
        done = arena.executor.map(jobs, lambda: advance(_SIMULATING / len(jobs)))
        chunks, self.notes = usable(plan, [each.value for each in done])
        self.outcomes = Outcomes(chunks)
        self._training: Outcomes | None = None
        if plan.drawing and any(each.predictor.part.fit for each in self.attempts):
            self._training = Outcomes([each.value for each in arena.executor.map(plan.training())])

    @functools.cached_property
    def questions(self) -> list[Question]:
        """Made only when the scenario's turn comes, as their labels are the bulk of its memory."""
        return questions(self._plan, self.outcomes)

    def boards(
        self, published: Mapping[str, Mapping[str, float]], raw: RawScores | None
    ) -> list[Board]:
        asked = self.questions
        pool = ThreadPoolExecutor(self._arena.at_once)
        try:
            # Trainable predictors go first: a fit is one long job, which others can overlap.
            order = sorted(self.attempts, key=lambda each: each.predictor.part.fit is None)
            tried = [pool.submit(self._attempt, attempt, raw) for attempt in order]
            ceilings = [pool.submit(self._references, task) for task in self._plan.scenario.tasks]
            references = {key: value for each in ceilings for key, value in each.result().items()}
            for future in tried:
                future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return [
            boards.make_board(
                question,
                [
                    each
                    for each in self.attempts
                    if each.predictor.kind == TASKS[question.task].kind
                ],
                references.get((question.task, question.truth)),
                published.get(question.task) if question.truth == STRUCTURAL else None,
            )
            for question in asked
        ]

    def _attempt(self, attempt: Attempt, raw: RawScores | None) -> None:
        share = (1 - _SIMULATING) / len(self.attempts)
        reported = []

        def chunk_done() -> None:
            reported.append(0.8 * share / len(self.outcomes.chunks))
            self._advance(reported[-1])

        try:
            if reason := self._reason_to_skip(attempt.predictor):
                attempt.status, attempt.message = "skipped", reason
            else:
                scores = self._scores(attempt, chunk_done)
                self._arena.executor.here(functools.partial(self._assess, attempt, scores))
                if raw:
                    raw.add_scores(attempt.predictor, scores)
        except PluginError as error:
            attempt.status = "timeout" if isinstance(error, PluginTimeoutError) else "failed"
            attempt.message = str(error)
        self._advance(share - sum(reported))

    def _reason_to_skip(self, predictor: Registered) -> str | None:
        if predictor.part.needs_lineage and any(b.lineages is None for b in self.outcomes.batches):
            return "needs a lineage, which these networks lack"
        if predictor.part.fit and not self._training:
            return "needs training graphs apart from the scored ones, which files do not give"
        return None

    def _scores(self, attempt: Attempt, chunk_done: Callable[[], None]) -> Floats:
        executor, kind = self._arena.executor, attempt.predictor.kind
        handles = (self._arena.registry.handle(attempt.predictor),)
        purpose = f"{kind} {attempt.predictor.part.name}"
        model = None
        if attempt.predictor.part.fit and self._training:
            labels = self._training.frequencies(STRUCTURAL, kind)
            seed = seeding.named("fit", self._plan.scenario.seed, purpose)
            [fitted] = executor.map(
                [Job(calling.fit, handles, (kind, self._training.batches, labels, seed))]
            )
            model, attempt.seconds = fitted
        jobs: list[Job[Any]] = [
            Job(
                calling.score,
                handles,
                (kind, chunk.batches, seeding.branch(chunk.seeds, purpose), model),
            )
            for chunk in self.outcomes.chunks
        ]
        done = executor.map(jobs, chunk_done)
        attempt.seconds += sum(each.seconds for each in done)
        return np.concatenate([each.value for each in done])

    def _assess(self, attempt: Attempt, scores: Floats) -> None:
        levels = levels_of(scores)
        for question in self._rankable():
            if TASKS[question.task].kind == attempt.predictor.kind:
                assessment = boards.assess(levels, question, self._plan.scenario.top_k)
                attempt.assessments[question.task, question.truth] = assessment

    def _references(self, task: str) -> dict[tuple[str, str], Structural]:
        return self._arena.executor.here(functools.partial(self._score_probes, task))

    def _score_probes(self, task: str) -> dict[tuple[str, str], Structural]:
        """Structural lethality as a predictor, from the held-out probes and from its own."""
        asked = [question for question in self._rankable() if question.task == task]
        if not asked or not self.outcomes.has(HELD_OUT):
            return {}
        held_out = levels_of(self.outcomes.frequencies(HELD_OUT, task))
        references = {}
        for question in asked:
            own = question.truth == STRUCTURAL
            in_sample = levels_of(self.outcomes.frequencies(STRUCTURAL, task)) if own else None
            references[task, question.truth] = boards.reference(question, held_out, in_sample)
        return references

    def _rankable(self) -> list[Question]:
        return [question for question in self.questions if not question.obstacle]
