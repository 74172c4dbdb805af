"""The sign of each arc of a logical model, as its rule implies it."""

from collections.abc import Container, Sequence

import numpy as np

from kobench._data.arrays import Bools, Signs
from kobench._data.details import ModelDetails
from kobench._data.graph import Graph
from kobench._data.network import Network
from kobench._data.rules import evaluate_rule

_EXACT_UP_TO = 12  # Regulators. A rule of more is tried on 2**12 sampled states.


def signs_of(network: Network, only_into: Container[int] | None = None) -> Signs:
    """+1 or -1 where turning the source on can move its target one way only, and else 0.

    With `only_into`, just the rules of those targets are evaluated, which saves time.
    """
    if network.details and network.details.levels and not network.signs.any():
        raises, lowers = _effects_of_levels(network.graph, network.details)
    elif network.rules is not None:
        raises, lowers = _effects(network, only_into)
    else:
        return network.signs
    return np.asarray(raises.astype(np.int8) - lowers)


def _effects(network: Network, only_into: Container[int] | None = None) -> Bools:
    """Two rows: whether each arc can raise its target, and whether it can lower it."""
    graph, rules = network.graph, network.rules
    assert rules is not None
    effects = np.zeros((2, len(graph.sources)), np.bool_)
    by_target = np.argsort(graph.targets, kind="stable")
    for arcs in np.split(by_target, np.flatnonzero(np.diff(graph.targets[by_target])) + 1):
        for target in graph.targets[arcs[:1]]:
            if only_into is None or target in only_into:
                code = rules.code[rules.offsets[target] : rules.offsets[target + 1]]
                effects[:, arcs] = _effects_in_rule(code.tolist(), graph.sources[arcs].tolist())
    return effects


def _effects_of_levels(graph: Graph, details: ModelDetails) -> Bools:
    """An arc has each effect that any level of its source has on any level of its target."""
    by_level = Network.from_rules(details.level_rules)
    owners = {
        details.at_least(name, level): node
        for node, name in enumerate(graph.names)
        for level in range(1, details.levels.get(name, 1) + 1)
    }
    nodes = np.array([owners.get(name, -1) for name in by_level.graph.names], np.int64)
    keys = nodes[by_level.graph.sources] * graph.n + nodes[by_level.graph.targets]
    arcs = graph.sources.astype(np.int64) * graph.n + graph.targets
    return np.array([np.isin(arcs, keys[effect]) for effect in _effects(by_level)])


def _effects_in_rule(code: Sequence[int], regulators: Sequence[int]) -> Bools:
    """Evaluates the rule once, on all states and on each of them with each regulator flipped."""
    k = len(regulators)
    states = _states(k)
    cases = states[:, np.newaxis] ^ np.eye(k, k + 1, dtype=np.bool_)[:, :, np.newaxis]
    values = _evaluate(code, dict(zip(regulators, cases, strict=True)), cases.shape[1:])
    matters, agrees = values[:k] != values[k], states == values[k]
    return np.array([(matters & agrees).any(axis=1), (matters & ~agrees).any(axis=1)])


def _states(k: int) -> Bools:
    """Regulators × states. Samples run from nearly all off to nearly all on, for wide gates."""
    if k <= _EXACT_UP_TO:
        return np.asarray(np.arange(2**k) >> np.arange(k)[:, np.newaxis] & 1, np.bool_)
    count = max(min(2**_EXACT_UP_TO, 2**26 // k**2), 16)
    return (
        np.random.default_rng(0).random((k, count)) < np.sin(np.linspace(0, np.pi / 2, count)) ** 2
    )


def _evaluate(code: Sequence[int], inputs: dict[int, Bools], shape: tuple[int, ...]) -> Bools:
    """Evaluate a rule for all cases at once. Each case is one bit of an integer."""
    size = int(np.prod(shape))
    operands = {node: int.from_bytes(np.packbits(own).tobytes()) for node, own in inputs.items()}
    length = -(-size // 8)
    value = evaluate_rule(code, lambda node: operands.get(node, 0)) & (1 << 8 * length) - 1
    bits = np.unpackbits(np.frombuffer(value.to_bytes(length), np.uint8), count=size)
    return bits.astype(np.bool_).reshape(shape)
