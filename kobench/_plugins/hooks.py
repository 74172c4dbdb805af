"""The hooks. Each takes no argument and returns a list of parts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

import pluggy

from kobench._plugins.parts import Collection, Functionality, Generator, Reader, Suite, Update
from kobench._plugins.predictor import Predictor, Ranker

hookspec = pluggy.HookspecMarker("kobench")
hookimpl = pluggy.HookimplMarker("kobench")


class Hooks(Protocol):
    @hookspec
    def kobench_generators(self) -> Iterable[Generator | Collection]:
        """Sources of networks."""

    @hookspec
    def kobench_functionalities(self) -> Iterable[Functionality]:
        """Definitions of a network's function."""

    @hookspec
    def kobench_updates(self) -> Iterable[Update]:
        """Ways for nodes to update in a phenotype screen."""

    @hookspec
    def kobench_node_predictors(self) -> Iterable[Predictor]:
        """Predictors of lethal nodes."""

    @hookspec
    def kobench_pair_predictors(self) -> Iterable[Predictor]:
        """Predictors of synthetically lethal pairs."""

    @hookspec
    def kobench_arc_predictors(self) -> Iterable[Predictor]:
        """Predictors of lethal arcs."""

    @hookspec
    def kobench_rankers(self) -> Iterable[Ranker]:
        """Methods for `kobench rank`."""

    @hookspec
    def kobench_readers(self) -> Iterable[Reader]:
        """Formats of network file."""

    @hookspec
    def kobench_suites(self) -> Iterable[Suite]:
        """Suites and sweeps that run by name."""


# For each kind of part: its hook, and the types that the hook may return.
KINDS: dict[str, tuple[str, tuple[type, ...]]] = {
    "generator": ("kobench_generators", (Generator, Collection)),
    "functionality": ("kobench_functionalities", (Functionality,)),
    "update": ("kobench_updates", (Update,)),
    "node": ("kobench_node_predictors", (Predictor,)),
    "pair": ("kobench_pair_predictors", (Predictor,)),
    "arc": ("kobench_arc_predictors", (Predictor,)),
    "ranker": ("kobench_rankers", (Ranker,)),
    "reader": ("kobench_readers", (Reader,)),
    "suite": ("kobench_suites", (Suite,)),
}
PREDICTOR_KINDS = ("node", "pair", "arc")
