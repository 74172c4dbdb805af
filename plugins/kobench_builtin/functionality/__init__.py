"""The built-in definitions of function."""

import kobench
from kobench_builtin import offering
from kobench_builtin.functionality import definitions as define
from kobench_builtin.functionality.kernel.search import MAX_NODES


@offering.hook
def kobench_functionalities() -> list[kobench.Functionality]:
    return [
        kobench.Functionality("fixed-point", define.fixed_point, kernel=define.probe_fixed_points),
        kobench.Functionality(
            "uniform-fixed-point",
            define.uniform_fixed_point,
            kernel=define.probe_uniform,
            max_nodes=MAX_NODES,
        ),
        kobench.Functionality(
            "stable-fixed-point",
            define.stable_fixed_point,
            define.stays_stable,
            kernel=define.probe_stable,
        ),
        kobench.Functionality("trajectory", define.trajectory, kernel=define.probe_trajectories),
    ]
