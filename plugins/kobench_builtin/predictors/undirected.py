"""A graph without directions or self-loops, and what is spread over it."""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

import kobench
from kobench_builtin.neighbours import Floats, Neighbours

Matrix: TypeAlias = Any  # A CSR array of floats. Its stubs cannot tell what a product is.

ROUNDS = 30


def edges(graphs: kobench.Graph | kobench.GraphBatch) -> Matrix:
    """1 between any two different nodes that an arc joins, either way."""
    arcs = graphs.sparse
    both = sparse.csr_array(arcs.maximum(arcs.T))
    both = sparse.csr_array(both - sparse.diags_array(both.diagonal()))
    both.eliminate_zeros()
    return both


def neighbours(matrix: Matrix) -> Neighbours:
    return Neighbours(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32))


def averaging(matrix: Matrix) -> Matrix:
    """Times a vector, it gives each node's mean over its neighbours; 0 if there is none."""
    return sparse.csr_array(sparse.diags_array(_inverse(matrix.sum(axis=1))) @ matrix)


def normalised(matrix: Matrix, padding: float = 0.0) -> Matrix:
    """Each edge over the geometric mean of its ends' degrees, each with `padding` added."""
    scale = sparse.diags_array(np.sqrt(_inverse(matrix.sum(axis=1) + padding)))
    return sparse.csr_array(scale @ matrix @ scale)


def spread(step: Matrix, values: Floats, damping: float) -> Floats:
    """Σ (damping · step)ᵏ values, over k = 1 to 30."""
    total = np.zeros_like(values)
    for _ in range(ROUNDS):
        total = step @ (damping * (values + total))
    return total


def _inverse(values: Floats) -> Floats:
    return np.divide(1, values, out=np.zeros_like(values), where=values > 0)
