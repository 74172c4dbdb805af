"""Checking the arcs that a caller gives to `Graph`, so that no mistake becomes another graph."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kobench._base.errors import InputError

_FOR_A_MATRIX = "For an adjacency matrix, call kobench.read(matrix).graph"
_FOR_NAMES = "For arcs with names or signs, call kobench.Network.from_arcs(arcs)"


def checked_arcs(n: int, arcs: Any) -> NDArray[np.int64]:
    """The arcs as an m × 2 array. A flat list of ends, two for each arc, is taken too."""
    try:
        given = np.asarray(arcs)
    except ValueError:  # Its rows differ in length.
        given = np.empty(1, object)
    if not given.size:
        return np.zeros((0, 2), np.int64)
    if given.shape == (n, n) != (2, 2) and given.dtype.kind in "biuf":
        advice = f"{_FOR_A_MATRIX}. {_FOR_NAMES}" if n == 3 else _FOR_A_MATRIX
        raise InputError(f"arcs are (source, target) pairs, not an {n} × {n} array. {advice}")
    paired = given.shape[1:] == (2,) or (given.ndim == 1 and len(given) % 2 == 0)
    if not paired or (ends := _whole_numbers(given)) is None:
        raise InputError(f"arcs are a list of (source, target) pairs of node numbers. {_FOR_NAMES}")
    if not 0 <= ends.min() <= ends.max() < n:
        raise InputError(f"the ends of an arc must lie between 0 and {n - 1}")
    if given.shape == (n, n) and not isinstance(arcs[0], tuple):
        _rule_out_a_matrix(given)
    return ends.reshape(-1, 2)


def _whole_numbers(given: np.ndarray) -> NDArray[np.int64] | None:
    if given.dtype.kind in "biu":
        return given.astype(np.int64, copy=False)
    try:
        with np.errstate(invalid="ignore"):
            whole = given.astype(np.int64)
    except (TypeError, ValueError):
        return None
    return whole if given.dtype.kind == "U" or (whole == given).all() else None


def _rule_out_a_matrix(given: np.ndarray) -> None:
    """On two nodes, a 2 × 2 array could be two arcs or an adjacency matrix.

    It is taken as arcs only if it looks like the output of `numpy.argwhere`.
    """
    first, second = given.tolist()
    doubt = (
        f"{[first, second]} could be two arcs or an adjacency matrix. {_FOR_A_MATRIX}. "
        "For arcs, write each one as a tuple"
    )
    if given.dtype.kind not in "iu" or first >= second:
        raise InputError(doubt)
    if np.argwhere(given).tolist() != [first, second]:
        warnings.warn(f"{doubt}. It was read as two arcs.", stacklevel=4)
