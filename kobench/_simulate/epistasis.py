"""Every lethal, synthetically lethal and synthetically viable set of knock-outs up to an order.

A set is synthetically lethal if it is lethal and none of its proper subsets is. It is synthetically
viable if it is viable and all of its non-empty proper subsets are lethal. Sets of probes are bits.
"""

import functools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from kobench._base.errors import InputError
from kobench._simulate.functions import Knockout, OwnJudge, StateJudge
from kobench._simulate.search import Combination, minimal_sets

MAX_REPLAYS = 5_000_000  # Knock-outs times probes, where each has to be replayed on its own.


class Epistasis:
    """Tells the search which sets can interact. Each treatment knocks out one or more nodes."""

    def __init__(
        self, judge: StateJudge | OwnJudge, treatments: Sequence[Knockout], probes: int
    ) -> None:
        self._judge, self._treatments, self._probes = judge, treatments, probes
        self._lethal = functools.cache(lambda each: judge.lethal(self._nodes(each)))
        # By treatment: the nodes that lose an active regulator. By node: the treatments that take
        # such a regulator from it, and those that knock it out.
        self._targets: list[set[int]] = [set() for _ in treatments]
        self._regulators: dict[int, list[int]] = defaultdict(list)
        self._holders: dict[int, list[int]] = defaultdict(list)
        if isinstance(judge, StateJudge):
            for place, nodes in enumerate(treatments):
                for node in nodes:
                    self._holders[node].append(place)
                    if judge.active(node):
                        self._targets[place].update(judge.targets[node])
                for target in self._targets[place]:
                    self._regulators[target].append(place)

    def findings(self, order: int) -> Iterator[tuple[str, Combination, int]]:
        """(kind, set of treatments, the probes in which it is of that kind)."""
        count = len(self._treatments)
        order = min(order, count)
        if isinstance(self._judge, OwnJudge):
            sets = sum(math.comb(count, size) for size in range(1, order + 1))
            if self._probes * sets > MAX_REPLAYS:
                raise InputError(
                    f"order {order} takes more than the limit of {MAX_REPLAYS:,} replays of a "
                    "knock-out; lower --order or --probes, or give --start"
                )
        singles = [(each,) for each in range(count)]
        search = functools.partial(minimal_sets, singles, order=order, probes=self._probes)
        for each, probes in search(self._lethal, self._partners):
            yield "synthetic_lethal" if len(each) > 1 else "lethal", each, probes
        for each, probes in search(lambda each: ~self._lethal(each), self._rescuers):
            if len(each) > 1:
                yield "synthetic_viable", each, probes

    def _nodes(self, combination: Combination) -> Knockout:
        return tuple(sorted({node for each in combination for node in self._treatments[each]}))

    def _partners(self, combination: Combination) -> Iterable[int]:
        """All members of a minimal lethal set take active regulators from one target."""
        if isinstance(self._judge, OwnJudge):
            return range(combination[-1] + 1, len(self._treatments))
        shared = set.intersection(*(self._targets[each] for each in combination))
        everywhere = (1 << self._probes) - 1
        return {
            other
            for target in shared
            for other in self._regulators[target]
            if other > combination[-1] and self._lethal((other,)) != everywhere
        }

    def _rescuers(self, combination: Combination) -> Iterable[int]:
        """A rescue has to reach every target that flips, so one such target a probe will do."""
        others: Iterable[int] = range(len(self._treatments))
        if isinstance(self._judge, StateJudge):
            others, uncovered = set(), self._lethal(combination)
            for target, probes in self._judge.flips(self._nodes(combination)).items():
                if probes & uncovered:
                    uncovered &= ~probes
                    others.update(self._holders[target], self._regulators[target])
        return [each for each in others if each not in combination and self._lethal((each,))]
