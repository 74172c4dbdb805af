"""The chance that a knock-out is lethal, by the slack rule, without running any dynamics."""

import numpy as np

import kobench
from kobench_builtin.compiling import compiled, inlined, signed
from kobench_builtin.neighbours import Floats, Neighbours, Pairs, pair_rows
from kobench_builtin.predictors.mean_field import (
    IMPOSSIBLE,
    Event,
    Field,
    Local,
    Target,
    chance,
    look_at,
    solve,
    weigh,
)


def slack(graphs: kobench.GraphBatch) -> Floats:
    """A mean-field estimate of the chance that the gene is on and alone holds a target's state.

    The mean-field chance of being active and supporting a target of slack 0.
    """
    return node_chances(solve(graphs)[0]).reshape(len(graphs), graphs.n)


def shared_slack(graphs: kobench.GraphBatch, pairs: Pairs) -> Floats:
    """A mean-field estimate of the chance that the two genes back each other up at a target.

    The mean-field chance that both are viable and support one target of slack 1.
    """
    return pair_chances(graphs, pairs, *solve(graphs))


def node_chances(field: Field) -> Floats:
    return field.active * -np.expm1(field.log_spared)


def pair_chances(graphs: kobench.GraphBatch, pairs: Pairs, field: Field, local: Local) -> Floats:
    log_joint, missed = np.zeros((len(graphs), len(pairs))), np.ones((len(graphs), len(pairs)))
    _through_common_targets(field, local, pair_rows(graphs.n, pairs), log_joint, missed)
    log_viable = (np.log(field.active) + field.log_spared).reshape(len(graphs), graphs.n)
    log_joint += log_viable.take(pairs[:, 0], axis=1) + log_viable.take(pairs[:, 1], axis=1)
    return np.exp(log_joint) * (1 - missed)


@compiled
def _through_common_targets(
    field: Field, local: Local, pairs: Neighbours, log_joint: Floats, missed: Floats
) -> None:
    """For each pair, over its common targets.

    `log_joint` corrects the chance that both are viable, which is not a product where they meet.
    `missed` is the chance, given that, that no target needs the two of them.
    """
    n = len(pairs.first) - 1
    for target in range(len(field.active)):
        g = target // n
        first, end = field.regulators.first[target], field.regulators.first[target + 1]
        regulators, critical = field.regulators.nodes[first:end], field.critical[first:end]
        look_at(field, local, target)
        prepared = -1
        for one in range(len(regulators)):
            for other in range(one + 1, len(regulators)):
                pair = _position(pairs, regulators[one] - g * n, regulators[other] - g * n)
                if pair < 0:
                    continue
                own = target in (regulators[one], regulators[other])
                kind = (
                    Target.OWN if own else Target.LOOPED if field.looped[target] else Target.PLAIN
                )
                if kind.value != prepared:
                    weigh(field, local, kind, Event.EITHER_LETHAL)
                    weigh(field, local, kind, Event.BOTH_NEEDED)
                    prepared = kind.value
                given = field.active[target] if own else 1.0
                spared = 1 - chance(local, Event.EITHER_LETHAL, one, other) / given
                needed = chance(local, Event.BOTH_NEEDED, one, other) / given
                if spared < IMPOSSIBLE:
                    log_joint[g, pair] = -np.inf
                    continue
                log_joint[g, pair] += np.log(spared / ((1 - critical[one]) * (1 - critical[other])))
                missed[g, pair] *= 1 - needed / spared


@inlined
def _position(pairs: Neighbours, node: int, partner: int) -> int:
    """Where a pair stands in the list, or -1. In a list of all pairs, the first guess is right."""
    low, high = signed(pairs.first[node]), signed(pairs.first[node + 1])
    middle = min(low + partner - node - 1, high - 1)
    while low < high:
        if pairs.nodes[middle] == partner:
            return middle
        low, high = (middle + 1, high) if pairs.nodes[middle] < partner else (low, middle)
        middle = (low + high) // 2
    return -1
