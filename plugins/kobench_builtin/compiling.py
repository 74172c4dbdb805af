"""What all the built-in kernels are written with."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

import kobench

F = TypeVar("F", bound=Callable[..., Any])

_LOCK = threading.RLock()


class Deferred:
    """Stands in for what needs numba until it is called, so that listing the parts imports none.

    Once made, the real thing takes the place of every stand-in in `namespace`: numba meets none.
    """

    def __init__(self, make: Callable[[], Any], namespace: dict[str, Any]) -> None:
        self._make, self._namespace = make, namespace
        self._real: Any = None

    def __call__(self, *args: Any) -> Any:
        return self.real()(*args)

    def real(self) -> Any:
        with _LOCK:
            if self._real is None:
                self._real = self._make()
                for name, value in list(self._namespace.items()):
                    if isinstance(value, Deferred):
                        self._namespace[name] = value.real()
        return self._real


def _compiler(inline: str = "never", **options: bool) -> Callable[[F], F]:
    def defer(function: F) -> F:
        def make() -> F:
            return kobench.jit(inline=inline, **_supported(options))(function)

        return cast(F, Deferred(make, function.__globals__))

    return defer


def _supported(options: dict[str, bool]) -> dict[str, bool]:
    """These options only add speed. Some are private to numba, so a release may drop them."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


# Python may call these. Unless a kernel allocates, numba need not count references.
allocating = _compiler(no_cfunc_wrapper=True)
compiled = _compiler(_nrt=False, no_cfunc_wrapper=True)
tiny = _compiler(_nrt=False, no_cfunc_wrapper=True, forceinline=True)
# Only other kernels call these.
kernel = _compiler(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
inlined = _compiler(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)
# numba compiles each of those on its own, and then again inside each caller. A function that is
# called from a single place compiles sooner if its source is pasted there.
pasted = _compiler("always")

# An unsigned index needs no test for wrap-around, but numba makes a float of signed plus unsigned.
# So kernels say which of the two they mean.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
