"""The built-in sources of networks."""

import kobench
from kobench_builtin import offering
from kobench_builtin.generators import duplication, files, independent


@offering.hook
def kobench_generators() -> list[kobench.Generator | kobench.Collection]:
    return [
        kobench.Generator("random", independent.random, batched=True),
        kobench.Generator(
            "duplication-divergence", duplication.duplication_divergence, batched=True
        ),
        kobench.Generator("heavy-tailed", independent.heavy_tailed, batched=True),
        kobench.Collection("file", files.from_files),
    ]
