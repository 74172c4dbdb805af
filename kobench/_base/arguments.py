"""Checks on the arguments of the public functions."""

import os
import re
from collections.abc import Iterable
from numbers import Integral
from typing import TypeVar, cast

from kobench._base.errors import InputError

T = TypeVar("T")


def as_list(given: Iterable[T]) -> list[T]:
    """Where several are expected, one name, path or plugin means just that one."""
    alone = isinstance(given, str | os.PathLike) or not isinstance(given, Iterable)
    return [cast(T, given)] if alone else list(given)


def fits(pattern: str, name: str) -> bool:
    """Whether `name` is `pattern`, in which `*` stands for any text."""
    return bool(re.fullmatch(".*".join(map(re.escape, re.split(r"\*+", pattern))), name))


def check_range(name: str, value: int, least: int, most: int) -> None:
    if not isinstance(cast(object, value), Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if not least <= value <= most:
        raise InputError(f"{name} must lie between {least:,} and {most:,}, not {value:,}")
