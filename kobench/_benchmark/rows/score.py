"""Letting every predictor score a simulated scenario, and assessing the scores."""

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from kobench._base import seeds as seeding
from kobench._base.errors import NotApplicableError, PluginError, PluginTimeoutError
from kobench._base.tasks import EXPERIMENTAL, STRUCTURAL
from kobench._base.threads import ThreadPool
from kobench._benchmark.planning.plan import Bench
from kobench._benchmark.rows import external, train
from kobench._benchmark.rows.board import Evaluation, Unscored, make_board
from kobench._benchmark.rows.train import Scored
from kobench._benchmark.truths import simulate
from kobench._benchmark.truths.simulate import Simulation, Truth
from kobench._data.arrays import Floats
from kobench._data.facts import LINEAGE
from kobench._execute.job import Job
from kobench._formats.results import Board, Structural
from kobench._plugins import calling, handover
from kobench._plugins.params import accepts
from kobench._plugins.registry import Registered
from kobench._scoring.assessment import Assessment, Scores
from kobench._scoring.folds import Folds
from kobench._scoring.labels import Labels
from kobench._simulate.chunks import HELD_OUT

_MOST_REMARKS = 3

Advance = Callable[[float], None]
# Gets a predictor's scores. The truth is named for all but the last of several that it trained on.
Keeper = Callable[[Registered, Floats, str | None], None]


