"""Running one fit for each fold."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from kobench._base import opened_files, remarks
from kobench._base.seeds import Seeds
from kobench._data.arrays import Floats, Indices
from kobench._data.batch import GraphBatch
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins import calling
from kobench._plugins.predictor import Predictor
from kobench._plugins.reference import PartRef
from kobench._training import shared_files
from kobench._training.shared_files import Trace


class Fit(NamedTuple):
    """What one model learns from, and what it then scores."""

    examples: calling.Examples
    seed: Seeds
    batches: Sequence[GraphBatch]
    seeds: Seeds
    pairs: Indices | None


class Fitted(NamedTuple):
    """Each model's scores, what the predictor remarked, and how long it all took."""

    scores: list[Floats]
    remarks: list[str]
    seconds: float


def run_fits(
    executor: Executor,
    predictor: PartRef,
    kind: str,
    fits: Iterable[Fit],
    each: Callable[[], None] = lambda: None,
) -> Fitted:
    """Fit and score once for each of `fits`. `each` is called whenever one is done.

    What a predictor keeps while it fits one fold, it would know in the next. So every fit gets a
    process of its own, and the predictor fails if its fits share a file that they write.
    """
    isolated, package = predictor.isolated, predictor.origin.package
    jobs = (
        Job(_fit, (predictor,), (kind, fit, package), bulk=True, isolated=isolated) for fit in fits
    )
    done = executor.map(jobs, each)
    scores, heard, traces = zip(*(each.value for each in done), strict=True)
    shared_files.check([trace for trace in traces if trace])
    return Fitted(
        list(scores), [text for own in heard for text in own], sum(d.seconds for d in done)
    )


def _fit(
    predictor: Predictor, kind: str, fit: Fit, package: str
) -> tuple[Floats, list[str], Trace | None]:
    watch = opened_files.watching() if predictor.isolated else contextlib.nullcontext()
    began = shared_files.begin_fold() if predictor.isolated else 0
    with watch as opened, remarks.listening() as heard:
        scores = calling.fit_and_score(predictor, kind, *fit)
    return scores, heard, shared_files.trace(began, opened, package) if opened else None
