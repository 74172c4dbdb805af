"""What knock-outs do to a network's outputs: the functionality `phenotype`, and the updates."""

import kobench
from kobench_builtin import offering
from kobench_builtin.phenotypes import asynchronous, definition, probes, synchronous


@offering.hook
def kobench_functionalities() -> list[kobench.Functionality]:
    return [
        kobench.Functionality(
            "phenotype", definition.phenotype, definition.keeps_phenotype, kernel=probes.probe
        )
    ]


@offering.hook
def kobench_updates() -> list[kobench.Update]:
    return [
        kobench.Update("synchronous", synchronous.read_out, cost=synchronous.cost),
        kobench.Update("asynchronous", asynchronous.read_out, random=True, cost=asynchronous.cost),
    ]
