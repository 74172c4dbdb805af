"""Two wide values for numba kernels: `Lanes`, 512 bits, and `Reals`, 32 floats.

Both are LLVM vector types. LLVM keeps them in the widest registers that the CPU has and splits them
where it has none so wide, so the results are the same everywhere. They exist only in compiled code;
in memory, each is one row of a two-dimensional array.
"""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from kobench_builtin.compiling import Deferred
from kobench_builtin.vectors.sizes import LANES as LANES
from kobench_builtin.vectors.sizes import WIDTH as WIDTH
from kobench_builtin.vectors.sizes import WORDS as WORDS

Lanes: TypeAlias = Any
LaneRows = NDArray[np.uint64]
RealRows = NDArray[np.float64]

T = TypeVar("T", bound=np.generic)


def lane_rows(count: int) -> LaneRows:
    """Zeroed memory for `count` values of `Lanes`."""
    return _aligned(count, WORDS, np.uint64)


def real_rows(count: int) -> RealRows:
    """Zeroed memory for `count` values of `Reals`."""
    return _aligned(count, WIDTH, np.float64)


def as_flags(rows: LaneRows) -> NDArray[np.bool_]:
    """Rows × lanes."""
    return np.unpackbits(rows.astype("<u8").view(np.uint8), 1, bitorder="little").view(np.bool_)


def _aligned(count: int, width: int, dtype: type[T]) -> NDArray[T]:
    """A row that straddled two cache lines would cost two loads."""
    memory = np.zeros(count * width + 8, dtype)
    skip = -memory.ctypes.data % 64 // 8
    return memory[skip : skip + count * width].reshape(count, width)


def _operation(name: str) -> Any:
    def find() -> Any:
        from kobench_builtin.vectors import intrinsics

        return getattr(intrinsics, name)

    return Deferred(find, {})


load, store = map(_operation, ("load", "store"))
every, count, some, lowest, noise = map(_operation, ("every", "count", "some", "lowest", "noise"))
xorshift = _operation("xorshift")
reals, masked = map(_operation, ("reals", "masked"))
