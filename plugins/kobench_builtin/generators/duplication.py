"""Networks that grow by copying a gene and letting the copy's arcs diverge."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import kobench
from kobench_builtin.compiling import compiled, tiny
from kobench_builtin.draws import fair_sign, random_bits, uniform
from kobench_builtin.generators.limits import Probability

# The process visits all n² entries, so at this size one network may have 16 million arcs.
MAX_NODES = 4000


def duplication_divergence(
    seeds: NDArray[np.uint64],
    n: Annotated[int, Field(ge=2, le=MAX_NODES)],
    a: Probability,
    r: Probability,
) -> kobench.NetworkBatch:
    """Grown by copying nodes; a copy loses each arc with probability r and gains with a."""
    matrices = np.zeros((len(seeds), n, n), np.int8)
    lineages = np.empty((len(seeds), 2 * n - 1), np.int32)
    _grow(seeds.copy(), float(a), float(r), matrices, lineages)
    offsets = np.zeros(len(seeds) + 1, np.int64)
    arcs = np.count_nonzero(matrices)
    sources, targets = np.empty((2, arcs + 1), np.int32)
    signs = np.empty(arcs + 1, np.int8)
    _list_arcs(matrices, offsets, sources, targets, signs)
    graphs = kobench.GraphBatch(n, offsets, sources[:-1], targets[:-1], lineages=lineages)
    return kobench.NetworkBatch(graphs, signs[:-1])


@compiled
def _grow(seeds: Any, gain: float, loss: float, matrices: Any, lineages: Any) -> None:
    n = matrices.shape[1]
    for g in range(len(seeds)):
        signs, parent, seed = matrices[g], lineages[g], seeds[g]
        signs[1, 0], signs[0, 1] = 1, -1
        parent[0], parent[1], parent[n] = n, n, -1
        for copy in range(2, n):
            drawn = 2 * n * copy
            original = int(uniform(random_bits(seed, drawn)) * copy)
            fork = n + copy - 1
            parent[fork] = parent[original]
            parent[original] = parent[copy] = fork
            loop = signs[original, original]
            signs[copy, copy] = _diverge(loop, random_bits(seed, drawn + 1), gain, loss)
            # At `other == original`, the loop becomes both arcs between the twins.
            for other in range(copy):
                out = random_bits(seed, drawn + 2 + 2 * other)
                into = random_bits(seed, drawn + 3 + 2 * other)
                signs[copy, other] = _diverge(signs[original, other], out, gain, loss)
                signs[other, copy] = _diverge(signs[other, original], into, gain, loss)


@tiny
def _diverge(sign: Any, bits: np.uint64, gain: float, loss: float) -> Any:
    chance = uniform(bits)
    return sign * (chance >= loss) + (sign == 0) * (chance < gain) * fair_sign(bits)


@compiled
def _list_arcs(matrices: Any, offsets: Any, sources: Any, targets: Any, signs: Any) -> None:
    arc = np.uint64(0)
    for g in range(len(matrices)):
        for source in range(matrices.shape[1]):
            for target in range(matrices.shape[2]):
                sign = matrices[g, source, target]
                sources[arc], targets[arc], signs[arc] = source, target, sign
                arc += np.uint64(sign != 0)
        offsets[g + 1] = arc
