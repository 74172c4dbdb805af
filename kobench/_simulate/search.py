"""The search of every screen: the sets of treatments that do something, while no part of them does.

What a set does is judged in one or more probes. A set of probes is a Python integer, one bit each.
"""

import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence

from kobench._base.errors import InputError

Combination = tuple[int, ...]  # Treatments, by number and in rising order.

MAX_SETS = 2_000_000


def minimal_sets(
    singles: Iterable[Combination],
    holds: Callable[[Combination], int],
    additions: Callable[[Combination], Iterable[int]],
    order: int,
    *,
    probes: int = 1,
    prepare: Callable[[Sequence[Combination]], None] = lambda sets: None,
) -> Iterator[tuple[Combination, int]]:
    """Each set, smallest first, with the probes in which it has a property and no subset has.

    Args:
        singles: The sets of one treatment to begin with.
        holds: The probes in which a set has the property.
        additions: The treatments that are worth adding to a set without the property.
        order: The size of the largest sets.
        probes: How many probes there are.
        prepare: Gets the sets of each size before `holds` does, to run them together.
    """

    @functools.cache
    def clear(combination: Combination) -> int:
        """The probes in which neither the set nor any subset has the property."""
        if not combination:
            return (1 << probes) - 1
        below = clear_below(combination)
        return below and below & ~holds(combination)

    def clear_below(combination: Combination) -> int:
        subsets = itertools.combinations(combination, len(combination) - 1)
        return functools.reduce(operator.and_, map(clear, subsets))

    sets = sorted(singles)
    for size in range(1, order + 1):
        if size > 1:
            sets = _grown(filter(clear, sets), additions)
        candidates = {each: below for each in sets if (below := clear_below(each))}
        if not candidates:
            return
        prepare(list(candidates))
        for combination, below in candidates.items():
            if found := below & holds(combination):
                yield combination, found


def _grown(
    sets: Iterable[Combination], additions: Callable[[Combination], Iterable[int]]
) -> list[Combination]:
    grown: set[Combination] = set()
    for each in sets:
        grown.update(tuple(sorted((*each, further))) for further in additions(each))
        if len(grown) > MAX_SETS:
            raise InputError(
                f"order {len(each) + 1} takes more than the limit of {MAX_SETS:,} knock-outs; "
                "lower --order or --probes, or give --start"
            )
    return sorted(grown)
