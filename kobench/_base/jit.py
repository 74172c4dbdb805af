"""Compiling with numba, through a cache that is never stale and never in the way.

numba's own cache misses edits to a callee in another file, fails when no folder is writable, and
trusts damaged files. This one keys on all the source and all the values that a kernel can
reach, and keeps the code in a checksummed store.
"""

import contextlib
import functools
import inspect
import pickle
import sys
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba
import numpy as np
from llvmlite.binding import address_of_symbol
from numba.core import compiler, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from kobench._base.fingerprint import module_digest
from kobench._base.frozen_in import OpaqueError, code_digest, frozen_digest
from kobench._base.store import code_store, digest

_LAYOUT = "symbols, code"  # Of a stored entry.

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
        compile_ = numba.njit(**{"nogil": True, "error_model": "numpy", **options})
        with global_compiler_lock:  # The first one sets numba up, which is no plugin's own time.
            kernel = compile_(_with_unique_name(function))
        path = Path(inspect.getfile(function))
        # Closures of one function share its name, and so would the symbols of their stored code.
        if not numba.config.DISABLE_JIT and path.is_file() and not function.__closure__:
            kernel._cache = _CodeCache(path, kernel)
        return cast(F, kernel)

    return decorate if function is None else decorate(function)


def _with_unique_name(function: Any) -> Any:
    """numba names machine code after its function, and links code of one name together."""
    copy = types.FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    functools.update_wrapper(copy, function)
    copy.__kwdefaults__ = function.__kwdefaults__
    copy.__qualname__ += f"_{code_digest(function.__code__)[:8]}"
    return copy


_source_digest = functools.cache(module_digest)


def _outside_symbols(library: Any) -> list[str]:
    """What compiled code links to, besides LLVM's own."""
    module = library._final_module
    declared = (
        each for each in (*module.functions, *module.global_variables) if each.is_declaration
    )
    return [each.name for each in declared if not each.name.startswith("llvm.")]


class _CodeCache:
    """Takes the place of a numba dispatcher's cache."""

    cache_path = None

    def __init__(self, path: Path, kernel: Any) -> None:
        self._path = path
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(OpaqueError):
            if stored := code_store().get(self._key(signature, context.codegen())):
                needed, code = pickle.loads(stored)
                rtsys.initialize(context)
                # A refresh imports all that numba can compile: most of the time of loading.
                if not all(map(address_of_symbol, needed)):
                    context.refresh()
                return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals or result.lifted:
            return
        # Without a key or a writable cache the kernel still runs; it is compiled again next time.
        with contextlib.suppress(OpaqueError, OSError):
            store = code_store()
            entry = _outside_symbols(result.library), serialize.dumps(result._reduce())
            store.put(self._key(signature, result.codegen), pickle.dumps(entry))
            store.trim()

    def flush(self) -> None:
        """Nothing to drop: a changed function has a new key."""

    def _key(self, signature: Any, codegen: Any) -> str:
        function = self._kernel.py_func
        versions = (numba.__version__, np.__version__, sys.version)
        return digest(
            f"{function.__module__}.{function.__qualname__}",
            _source_digest(self._path),
            frozen_digest(self._kernel),
            str(signature),
            _LAYOUT,
            repr((codegen.magic_tuple(), numba.config.BOUNDSCHECK, versions)),
        )
