"""What a job leaves with its worker's parent, in case the job is killed before it can answer."""

from collections.abc import Callable
from typing import NamedTuple


class LastWords(NamedTuple):
    """`text` is added to the message of a time-out or a crash, and `folder` is then removed."""

    text: str = ""
    folder: str = ""


# A worker process adds the function that sends them.
listeners: list[Callable[[LastWords], None]] = []


def leave(words: LastWords) -> None:
    """They replace any that were left before."""
    for listener in listeners:
        listener(words)
