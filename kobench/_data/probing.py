"""What is asked of a functionality's kernel, and the counts that it gives back."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kobench._base.seeds import Seeds
from kobench._data.arrays import Indices
from kobench._data.batch import GraphBatch

# A search gives up once it has made TRIES_PER_SUCCESS tries for each success and GRACE more.
# The grace keeps bad luck at the start from ending a search that is above the bar.
TRIES_PER_SUCCESS = 10_000
GRACE = 10


def step_limit(work_per_step: int) -> int:
    """How many updates one probe may take. Reaching it is an error, never a silent drop."""
    return max(10_000, 4 * 10**9 // work_per_step)


class Tally(NamedTuple):
    """For each network, in how many of its accepted probes each event happened.

    A count that nobody asked for has no columns.

    Attributes:
        accepted: Per network; fewer than asked for if the kernel gave up.
        unsettled: Per network; 1 if a probe ran past the step limit, which voids the counts.
        lethal: networks × nodes.
        synthetic_lethal: networks × pairs; lethal together, each viable alone.
        both_viable: networks × pairs; each viable alone.
        synthetic_viable: networks × pairs; viable together, each lethal alone.
        suppressed: networks × pairs; viable together, exactly one lethal alone.
        lethal_arc: Per arc of the batch; deleting it is lethal.
    """

    accepted: Indices
    unsettled: Indices
    lethal: Indices
    synthetic_lethal: Indices
    both_viable: Indices
    synthetic_viable: Indices
    suppressed: Indices
    lethal_arc: Indices


@dataclass(frozen=True)
class Probing:
    """A request to probe each network of a batch.

    A probe draws a fair sign for every arc whose sign is 0, and a uniform start state unless the
    network has one. It is accepted if the functionality finds a function.

    Attributes:
        seeds: One for each network. Its counts depend on nothing else in the batch.
        probes: How many accepted probes to count.
        pairs: The pairs of nodes to count for, one a row, sorted, the lower node first.
        wanted: The names of the `Tally` fields that are needed.
        once: Make a single try, and let `Tally.accepted` say whether it had a function.
    """

    seeds: Seeds
    probes: int
    pairs: Indices
    wanted: Collection[str]
    once: bool = False

    def blank_tally(self, graphs: GraphBatch) -> Tally:
        """Zeros in the right shapes, for a kernel to count into."""

        def zeros(columns: int, *needed_for: str) -> Indices:
            wanted = any(field in self.wanted for field in needed_for)
            return np.zeros((len(graphs), columns if wanted else 0), np.int32)

        rescue = ("synthetic_viable", "suppressed")
        return Tally(
            accepted=np.zeros(len(graphs), np.int32),
            unsettled=np.zeros(len(graphs), np.int32),
            lethal=np.zeros((len(graphs), graphs.n if self.wanted else 0), np.int32),
            synthetic_lethal=zeros(len(self.pairs), "synthetic_lethal"),
            both_viable=zeros(len(self.pairs), "both_viable"),
            synthetic_viable=zeros(len(self.pairs), *rescue),
            suppressed=zeros(len(self.pairs), *rescue),
            lethal_arc=np.zeros(len(graphs.sources) * ("lethal_arc" in self.wanted), np.int32),
        )

    def limits(self, work_per_step: int) -> tuple[int, int, int]:
        """When to stop: (tries per accepted probe, accepted probes of grace, steps per probe).

        Give up on a network once tries ≥ tries per probe × (accepted + grace). Mark it unsettled
        if one probe takes more steps; `work_per_step` is its nodes plus arcs plus rule length.
        """
        patience = (1, 1) if self.once else (TRIES_PER_SUCCESS, GRACE)
        return *patience, step_limit(work_per_step)
