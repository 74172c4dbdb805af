"""A digest of all that numba freezes into a kernel.

Machine code holds more than a function's source: the kernels that it calls, wherever they live,
and the value that each global had, which may have come from a data file or the environment.
"""

import enum
import inspect
import sys
import types
from collections.abc import Iterator
from typing import Any

import numpy as np

from kobench._base.store import digest

# What these define changes only with their versions, which are part of every key.
_TRUSTED = {"numpy", "numba", "llvmlite", "scipy", *sys.stdlib_module_names}
_LITERALS = (bool, int, float, complex, str, bytes, range, slice, type(None), type(...), np.dtype)


class OpaqueError(Exception):
    """The kernel reads a value whose content cannot be told, so its code must not be kept."""


def code_digest(code: types.CodeType) -> str:
    """Covers a function's own instructions."""
    return digest(*_describe(code, (), set()))


def frozen_digest(kernel: Any) -> str:
    """Covers a kernel, its options, and all that it reads. Raises `OpaqueError` if it cannot."""
    return digest(*_describe(kernel, (), set()))


def _describe(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[str | bytes]:
    """`names` are those that the code in hand mentions: the attributes that it may read."""
    yield type(value).__name__
    if isinstance(value, (*_LITERALS, enum.Enum)):
        yield repr(value)
    elif isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        yield from (f"{value.dtype} {value.shape}", value.tobytes())
    elif isinstance(value, frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, tuple | list | dict):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        for each in value.items() if isinstance(value, dict) else value:
            yield from _describe(each, names, seen)
    elif isinstance(value, types.CodeType):
        yield from (value.co_code, repr((value.co_names, value.co_varnames, value.co_argcount)))
        yield from _describe(value.co_consts, (), seen)
    elif (visit := (id(value), names if inspect.ismodule(value) else ())) in seen:
        yield str(getattr(value, "__name__", ""))
    else:
        seen.add(visit)
        yield from _describe_named(value, names, seen)


def _describe_named(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[str | bytes]:
    if inspect.ismodule(value):
        yield value.__name__
        if not _is_trusted(value.__name__):
            yield from _describe(_among(vars(value), names), names, seen)
    elif compiled := getattr(value, "py_func", None) or getattr(value, "_defn", None):
        yield repr(
            (sorted(getattr(value, "targetoptions", {}).items()), getattr(value, "locals", 0))
        )
        yield from _describe(compiled, (), seen)
    elif inspect.isclass(value):
        yield f"{value.__module__}.{value.__qualname__} {getattr(value, '_fields', '')}"
        members = list(value) if issubclass(value, enum.Enum) else []
        yield from _describe([members, getattr(value, "_field_defaults", {})], (), seen)
    elif inspect.isfunction(value) and not _is_trusted(value.__module__):
        own = tuple(_mentioned(value.__code__))
        captured = [cell.cell_contents for cell in value.__closure__ or ()]
        read = [value.__code__, value.__defaults__, captured, _among(value.__globals__, own)]
        yield from _describe(read, own, seen)
    elif _is_numba_type(value) or _is_library_object(value):
        yield str(getattr(value, "__qualname__", None) or getattr(value, "__name__", value))
    else:
        raise OpaqueError


def _mentioned(code: types.CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _mentioned(inner)


def _among(namespace: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: namespace[name] for name in names if name in namespace}


def _is_trusted(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _TRUSTED


def _is_numba_type(value: Any) -> bool:
    """A type of numba or LLVM, which its text describes in full."""
    kinds = (f"{each.__module__}.{each.__name__}" for each in type(value).__mro__)
    return not {"numba.core.types.abstract.Type", "llvmlite.ir.types.Type"}.isdisjoint(kinds)


def _is_library_object(value: Any) -> bool:
    """Such as `numpy.sqrt`, `math.exp` or `typing.Any`."""
    home = getattr(value, "__module__", None) or type(value).__module__
    return callable(value) and hasattr(value, "__name__") and _is_trusted(home)