class Scoring:
    """Scores a scenario. Assessments are cached, and the far larger scores are not.

    Attributes:
        evaluations: How each predictor fared.
        references: Structural lethality's own AUCs, by task and truth.
        folds: By kind and truth, where predictors are cross-validated: a set for each repeat.
    """

    def __init__(self, bench: Bench, simulation: Simulation, keep: Keeper | None) -> None:
        self._bench, self._simulation, self._keep = bench, simulation, keep
        self._outcomes, self._scenario = simulation.outcomes, simulation.plan.scenario
        self.evaluations: list[Evaluation] = []
        self.references: dict[tuple[str, str], Structural] = {}
        self.folds: dict[tuple[str, str], list[Folds]] = {}
        self._revealed = {name: simulation.revealed(name) for name in simulation.plan.truths}
        trainable = (
            e for e in bench.predictors if e.part.fit or isinstance(e.part, external.Imported)
        )
        for key in {(truth.kind, truth.name) for each in trainable for truth in self._truths(each)}:
            if folds := train.make_folds(simulation, *key):
                self.folds[key] = folds

    def board(self, truth: Truth) -> Board:
        reference = self.references.get((truth.task, truth.name))
        folds = self.folds.get((truth.kind, truth.name), [])
        board = make_board(truth, self.evaluations, reference, folds, self._revealed[truth.name])
        if truth.name == EXPERIMENTAL and (experiment := self._simulation.plan.experiment):
            screen = experiment.screens[truth.kind]
            positives, candidates = truth.weights
            board.labels_listed, board.left_out = screen.rows, self._simulation.left_out(truth.task)
            board.trained_on = self._scenario.train_on
            board.labels_scored = positives if screen.negatives is None else candidates
        return board

    def run(self, advance: Advance) -> None:
        """`advance` is told of each share of the scenario's work as it is done."""
        entrants = [each for each in self._bench.predictors if self._truths(each)]
        share = (1 - simulate.SHARE) / max(len(entrants), 1)
        pool = ThreadPool(self._bench.at_once)
        try:
            # The long ones go first, a fit or millions of pairs, so that short ones fill the gaps.
            tried = {
                id(each): pool.submit(self._evaluate, each, lambda done: advance(done * share))
                for each in sorted(
                    entrants, key=lambda each: (not each.part.fit, each.kind != "pair")
                )
            }
            for found in pool.map(self._references, self._scenario.tasks):
                self.references |= found
            self.evaluations = [tried[id(each)].result() for each in entrants]
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _truths(self, predictor: Registered) -> list[Truth]:
        """Those of the boards on which it has a row."""
        part, truths = predictor.part, self._simulation.truths
        own = [truth for truth in truths if truth.kind == predictor.kind]
        # Whether there is a lineage differs within the paper's suite, so that gap is shown.
        if self._bench.chosen or not part.fallback or LINEAGE in handover.asked_by(part):
            return own
        return [truth for truth in own if not handover.lacking(part, self._revealed[truth.name])]

    def _evaluate(self, predictor: Registered, advance: Advance) -> Evaluation:
        evaluation, reported = Evaluation(predictor), []

        def step(done: float) -> None:
            reported.append(0.8 * done)
            advance(reported[-1])

        truths = []
        for truth in self._truths(predictor):
            if reason := self._reason_to_skip(predictor, truth):
                evaluation.rows[truth.task, truth.name] = Unscored("skipped", reason)
            else:
                truths.append(truth)
        try:
            if truths:
                assessments, evaluation.seconds = self._remembered(predictor, truths, step)
                evaluation.rows |= assessments
        except (PluginError, NotApplicableError) as error:
            evaluation.rows |= {(truth.task, truth.name): _unscored(error) for truth in truths}
        advance(1 - sum(reported))
        return evaluation

    def _reason_to_skip(self, predictor: Registered, truth: Truth) -> str | None:
        part = predictor.part
        if isinstance(part, external.Imported) and not part.file(self._scenario.name).is_file():
            return f"there is no {part.file(self._scenario.name)}"
        if lacking := handover.lacking(part, self._revealed[truth.name]):
            return f"needs {lacking}, which this scenario does not reveal"
        if part.fit is None or self._simulation.training or truth.obstacle:
            return None
        if transfer := self._simulation.transfers.get(truth.kind):
            return train.transfer_obstacle(predictor, transfer)
        if self._outcomes.single and not accepts(part.fit, "known"):
            return train.needs_whole_networks(predictor, "this scenario has none")
        if (truth.kind, truth.name) not in self.folds:
            return "on a single network, training needs experimental labels"
        return train.obstacle(self.folds[truth.kind, truth.name])

    def _remembered(
        self, predictor: Registered, truths: Sequence[Truth], advance: Advance
    ) -> tuple[dict[tuple[str, str], Assessment | Unscored], float]:
        assess = functools.partial(self._assessments, predictor, truths, advance)
        if self._keep:
            return assess()
        inputs = (
            self._simulation.digest,
            bool(predictor.part.fit) and self._simulation.training_digest,
        )
        return self._bench.executor.remember(
            [self._bench.registry.reference(predictor)], inputs, assess
        )

    def _assessments(
        self, predictor: Registered, truths: Sequence[Truth], advance: Advance
    ) -> tuple[dict[tuple[str, str], Assessment | Unscored], float]:
        """One set of scores serves all truths, unless each has its own labels to train on."""
        rows: dict[tuple[str, str], Assessment | Unscored] = {
            (truth.task, truth.name): Unscored("skipped", truth.obstacle)
            for truth in truths
            if truth.obstacle
        }
        rankable, seconds = [truth for truth in truths if not truth.obstacle], 0.0
        for name, last, scored in self._each_scoring(predictor, rankable, advance):
            own = [truth for truth in rankable if name in (None, truth.name)]
            settings = self._scenario.top_k, len(self._simulation.plan.networks) > 1
            rows |= self._bench.executor.compute(_assess, own, scored, name is not None, *settings)
            seconds += scored.seconds
            if self._keep:
                self._keep(predictor, scored.repeats[0].values, None if last else name)
        other = Unscored("skipped", "its scores were made for the folds of another truth")
        return {(truth.task, truth.name): other for truth in rankable} | rows, seconds

    def _each_scoring(
        self, predictor: Registered, truths: Sequence[Truth], advance: Advance
    ) -> Iterator[tuple[str | None, bool, Scored]]:
        """Each set of scores, with the truth that it is trained on and whether it is the last."""
        part, simulation = predictor.part, self._simulation
        if isinstance(part, external.Imported):
            read = external.read_scores(part.file(self._scenario.name), predictor.kind, simulation)
            yield read.trained_on, True, Scored(read.scores)
        elif not part.fit or simulation.training:
            yield None, True, self._scores(predictor, advance)
        elif truths and predictor.kind in simulation.transfers:
            yield EXPERIMENTAL, True, train.train_elsewhere(self._bench, simulation, predictor)
        else:
            names = list(dict.fromkeys(truth.name for truth in truths))
            for name in names:
                folds = self.folds[predictor.kind, name]
                yield (
                    name,
                    name == names[-1],
                    train.cross_validate(
                        self._bench, simulation, predictor, folds, lambda d: advance(d / len(names))
                    ),
                )

    def _scores(self, predictor: Registered, advance: Advance) -> Scored:
        """Of a predictor that needs no training, or that trains on further drawn graphs."""
        executor, kind, chunks = self._bench.executor, predictor.kind, self._outcomes.chunks
        parts = (self._bench.registry.reference(predictor),)
        purpose = f"{kind} {predictor.part.name}"
        model, seconds = None, 0.0
        if predictor.part.fit and (training := self._simulation.training):
            labels = training.labels(STRUCTURAL, kind).frequencies()
            seed = seeding.named("fit", self._scenario.seed, purpose)
            args = (kind, calling.Examples(training.batches, labels), seed)
            [(model, seconds)] = executor.map([Job(calling.fit, parts, args, bulk=True)])
        pairs = self._outcomes.pairs if kind == "pair" else None
        jobs: list[Job[Any]] = [
            Job(
                calling.score_with_remarks,
                parts,
                (kind, chunk.batches, seeding.branch(chunk.seeds, purpose), model, pairs),
                bulk=True,
            )
            for chunk in chunks
        ]
        done = executor.map(jobs, lambda: advance(1 / len(chunks)))
        seconds += sum(each.seconds for each in done)
        scores, heard = zip(*(each.value for each in done), strict=True)
        return Scored([Scores(np.concatenate(scores))], list(itertools.chain(*heard)), seconds)

    def _references(self, task: str) -> dict[tuple[str, str], Structural]:
        executor, score = self._bench.executor, functools.partial(self._score_probes, task)
        inputs = self._simulation.digest, task
        return executor.remember([], inputs, score)

    def _score_probes(self, task: str) -> dict[tuple[str, str], Structural]:
        truths = [t for t in self._simulation.truths if t.task == task and not t.obstacle]
        if not truths or not self._outcomes.has(HELD_OUT):
            return {}
        held_out = self._outcomes.labels(HELD_OUT, task)
        return self._bench.executor.compute(_references, truths, held_out)


def _assess(
    truths: Sequence[Truth], scored: Scored, trained: bool, top_k: int, by_graph: bool
) -> dict[tuple[str, str], Assessment]:
    from kobench._scoring.judging import Judge

    judge, remarks = Judge(scored.repeats), list(dict.fromkeys(scored.remarks))[:_MOST_REMARKS]
    rows = {}
    for truth in truths:
        found = judge.assess(truth.sample, truth.offsets, top_k, by_graph=by_graph)
        rows[truth.task, truth.name] = found._replace(remarks=remarks, trained=trained)
    return rows


def _references(truths: Sequence[Truth], held_out: Labels) -> dict[tuple[str, str], Structural]:
    from kobench._benchmark.rows.references import references

    return references(held_out, truths)


def _unscored(error: PluginError | NotApplicableError) -> Unscored:
    if isinstance(error, NotApplicableError):
        return Unscored("skipped", str(error))
    return Unscored("timeout" if isinstance(error, PluginTimeoutError) else "failed", str(error))
