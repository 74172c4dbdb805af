"""A cache of numba's machine code that is never stale and never in the way.

numba's own cache misses edits to a callee in another file, fails when no folder is writable, and
trusts damaged files. This one keys on all the source and all the values that a kernel can
reach, and keeps the code in a checksummed store.

It rests on numba's private interfaces, which any release may change. So each use of them is
inside `_unless_numba_changed`, and a failure only means that the kernel is compiled again.
"""

import contextlib
import functools
import pickle
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np

from kobench._base.errors import describe
from kobench._base.fingerprint import module_digest
from kobench._base.frozen_in import OpaqueError, frozen_digest
from kobench._base.log import log
from kobench._base.store import code_store, digest

_LAYOUT = "symbols, code"  # Of a stored entry.

_source_digest = functools.cache(module_digest)
_warned = False


@contextlib.contextmanager
def _unless_numba_changed() -> Iterator[None]:
    global _warned
    try:
        yield
    except (OpaqueError, OSError):
        pass  # This kernel has no key, or the cache is not writable.
    except MemoryError:
        raise
    except Exception as error:
        if not _warned:
            _warned = True
            log.warning(
                f"compiled code cannot be kept with numba {numba.__version__} ({describe(error)}), "
                "so every run compiles again. The results are the same"
            )


def attach(kernel: Any, path: Path) -> None:
    """Make a numba dispatcher keep its code here. `path` is the file of its source."""
    with _unless_numba_changed():
        kernel._cache = _CodeCache(path, kernel, kernel._cache)


class _CodeCache:
    """Takes the place of a dispatcher's empty cache, which still answers all other calls."""

    def __init__(self, path: Path, kernel: Any, empty_cache: Any) -> None:
        self._path, self._kernel, self._empty_cache = path, kernel, empty_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._empty_cache, name)

    def load_overload(self, *args: Any, **kwargs: Any) -> Any:
        with _unless_numba_changed():
            return self._load(*args, **kwargs)
        return None

    def save_overload(self, *args: Any, **kwargs: Any) -> None:
        with _unless_numba_changed():
            self._save(*args, **kwargs)

    def _load(self, signature: Any, context: Any) -> Any:
        from llvmlite.binding import address_of_symbol
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        if not (stored := code_store().get(self._key(signature, context.codegen()))):
            return None
        needed, code = pickle.loads(stored)
        rtsys.initialize(context)
        # A refresh imports all that numba can compile: most of the time of loading.
        if not all(map(address_of_symbol, needed)):
            context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(code))

    def _save(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals or result.lifted:
            return
        store = code_store()
        entry = _outside_symbols(result.library), dumps(result._reduce())
        store.put(self._key(signature, result.codegen), pickle.dumps(entry))
        store.trim()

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


def _outside_symbols(library: Any) -> list[str]:
    """What compiled code links to, besides LLVM's own."""
    module = library._final_module
    declared = (
        each for each in (*module.functions, *module.global_variables) if each.is_declaration
    )
    return [each.name for each in declared if not each.name.startswith("llvm.")]
