"""Compiling with numba, through a cache that is never stale and never in the way.

numba's own cache misses edits to a callee in another file, fails when no folder is writable, and
trusts damaged files. This one keys on all the source that a kernel can reach and keeps the code in
a checksummed store.
"""

import contextlib
import functools
import inspect
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import compiler, serialize

from kobench._base.fingerprint import module_digest
from kobench._base.store import code_store, digest

F = TypeVar("F", bound=Callable[..., Any])


@overload
def jit(function: F, /) -> F: ...
@overload
def jit(**options: Any) -> Callable[[F], F]: ...
def jit(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """Compile a function with `numba.njit`, and keep the code for later runs.

    The function releases the GIL and divides as numpy does, unless `options` say otherwise.
    """

    def decorate(function: F) -> F:
        kernel = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
        path = Path(inspect.getfile(function))
        # A closure's captured values are compiled in, and the source does not show them.
        if not numba.config.DISABLE_JIT and path.is_file() and not function.__closure__:
            kernel._cache = _CodeCache(path, f"{function.__module__}.{function.__qualname__}")
        return cast(F, kernel)

    return decorate if function is None else decorate(function)


_source_digest = functools.cache(module_digest)


class _CodeCache:
    """Takes the place of a numba dispatcher's cache."""

    cache_path = None

    def __init__(self, path: Path, name: str) -> None:
        self._path = path
        self._name = name

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        stored = code_store().get(self._key(signature, context.codegen()))
        if stored is None:
            return None
        return compiler.CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals or result.lifted:
            return
        # Without a writable cache the kernel still runs; it is compiled again next time.
        with contextlib.suppress(OSError):
            store = code_store()
            store.put(self._key(signature, result.codegen), serialize.dumps(result._reduce()))
            store.trim()

    def flush(self) -> None:
        """Nothing to drop: a changed function has a new key."""

    def _key(self, signature: Any, codegen: Any) -> str:
        machine = (codegen.magic_tuple(), numba.__version__, numba.config.BOUNDSCHECK, sys.version)
        return digest(self._name, _source_digest(self._path), str(signature), repr(machine))
