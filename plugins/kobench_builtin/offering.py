"""What every built-in part declares about itself."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import kobench


def hook(parts: Callable[[], Iterable[Any]]) -> Callable[[], list[Any]]:
    """`kobench.hookimpl`, for parts that read no files, keep no state, and give way to a user's."""

    @kobench.hookimpl
    @functools.wraps(parts)
    def declared() -> list[Any]:
        return [replace(part, depends_on=(), isolated=False, fallback=True) for part in parts()]

    return declared
