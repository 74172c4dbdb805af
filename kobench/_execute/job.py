"""A unit of work. Its bytes say all that its result depends on, so they are its cache key too."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from kobench._plugins.reference import PartRef

T = TypeVar("T")


class Done(NamedTuple, Generic[T]):
    value: T
    seconds: float  # Without loading plugins and compiling.


@dataclass(frozen=True)
class Job(Generic[T]):
    """`function(*parts, *args)`, with each of `parts` resolved in the worker.

    A `bulk` result is a step towards a smaller one, and is kept past its run only if slow. An
    `isolated` job gets a process of its own, so that nothing that it sees is left for the next.
    """

    function: Callable[..., T]
    parts: tuple[PartRef, ...]
    args: tuple[Any, ...]
    bulk: bool = False
    isolated: bool = False

    @property
    def self_limiting(self) -> bool:
        """A simulation that needs no isolation ends by its own limits, and has no time-out."""
        simulating = ("generator", "functionality", "update")
        return all(each.kind in simulating and not each.isolated for each in self.parts)
