"""Share and flow where signs are known, as a mean field over the rules that modellers write.

One rule in four is the AND of its literals. Any other is the OR of its activators, which any
inhibitor vetoes; with no activator, it is on unless inhibited. An unknown sign activates three
times in four. Regulators are taken to be independent, so that the chance of a rule being on is a
weighted sum of four products over its arcs.
"""

import numpy as np

import kobench
from kobench_builtin.compiling import compiled
from kobench_builtin.neighbours import Floats, Neighbours, Pairs, targets_of
from kobench_builtin.predictors import flow, share
from kobench_builtin.predictors.flow import Marks

AND, ACTIVATES = 0.25, 0.75
OTHER_RULES = 0.1  # The weight of `share`'s own chances, for rules of neither kind.
NOISE, DOUBT = 0.1, 0.03  # How far a chance of being on stays from 0 and 1: derived, and given.
ROUNDS = 40

# The products: all literals are true; no inhibitor is on; nothing is on; there are only inhibitors,
# and none is on.
_WEIGHTS = np.array([AND, 1 - AND, AND - 1, 1 - AND])[:, np.newaxis]


class Field:
    """The mean field of one network.

    Attributes:
        on: By node, the chance that it is on.
        flips: By arc, the chance that the target flips without it, if the source is on.
    """

    def __init__(self, graph: kobench.Graph, signs: np.ndarray, on: Marks | None) -> None:
        self._graph, targets = graph, graph.targets
        self._activates = np.choose(signs + 1, [0.001, ACTIVATES, 0.999])
        self.on = self._settled() if on is None else on.astype(np.float64)
        self._factors = self._by_arc(self.on if on is None else np.clip(self.on, DOUBT, 1 - DOUBT))
        self._products = self._by_target(self._factors)
        # How much likelier it is that a target is on, and off, now that its state is known.
        expected = np.clip((_WEIGHTS * self._products).sum(axis=0), 0.02, 0.98)
        likelier = np.array([self.on / expected, (1 - self.on) / (1 - expected)])
        self._likelier: Floats = np.ones((2, graph.n)) if on is None else likelier
        live = np.bincount(targets, None if on is None else on[graph.sources], graph.n)
        self._share = 1 / np.maximum(live, 1)[targets]
        self._proper = graph.sources != targets
        others = _WEIGHTS * self._products[:, targets] / self._factors
        falls = self._activates * (others[0] - others[2]) * self._likelier[0, targets]
        rises = (1 - self._activates) * others.sum(axis=0) * self._likelier[1, targets]
        mixed = (1 - OTHER_RULES) * np.clip(falls + rises, 0, 1) + OTHER_RULES * self._share
        self.flips: Floats = np.minimum(mixed, share.SUREST) * self._proper

    def joint_flips(self, pairs: Pairs) -> Floats:
        """Σ over common targets of the chance that it takes both to flip it, if both are on."""
        targets, plus = self._graph.targets, self._activates
        products = self._products[:, targets] * (1 - OTHER_RULES)
        own = np.vstack([(1 - plus) / self._factors, plus / self._factors[2], self._share])
        shared = np.vstack(
            [
                _WEIGHTS * products * self._likelier[1, targets],
                (1 - AND) * products[2] * self._likelier[0, targets],
                np.full(len(targets), OTHER_RULES),
            ]
        )
        return np.maximum(
            over_common_targets(
                self._graph, pairs, own * shared * self._proper, own * self._proper
            ),
            0,
        )

    def _settled(self) -> Floats:
        on = np.full(self._graph.n, 0.5)
        regulated = np.bincount(self._graph.targets, minlength=self._graph.n) > 0
        for _ in range(ROUNDS):
            chance = (_WEIGHTS * self._by_target(self._by_arc(on))).sum(axis=0)
            on = np.where(regulated, (on + NOISE + (1 - 2 * NOISE) * chance) / 2, 0.5)
        return on

    def _by_arc(self, on: Floats) -> Floats:
        p, plus, minus = on[self._graph.sources], self._activates, 1 - self._activates
        return np.array([plus * p + minus * (1 - p), 1 - minus * p, 1 - p, minus * (1 - p)])

    def _by_target(self, factors: Floats) -> Floats:
        graph = self._graph
        return np.exp([np.bincount(graph.targets, np.log(each), graph.n) for each in factors])


def _field(graph: kobench.Graph) -> Field:
    assert graph.signs is not None
    return Field(graph, graph.signs, graph.on)


def signed_share(graph: kobench.Graph) -> Floats:
    """The chance, given the signs, that the gene is on and its knock-out changes a target."""
    field = _field(graph)
    hazards = np.bincount(graph.sources, -np.log1p(-field.flips), graph.n).astype(np.float64)
    return field.on * share.some_flip(hazards)


def signed_joint_share(graph: kobench.Graph, pairs: Pairs) -> Floats:
    """The chance, given the signs, that both genes are on and back each other up at a target.

    The chance that both are on, that a common target needs one of them, and no other does.
    """
    field = _field(graph)
    hazards, proper = -np.log1p(-field.flips), graph.sources != graph.targets
    both = np.array([hazards, proper])
    apart = np.bincount(graph.sources, hazards, graph.n)[pairs].sum(axis=1)
    apart = apart - over_common_targets(graph, pairs, both, both[::-1])
    return np.asarray(
        field.on[pairs].prod(axis=1) * field.joint_flips(pairs) * share.no_flip(apart)
    )


def signed_flow(graph: kobench.Graph) -> Floats:
    """Like `flow`, but uses the signs to estimate how likely each arc is to change its target."""
    field, batch = _field(graph), kobench.GraphBatch.of([graph])
    return np.asarray(field.on * flow.flow_by(batch, np.minimum(field.flips, flow.LEAKY))[0])


def signed_joint_flow(graph: kobench.Graph, pairs: Pairs) -> Floats:
    """Like `leaky-joint-flow`, but uses the signs to weigh each arc."""
    field, batch = _field(graph), kobench.GraphBatch.of([graph])
    [joint] = flow.joint_flow_by(batch, pairs, np.minimum(field.flips, flow.LEAKY))
    return np.asarray(field.on[pairs].prod(axis=1) * joint)


def over_common_targets(graph: kobench.Graph, pairs: Pairs, one: Floats, other: Floats) -> Floats:
    """Σ one[:, a] · other[:, b], over each pair's arcs a and b that have the same target."""
    sums = np.zeros(len(pairs))
    out = targets_of(kobench.GraphBatch.of([graph]))
    _add_products(out, pairs.copy(), one.T.copy(), other.T.copy(), np.full(graph.n, -1), sums)
    return sums


@compiled
def _add_products(
    out: Neighbours, pairs: Pairs, one: Floats, other: Floats, arc_to: np.ndarray, sums: Floats
) -> None:
    for pair in range(len(pairs)):
        i, j = pairs[pair, 0], pairs[pair, 1]
        if pair == 0 or i != pairs[pair - 1, 0]:
            for a in range(out.first[i], out.first[i + 1]):
                arc_to[out.nodes[a]] = a
        for b in range(out.first[j], out.first[j + 1]):
            a = arc_to[out.nodes[b]]
            if out.first[i] <= a < out.first[i + 1]:
                for term in range(one.shape[1]):
                    sums[pair] += one[a, term] * other[b, term]
