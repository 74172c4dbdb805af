"""A unit of work. Its bytes say all that its result depends on, so they are its cache key too."""

import io
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from kobench._plugins.handle import Handle
from kobench._plugins.origins import InMemory, is_builtin

T = TypeVar("T")


class Done(NamedTuple, Generic[T]):
    value: T
    seconds: float  # Without loading plugins and compiling.


@dataclass(frozen=True)
class Job(Generic[T]):
    """`function(*parts, *args)`, where the parts are what `handles` stand for."""

    function: Callable[..., T]
    handles: tuple[Handle, ...]
    args: tuple[Any, ...]

    @property
    def cacheable(self) -> bool:
        """Code that exists only in memory cannot be fingerprinted."""
        return not any(isinstance(handle.origin, InMemory) for handle in self.handles)

    @property
    def self_limiting(self) -> bool:
        """kobench's own simulations end by their own limits, and need no time-out."""
        simulating = ("generator", "functionality")
        return all(each.kind in simulating and is_builtin(each.origin) for each in self.handles)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        pickler = pickle.Pickler(buffer, protocol=4)
        pickler.fast = True  # No memo, so that equal jobs have equal bytes.
        pickler.dump(self)
        return buffer.getvalue()
