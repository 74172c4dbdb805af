"""Compiling with numba, and keeping the code for later runs."""

import contextlib
import functools
import inspect
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import numba

from kobench._base import code_cache
from kobench._base.frozen_in import code_digest

try:
    from numba.core.compiler_lock import global_compiler_lock
except ImportError:  # It is private to numba, and here it only stops a job's clock.
    global_compiler_lock = contextlib.nullcontext()

F = TypeVar("F", bound=Callable[..., Any])


@overload
def jit(function: F, /) -> F: ...
@overload
def jit(**options: Any) -> Callable[[F], F]: ...
def jit(function: F | None = None, /, **options: Any) -> F | Callable[[F], F]:
    """Compile a function with `numba.njit`, and cache the compiled code for later runs.

    Args:
        function: The function to compile. Omit it to give options, as in `@jit(fastmath=True)`.
        **options: Options of `numba.njit`. By default, the compiled function releases the GIL, and
            divides by zero as numpy does.

    Returns:
        The compiled function, or a decorator if `function` was left out.

    Examples:
        >>> import math
        >>> def norm(x, y):
        ...     return math.sqrt(x * x + y * y)
        >>> kobench.jit(norm)(3.0, 4.0)
        5.0
    """

    def decorate(function: F) -> F:
        compile_ = numba.njit(**{"nogil": True, "error_model": "numpy", **options})
        with global_compiler_lock:  # The first one sets numba up, which is no plugin's own time.
            kernel = compile_(_with_unique_name(function))
        path = Path(inspect.getfile(function))
        # Closures of one function share its name, and so would the symbols of their stored code.
        if not numba.config.DISABLE_JIT and path.is_file() and not function.__closure__:
            code_cache.attach(kernel, path)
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
