"""Names for the arrays that the data types hold."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Bools = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Offsets = NDArray[np.int64]
Signs = NDArray[np.int8]
Counts = NDArray[np.integer[Any]]

T = TypeVar("T", bound=np.generic)


def frozen(values: ArrayLike, dtype: type[T]) -> NDArray[T]:
    """A contiguous, read-only view of `values`, copied only if the type or layout differs."""
    view = np.ascontiguousarray(values, dtype=dtype).view()
    view.flags.writeable = False
    return view


def offsets_of(sizes: ArrayLike) -> Offsets:
    """Where each of a row of segments starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def narrowed(values: Counts) -> Counts:
    """The same numbers in the narrowest type that holds them, for storing and sending."""
    ends = (values.min(initial=0), values.max(initial=0))
    return values.astype(np.result_type(*map(np.min_scalar_type, ends)))
