"""The parameters that the generators share, and how large a network they will draw."""

from typing import Annotated

from pydantic import Field

import kobench

MAX_NODES = 100_000
MAX_ARCS = 20_000_000

Nodes = Annotated[int, Field(ge=1, le=MAX_NODES)]
Probability = Annotated[float, Field(ge=0, le=1)]


def check_arcs(expected: float) -> None:
    if expected > MAX_ARCS:
        raise kobench.InputError(
            f"these parameters give about {expected:,.0f} arcs a network; the limit is {MAX_ARCS:,}"
        )
