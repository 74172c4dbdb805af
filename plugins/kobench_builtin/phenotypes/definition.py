"""The functionality `phenotype`, one probe at a time."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

import kobench

EFFECT = Fraction(1, 4)
_MOST_STATES = 1_000_000

States = NDArray[np.bool_]


@dataclass(frozen=True)
class Phenotype:
    start: States
    read_outs: dict[int, Fraction]  # By sink.


def phenotype(
    network: kobench.Network, start: States, rng: np.random.Generator
) -> Phenotype | None:
    """Each sink's share of time on, in the fixed point or cycle that a start leads to."""
    sinks = network.graph.sinks.tolist()
    return Phenotype(start, _read_outs(network, start, sinks)) if sinks else None


def keeps_phenotype(damaged: kobench.Network, wild: Phenotype) -> bool:
    """Whether, from the same start, every sink that is not knocked out moves by less than ¼."""
    sinks = [sink for sink in wild.read_outs if sink not in damaged.knocked_out]
    read_outs = _read_outs(damaged, wild.start, sinks)
    return all(abs(read_outs[sink] - wild.read_outs[sink]) < EFFECT for sink in sinks)


def _read_outs(network: kobench.Network, state: States, nodes: list[int]) -> dict[int, Fraction]:
    times: dict[bytes, int] = {}
    while (key := state.tobytes()) not in times:
        if len(times) == _MOST_STATES:
            raise kobench.InputError(f"the dynamics met no attractor in {_MOST_STATES:,} steps")
        times[key], state = len(times), network.step(state)
    cycle = list(times)[times[key] :]
    return {node: Fraction(sum(each[node] for each in cycle), len(cycle)) for node in nodes}
