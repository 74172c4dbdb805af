"""What both updates take and return."""

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.neighbours import Floats
from kobench_builtin.phenotypes.sums import Sums, means_and_errors

Flags = NDArray[np.bool_]
# Means, their standard errors, which mutants settled; perhaps their fixed points and efforts.
ReadOuts = tuple[Floats, Floats, Flags] | tuple[Floats, Floats, Flags, Floats, Floats]

SECONDS_TO_READ = 1e-6  # For one phenotype node in one run of a cohort.


def plain_conditions(
    network: kobench.Network, phenotype: NDArray[np.int32], runs: int, seed: np.uint64
) -> kobench.Conditions:
    """The long run of each phenotype node, from the network's start or else from drawn ones."""
    if network.start is None:
        starts = np.random.default_rng(seed).random((runs, network.graph.n)) < 0.5
    else:
        starts = np.tile(network.start, (runs, 1))
    return kobench.Conditions(starts, np.eye(len(phenotype), len(phenotype) + 1))


class Results:
    """The read-outs of all mutants, filled in one cohort after another."""

    def __init__(self, mutants: int, conditions: kobench.Conditions) -> None:
        self._runs = len(conditions.starts)
        self._means, self._errors = np.zeros((2, mutants, len(conditions.weights) + 1))
        self._efforts = np.zeros(mutants)
        self.settled = np.zeros(mutants, np.bool_)

    def fill(self, group: NDArray[np.intp], sums: Sums, settled: Flags, stretch: int = 1) -> None:
        """`stretch` is how many times longer than usual these runs were."""
        self._efforts[group] += stretch
        means, errors = means_and_errors(sums, self._runs)
        self._means[group], self._errors[group] = means[: len(group)], errors[: len(group)]
        self.settled[group] = settled[: len(group)]

    def read_outs(self, has_conditions: bool) -> ReadOuts:
        """A caller that gave no conditions expects three arrays."""
        found = self._means[:, :-1], self._errors[:, :-1], self.settled
        return (*found, self._means[:, -1], self._efforts) if has_conditions else found
