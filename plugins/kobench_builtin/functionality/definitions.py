"""What it means for a network to have a function, one state at a time and in bulk."""

import numpy as np
from numpy.typing import NDArray

import kobench
from kobench_builtin.functionality.kernel import driver, single
from kobench_builtin.functionality.kernel.replay import Keep

States = NDArray[np.bool_]


def trajectory(network: kobench.Network, start: States, rng: np.random.Generator) -> States | None:
    """Every state on the way from a start to a fixed point other than all-off."""
    path = network.settle(start)
    return path if path is not None and path[-1].any() else None


def fixed_point(network: kobench.Network, start: States, rng: np.random.Generator) -> States | None:
    """The fixed point, other than all-off, that is reached from a start."""
    path = trajectory(network, start, rng)
    return None if path is None else path[-1:]


def stable_fixed_point(
    network: kobench.Network, start: States, rng: np.random.Generator
) -> States | None:
    """A fixed point that the dynamics returns to after any one node is flipped."""
    function = fixed_point(network, start, rng)
    return function if function is not None and stays_stable(network, function) else None


def stays_stable(network: kobench.Network, function: States) -> bool:
    """Whether the state is fixed, and is returned to after a flip of any node not knocked out."""
    [state] = function
    if not network.same_state(network.step(state), state):
        return False
    nodes = np.arange(len(state))
    paths = (network.settle(state ^ (nodes == i)) for i in nodes if i not in network.knocked_out)
    return all(path is not None and network.same_state(path[-1], state) for path in paths)


def uniform_fixed_point(
    network: kobench.Network, start: States, rng: np.random.Generator
) -> States | None:
    """A uniform draw from all fixed points but all-off."""
    return driver.draw_fixed_point(network, rng.integers(2**64, size=1, dtype=np.uint64))


def probe_fixed_points(networks: kobench.NetworkBatch, probing: kobench.Probing) -> kobench.Tally:
    plain = networks.rules is None and networks.thresholds is None and networks.starts is None
    kernel = single.probe_once if probing.once and plain else driver.probe
    return kernel(networks, probing)


def probe_trajectories(networks: kobench.NetworkBatch, probing: kobench.Probing) -> kobench.Tally:
    return driver.probe(networks, probing, Keep.TRAJECTORY)


def probe_stable(networks: kobench.NetworkBatch, probing: kobench.Probing) -> kobench.Tally:
    return driver.probe(networks, probing, Keep.STABILITY)


def probe_uniform(networks: kobench.NetworkBatch, probing: kobench.Probing) -> kobench.Tally:
    return driver.probe(networks, probing, uniform=True)
