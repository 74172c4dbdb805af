"""What boosting knows of a gene: its place in the graph, and the known labels around it."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import sparse

import kobench
from kobench_builtin.neighbours import Floats
from kobench_builtin.predictors import clustering, cores
from kobench_builtin.predictors.undirected import Matrix, averaging, edges, normalised, spread

COORDINATES = 96
INNER_FOLDS = 10


@dataclass(frozen=True)
class Surroundings:
    """All that the graph alone says, by gene.

    Attributes:
        shape: Degrees, k-core, overlap and clustering, and their statistics over the neighbours.
        place: Spectral coordinates, of length 1.
    """

    arcs: Matrix
    edges: Matrix
    jaccard: Matrix
    shape: Floats
    place: Floats


def rounded(values: Floats) -> Floats:
    """To multiples of 2⁻²⁰, so that a learner sees the same numbers on every CPU.

    CPUs differ in the last bits of a logarithm or a sum, and a tree would split on that noise. The
    threshold for rounding up is no simple fraction, so that no common value lies right on it.
    """
    return np.asarray(np.floor(values * 2**20 + 2**-0.5) / 2**20)


def surroundings(graph: kobench.Graph) -> Surroundings:
    """Kept for the next call, since every fold asks for the same."""
    return _surroundings(graph.n, np.column_stack([graph.sources, graph.targets]).tobytes())


@functools.lru_cache(maxsize=2)
def _surroundings(n: int, ends: bytes) -> Surroundings:
    graph = kobench.Graph(n, np.frombuffer(ends, np.int32))
    arcs, both = graph.sparse, edges(graph)
    jaccard, mean, degrees = clustering.jaccard(both), averaging(both), both.sum(axis=1)
    counts = [degrees, cores.core_numbers(both), jaccard.sum(axis=1), arcs.sum(0), arcs.sum(1)]
    own = np.column_stack([*np.log1p(counts), clustering.coefficients(both)])
    around = [mean @ own, mean @ own**2 - (mean @ own) ** 2, spread(mean, own, 0.9)]
    extremes = [_over_neighbours(pick, both, own) for pick in (np.minimum, np.maximum)]
    shape = np.column_stack([own, *around, *extremes, np.log1p(mean.sum(axis=0))])
    return Surroundings(arcs, both, jaccard, shape, _coordinates(both))


def _over_neighbours(pick: np.ufunc, both: Matrix, values: Floats) -> Floats:
    picked, linked = np.zeros_like(values), np.diff(both.indptr) > 0
    if linked.any():
        picked[linked] = pick.reduceat(values[both.indices], both.indptr[:-1][linked])
    return picked


def _coordinates(both: Matrix) -> Floats:
    """The leading eigenvectors, by subspace iteration. Padded degrees keep twigs out of them."""
    n = both.shape[0]
    step = normalised(both, padding=both.nnz / n / 2)
    start = np.random.default_rng(0).normal(size=(n, min(n, COORDINATES + 16)))
    basis = start.copy()
    for _ in range(12):
        for _ in range(3):
            basis += step @ basis
        basis = np.linalg.qr(basis)[0]
    vectors = basis @ np.linalg.eigh(basis.T @ (step @ basis))[1][:, : -COORDINATES - 1 : -1]
    vectors *= np.where(start[:, 0] @ vectors < 0, -1, 1)  # The solver may return either sign.
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-6))


def labels_around(
    graph: Surroundings, positive: Floats, known: Floats, rng: np.random.Generator
) -> Floats:
    """Several estimates of each gene's share of positives, from the labels of other genes.

    `known` is the weight of each gene's label, and `positive` the part of that which is positive.
    Known genes take turns to be hidden, so that none has its own label among its features.
    """
    turn = np.where(known > 0, rng.permutation(len(known)) % INNER_FOLDS, INNER_FOLDS)
    shown = turn[:, np.newaxis] != np.arange(INNER_FOLDS + 1)
    prior = positive.sum() / known.sum()
    hits, weights = positive[:, np.newaxis] * shown, known[:, np.newaxis] * shown
    own = np.arange(len(known)), turn
    features = [_ridge(graph.edges, hits - prior * weights, weights)[own]]
    for reached, faint in _reaches(graph, np.hstack([hits, weights])):
        near_hits, near = (half[own] for half in np.hsplit(reached, 2))
        share = np.clip((near_hits + faint * prior) / (near + faint), 1e-4, 1 - 1e-4)
        features += [np.log(share / (1 - share)), np.log(near_hits + faint * prior + 1e-9)]
    return np.column_stack(features)


def _reaches(graph: Surroundings, values: Floats) -> list[tuple[Floats, float]]:
    """`values` as they reach each gene in various ways, each with the weight of a prior."""
    both, arcs = graph.edges, graph.arcs
    even, mean = normalised(both), averaging(both)
    down, up = averaging(arcs), averaging(sparse.csr_array(arcs.T))
    return [
        (both @ values, 1.0),
        (graph.jaccard @ values, 0.2),
        (both @ (mean @ values), 0.2),
        (arcs @ (up @ values), 0.2),  # Genes with the same targets.
        (arcs.T @ (down @ values), 0.2),  # Genes with the same regulators.
        (spread(even, values, 0.5), 0.01),
        (spread(even, values, 0.9), 0.01),
        (spread(normalised(sparse.csr_array(graph.jaccard + 0.05 * both)), values, 0.8), 0.01),
    ]


def _ridge(both: Matrix, residuals: Floats, weights: Floats, penalty: float = 3.0) -> Floats:
    """Ridge regression on who a gene's neighbours are, by conjugate gradients on each column."""
    near = both + sparse.eye_array(both.shape[0])
    design = sparse.diags_array(near.sum(axis=1) ** -0.5) @ near
    rest = design.T @ residuals
    solution, direction, size = np.zeros_like(rest), rest.copy(), np.square(rest).sum(axis=0)
    for _ in range(25):
        image = design.T @ (weights * (design @ direction)) + penalty * direction
        length = size / np.maximum((direction * image).sum(axis=0), 1e-300)
        solution, rest = solution + length * direction, rest - length * image
        size, before = np.square(rest).sum(axis=0), size
        direction = rest + size / np.maximum(before, 1e-300) * direction
    return np.asarray(design @ solution)
