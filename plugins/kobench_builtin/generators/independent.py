"""Networks whose arcs are independent, given each regulator's chance of reaching a target."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.draws import fair_sign, random_bits, uniform
from kobench_builtin.generators.limits import Nodes, Probability, check_arcs

# Below this chance it is cheaper to draw the gaps between arcs than to visit every target.
SPARSE = 0.05


def random(seeds: NDArray[np.uint64], n: Nodes, p: Probability) -> kobench.NetworkBatch:
    """Each of the n² arcs exists with probability p, with a fair sign."""
    return _draw(seeds, np.full(n, float(p)))


def heavy_tailed(
    seeds: NDArray[np.uint64],
    n: Nodes,
    degree: Annotated[float, Field(gt=0)],
    exponent: Annotated[float, Field(ge=1.5, le=100)] = 2.0,
) -> kobench.NetworkBatch:
    """Out-degrees follow a power law around a mean degree; targets are uniform.

    The regulator of rank k reaches each target with a chance proportional to
    k ** (-1 / (exponent - 1)), capped at 1, so that P(out-degree = d) falls as d ** -exponent.
    """
    if degree > n:
        raise kobench.InputError(f"the mean degree, {degree}, cannot exceed n = {n}")
    weights = np.arange(1.0, n + 1) ** (-1 / (exponent - 1))
    # With the first k regulators capped, the rest share what is left of the mean degree.
    scales = (degree - np.arange(n)) / np.cumsum(weights[::-1])[::-1]
    scale = scales[np.argmax(scales * weights <= 1 + 1e-12)]
    return _draw(seeds, np.minimum(1.0, scale * weights))


def _draw(seeds: NDArray[np.uint64], chances: NDArray[np.float64]) -> kobench.NetworkBatch:
    n = len(chances)
    check_arcs(n * chances.sum())
    offsets = np.zeros(len(seeds) + 1, np.int64)
    room = int(len(seeds) * n * chances.sum() * 1.05) + 2 * n + 64
    while True:
        sources, targets = np.empty((2, room), np.int32)
        signs = np.empty(room, np.int8)
        if _fill(seeds.copy(), chances, offsets, sources, targets, signs):
            used = slice(offsets[-1])
            graphs = kobench.GraphBatch(n, offsets, sources[used], targets[used])
            return kobench.NetworkBatch(graphs, signs[used])
        room *= 2


@compiled
def _fill(seeds: Any, chances: Any, offsets: Any, sources: Any, targets: Any, signs: Any) -> bool:
    """Draw one network for each seed. False if the arrays are too short."""
    n, arc = len(chances), np.uint64(0)
    for g in range(len(seeds)):
        for source in range(n):
            if np.int64(arc) + n > len(signs):
                return False
            chance, drawn = chances[source], source * (n + 1)
            if chance >= SPARSE:
                for target in range(n):
                    bits = random_bits(seeds[g], drawn + target)
                    sources[arc], targets[arc], signs[arc] = source, target, fair_sign(bits)
                    arc += np.uint64(uniform(bits) < chance)
            elif chance > 0:
                position, scale = -1.0, 1 / np.log1p(-chance)
                for draw in range(n):
                    bits = random_bits(seeds[g], drawn + draw)
                    position += 1 + np.floor(np.log1p(-uniform(bits)) * scale)
                    if not position < n:
                        break
                    sources[arc], targets[arc], signs[arc] = source, position, fair_sign(bits)
                    arc += np.uint64(1)
        offsets[g + 1] = arc
    return True
