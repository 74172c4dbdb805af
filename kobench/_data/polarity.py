"""The sign of each arc of a logical model, as its rule implies it."""

from collections.abc import Container, Sequence

import numpy as np

from kobench._data.arrays import Bools, Signs
from kobench._data.network import Network
from kobench._data.rules import evaluate_rule

_EXACT_UP_TO = 12  # Regulators. A rule of more is tried on 2**12 sampled states.


def signs_of(network: Network, only_into: Container[int] | None = None) -> Signs:
    """+1 or -1 where turning the source on can move its target one way only, and else 0.

    With `only_into`, just the rules of those targets are evaluated, which saves time.
    """
    graph, rules = network.graph, network.rules
    if rules is None:
        return network.signs
    signs = np.zeros(len(graph.sources), np.int8)
    by_target = np.argsort(graph.targets, kind="stable")
    for arcs in np.split(by_target, np.flatnonzero(np.diff(graph.targets[by_target])) + 1):
        for target in graph.targets[arcs[:1]]:
            if only_into is not None and target not in only_into:
                continue
            code = rules.code[rules.offsets[target] : rules.offsets[target + 1]]
            signs[arcs] = _polarities(code.tolist(), graph.sources[arcs].tolist())
    return signs


def _polarities(code: Sequence[int], regulators: Sequence[int]) -> np.ndarray:
    """Evaluates the rule once, on all states and on each of them with each regulator flipped."""
    k = len(regulators)
    states = _states(k)
    cases = states[:, np.newaxis] ^ np.eye(k, k + 1, dtype=np.bool_)[:, :, np.newaxis]
    values = _evaluate(code, dict(zip(regulators, cases, strict=True)), cases.shape[1:])
    matters, agrees = values[:k] != values[k], states == values[k]
    raises, lowers = (matters & agrees).any(axis=1), (matters & ~agrees).any(axis=1)
    return np.asarray(raises.astype(np.int8) - lowers)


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
