"""What all the built-in kernels are written with."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

import kobench

# For steps that only other kernels call. They allocate nothing, so numba need not count references.
kernel = kobench.jit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)
inlined = kobench.jit(_nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True)

# An unsigned index needs no test for wrap-around, but numba makes a float of signed plus unsigned.
# So kernels say which of the two they mean.
signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)
