"""Finding a network's functions one probe at a time, and asking what a knock-out does to them.

This is all that a functionality without a kernel needs, and it is what `screen` reasons with.
A set of probes is a Python integer, one bit each.
"""

import dataclasses
import functools
import operator
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from kobench._base.errors import PluginError
from kobench._data.arrays import Bools, offsets_of
from kobench._data.network import Network, keep_arcs
from kobench._data.probing import Probing, Tally
from kobench._data.starts import Starts
from kobench._plugins.parts import Functionality

Knockout = tuple[int, ...]


class Probe(NamedTuple):
    network: Network  # With every sign known.
    function: Any


def sample(
    functionality: Functionality,
    network: Network,
    probing: Probing,
    seed: np.uint64,
    starts: Starts | None = None,
) -> tuple[list[Probe], int]:
    """Accepted probes, as many as were asked for unless the search gave up; and how many tries.

    They start from `starts`, or else from the network's start, or else from even draws.
    """
    rng = np.random.default_rng(seed)
    tries_per_probe, grace, _ = probing.limits(1)
    unknown = np.flatnonzero((network.signs == 0) & (network.rules is None))
    probes: list[Probe] = []
    tries = 0
    while len(probes) < probing.probes and tries < tries_per_probe * (len(probes) + grace):
        tries += 1
        signed = network
        if len(unknown):
            signs = network.signs.copy()
            signs[unknown] = np.where(rng.random(len(unknown)) < 0.5, 1, -1)
            signed = dataclasses.replace(network, signs=signs)
            vars(signed)["_wiring"] = network._wiring  # It does not depend on the signs.
        if starts is not None:
            start = starts.draw(1, rng)[0]
        elif network.start is not None:
            start = network.start.copy()
        else:
            start = rng.random(network.graph.n) < 0.5
        if (function := functionality.find(signed, start, rng)) is not None:
            probes.append(Probe(signed, function))
    return probes, tries


def as_states(function: Any, n: int) -> Bools | None:
    """The function as one state a row, or None if it is something else."""
    try:
        states = np.atleast_2d(function)
    except ValueError:
        return None
    fits = states.shape[1:] == (n,) and len(states) and np.isin(states, (0, 1)).all()
    return states.astype(np.bool_) if fits else None


def _bits(flags: Iterable[bool] | Bools) -> int:
    array = flags if isinstance(flags, np.ndarray) else np.fromiter(flags, np.bool_)
    return int.from_bytes(np.packbits(array, bitorder="little").tobytes(), "little")


class StateJudge:
    """For functions that are states which must keep their successors.

    A knock-out can only change the targets of its nodes, and each target answers for itself. So a
    target's answer to a set of its regulators is worked out once, for all probes together.
    """

    def __init__(self, network: Network, probes: Sequence[Probe]) -> None:
        graph = network.graph
        functions = [as_states(probe.function, graph.n) for probe in probes]
        states = [each for each in functions if each is not None]
        if len(states) < len(probes):
            raise PluginError(f"without `survives`, `find` must return states of {graph.n} nodes")
        lengths = [len(each) for each in states]
        self._network = network
        self._states = np.concatenate(states)
        self._firsts = offsets_of(lengths)[:-1]
        self._signs = np.array([probe.network.signs for probe in probes])
        self._owners = np.repeat(np.arange(len(probes)), lengths)
        self._answers: dict[tuple[int, Knockout], int] = {}
        self._intact = functools.cache(self._responses)
        splits = np.searchsorted(graph.sources, np.arange(1, graph.n))
        self.targets = [each.tolist() for each in np.split(graph.targets, splits)]

    def active(self, node: int) -> int:
        """The probes in which `node` is on at some point. In the others it is never missed."""
        return self._any_state(self._states[:, node])

    def flips(self, knockout: Knockout) -> dict[int, int]:
        """For each node that behaves differently, the probes in which it does."""
        cuts: dict[int, Knockout] = {}
        for node in knockout:
            for target in self.targets[node]:
                cuts[target] = (*cuts.get(target, ()), node)
        exempt = knockout if self._network.rules is not None else ()
        answers = ((t, self._flipped(t, cut)) for t, cut in cuts.items() if t not in exempt)
        return {target: probes for target, probes in answers if probes}

    def lethal(self, knockout: Knockout) -> int:
        return functools.reduce(operator.or_, self.flips(knockout).values(), 0)

    def lethal_arc(self, arc: int) -> int:
        graph = self._network.graph
        return self._flipped(int(graph.targets[arc]), (int(graph.sources[arc]),))

    def _flipped(self, target: int, cut: Knockout) -> int:
        if (target, cut) not in self._answers:
            changed = self._responses(target, cut) != self._intact(target, ())
            self._answers[target, cut] = self._any_state(changed)
        return self._answers[target, cut]

    def _responses(self, target: int, cut: Knockout) -> Bools:
        from kobench._data import dynamics  # It needs numba, which a cached run does not.

        probes = (self._signs, self._owners, self._states)
        return dynamics.responses(self._network._wiring, *probes, target, np.array(cut, np.int32))

    def _any_state(self, by_state: Bools) -> int:
        return _bits(np.logical_or.reduceat(by_state, self._firsts))


class OwnJudge:
    """Judges knock-outs by calling a functionality's own `survives` for every probe."""

    def __init__(self, functionality: Functionality, probes: Sequence[Probe]) -> None:
        assert functionality.survives is not None
        self._survives = functionality.survives
        self._probes = probes

    def lethal(self, knockout: Knockout) -> int:
        return self._losses(probe.network.knock_out(knockout) for probe in self._probes)

    def lethal_arc(self, arc: int) -> int:
        kept = np.arange(len(self._probes[0].network.signs)) != arc
        return self._losses(keep_arcs(probe.network, kept) for probe in self._probes)

    def _losses(self, damaged: Iterable[Network]) -> int:
        cases = zip(damaged, self._probes, strict=True)
        return _bits(not self._survives(network, probe.function) for network, probe in cases)


def judge_for(
    functionality: Functionality, network: Network, probes: Sequence[Probe]
) -> StateJudge | OwnJudge:
    if functionality.survives is None:
        return StateJudge(network, probes)
    return OwnJudge(functionality, probes)


def count_into(
    tally: Tally,
    row: int,
    first_arc: int,
    judge: StateJudge | OwnJudge,
    probing: Probing,
    arcs: int,
) -> None:
    """Fill one network's part of a tally whose `accepted` is set."""
    every = (1 << int(tally.accepted[row])) - 1
    lethal = [judge.lethal((node,)) for node in range(tally.lethal.shape[1])]
    tally.lethal[row] = [probes.bit_count() for probes in lethal]
    for arc in range(arcs if tally.lethal_arc.size else 0):
        tally.lethal_arc[first_arc + arc] = judge.lethal_arc(arc).bit_count()
    fields = (tally.both_viable, tally.synthetic_lethal, tally.synthetic_viable, tally.suppressed)
    for pair, (i, j) in enumerate(probing.pairs.tolist() if any(f.size for f in fields) else ()):
        one, other, both = lethal[i], lethal[j], judge.lethal((i, j))
        viable = every & ~one & ~other
        events = (viable, viable & both, one & other & ~both, (one ^ other) & ~both)
        for counts, probes in zip(fields, events, strict=True):
            if counts.size:
                counts[row, pair] = probes.bit_count()
