"""What a predictor wants the reader of its row to know."""

import contextlib
import contextvars
from collections.abc import Iterator

from kobench._base.log import log

_heard: contextvars.ContextVar[list[str]] = contextvars.ContextVar("remarks")


def remark(text: str) -> None:
    """Put a note under a predictor's row on the board. Call it while the predictor fits or scores.

    Args:
        text: A short note, such as that the scores are estimates. Outside a benchmark it is logged.

    Examples:
        >>> def rough(graph):
        ...     kobench.remark("counts self-loops as targets")
        ...     return graph.adjacency.sum(axis=1)
        >>> results = kobench.run("quick", graphs=2, predictors=[kobench.Predictor("rough", rough)])
        >>> results.leaderboards[0].boards[0].entries[0].remarks
        ['counts self-loops as targets']
    """
    if (heard := _heard.get(None)) is None:
        log.info(str(text))
    elif str(text) not in heard:
        heard.append(str(text))


@contextlib.contextmanager
def listening() -> Iterator[list[str]]:
    """Collects the remarks that are made inside, each once."""
    token = _heard.set(heard := list[str]())
    try:
        yield heard
    finally:
        _heard.reset(token)
