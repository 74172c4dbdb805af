"""Finding every lethal, synthetically lethal and synthetically viable knock-out up to an order.

A set is synthetically lethal if it is lethal and none of its proper subsets is. It is synthetically
viable if it is viable and all of its non-empty proper subsets are lethal. Sets of probes are bits.
"""

import functools
import itertools
import math
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from kobench._base.errors import InputError
from kobench._simulate.functions import Knockout, OwnJudge, StateJudge

MAX_KNOCKOUTS = 2_000_000
MAX_REPLAYS = 5_000_000  # Knock-outs times probes, where each has to be replayed on its own.


class Epistasis:
    def __init__(self, judge: StateJudge | OwnJudge, n: int, probes: int) -> None:
        self._judge, self._n, self._probes = judge, n, probes
        self._lethal = functools.cache(judge.lethal)
        self._sound = functools.cache(self._all_subsets_viable)
        self._doomed = functools.cache(self._all_subsets_lethal)
        self._regulators: dict[int, list[int]] = defaultdict(list)
        if isinstance(judge, StateJudge):
            for node, targets in enumerate(judge.targets):
                for target in targets if judge.active(node) else ():
                    self._regulators[target].append(node)

    def findings(self, order: int) -> Iterator[tuple[str, Knockout, int]]:
        """(kind, knock-out, the probes in which it is of that kind), by rising order."""
        order = min(order, self._n)
        if isinstance(self._judge, OwnJudge):
            replays = self._probes * sum(math.comb(self._n, k) for k in range(1, order + 1))
            self._check(replays, MAX_REPLAYS, "replays of a knock-out", order)
        sound: list[Knockout] = [(node,) for node in range(self._n)]
        doomed = sound
        yield from (("lethal", each, self._lethal(each)) for each in sound if self._lethal(each))
        for size in range(2, order + 1):
            sound = self._grow(filter(self._sound, sound), self._partners, size)
            doomed = self._grow(filter(self._doomed, doomed), self._rescuers, size)
            for each in sound:
                if (probes := _common(self._sound, each)) and (
                    probes := probes & self._lethal(each)
                ):
                    yield "synthetic_lethal", each, probes
            for each in doomed:
                if (probes := _common(self._doomed, each)) and (
                    probes := probes & ~self._lethal(each)
                ):
                    yield "synthetic_viable", each, probes

    def _all_subsets_viable(self, knockout: Knockout) -> int:
        probes = _common(self._sound, knockout) if knockout[1:] else (1 << self._probes) - 1
        return probes and probes & ~self._lethal(knockout)

    def _all_subsets_lethal(self, knockout: Knockout) -> int:
        probes = _common(self._doomed, knockout) if knockout[1:] else -1
        return probes and probes & self._lethal(knockout)

    def _partners(self, knockout: Knockout) -> Iterable[int]:
        """All members of a minimal lethal set are active regulators of one target."""
        if isinstance(self._judge, OwnJudge):
            return range(knockout[-1] + 1, self._n)
        shared = set.intersection(*(set(self._judge.targets[node]) for node in knockout))
        return {
            node
            for target in shared
            if knockout[0] in self._regulators[target]
            for node in self._regulators[target]
            if node > knockout[-1] and self._sound((node,))
        }

    def _rescuers(self, knockout: Knockout) -> Iterable[int]:
        """A rescue has to reach every target that flips, so one such target a probe will do."""
        nodes: Iterable[int] = range(self._n)
        if isinstance(self._judge, StateJudge):
            nodes, uncovered = set(), self._doomed(knockout)
            for target, probes in self._judge.flips(knockout).items():
                if probes & uncovered:
                    uncovered &= ~probes
                    nodes.update([target], self._regulators[target])
        return [node for node in nodes if node not in knockout and self._lethal((node,))]

    def _grow(
        self, sets: Iterable[Knockout], additions: Callable[[Knockout], Iterable[int]], size: int
    ) -> list[Knockout]:
        grown: set[Knockout] = set()
        for each in sets:
            grown.update(tuple(sorted((*each, node))) for node in additions(each))
            self._check(len(grown), MAX_KNOCKOUTS, "knock-outs", size)
        return sorted(grown)

    @staticmethod
    def _check(count: int, limit: int, what: str, order: int) -> None:
        if count > limit:
            raise InputError(
                f"order {order} takes more than the limit of {limit:,} {what}; "
                "lower --order or --probes, or give --start"
            )


def _common(by_set: Callable[[Knockout], int], knockout: Knockout) -> int:
    """The probes that `by_set` gives for every subset with one member less."""
    subsets = itertools.combinations(knockout, len(knockout) - 1)
    return functools.reduce(operator.and_, map(by_set, subsets))
