"""The chance that a target is tight, if its regulators are active independently of each other.

docs/slack.md derives all of this. R is the signed sum of a target's inputs other than its own loop
and the one or two regulators in question. Every event is a combination of P(R = k) for small k, and
so an integral over R's characteristic function, a product with one factor for each regulator.
"""

import enum
import itertools
from typing import NamedTuple

import numpy as np

import kobench
from kobench_builtin.compiling import allocating, inlined
from kobench_builtin.neighbours import Floats, Neighbours, regulators_of

ANGLES = 16
REACH = 3  # No event needs P(R = k) beyond this k.
ROUNDS = 4
IMPOSSIBLE = 1e-12  # A smaller chance is 0 but for rounding, which must not break ties.


class Target(enum.IntEnum):
    PLAIN = 0
    LOOPED = 1
    OWN = 2  # Looped, and itself one of the regulators in question.


class Event(enum.IntEnum):
    ON = 0
    ONE_LETHAL = 1  # One active regulator supports it at slack 0.
    EITHER_LETHAL = 2  # Of two active regulators, at least one does.
    BOTH_NEEDED = 3  # Two active regulators both support it at slack 1.


def _weight(target: Target, event: Event, rest: int) -> float:
    """The chance of `event` when R is `rest`, over fair signs and the states that are fixed."""
    in_question = {Event.ON: 0, Event.ONE_LETHAL: 1}.get(event, 2)
    loops = (0,) if target == Target.PLAIN else (1, -1)
    others = max(0, in_question - (target == Target.OWN))
    cases = list(itertools.product(loops, *[(1, -1)] * others))
    total = 0.0
    for loop, *signs in cases:
        inputs = rest + sum(signs)
        # Where both states are fixed, history decides, and we take it for a fair coin.
        fixed = [on for on in (0, 1) if (inputs + on * loop + on > 0) == on]
        for on in fixed:
            slack = abs(inputs + on * loop)
            asked = [*signs, loop] if target == Target.OWN else signs
            supporters = asked.count(1 if on else -1)
            happens = (
                on,
                slack == 0 and supporters > 0,
                slack == 0 and supporters > 0,
                slack == 1 and supporters == 2,
            )
            total += bool(happens[event] and (on or target != Target.OWN)) / len(fixed)
    return total / len(cases)


def _coefficients() -> Floats:
    """By target, event and k ≥ 0: what multiplies P(R = k). `ON` is taken relative to one half."""
    table = np.zeros((len(Target), len(Event), REACH + 1))
    for target, event, rest in itertools.product(Target, Event, range(-REACH, REACH + 1)):
        table[target, event, abs(rest)] += _weight(target, event, rest) - 0.5 * (event == Event.ON)
    return table


class Field(NamedTuple):
    """By node of the batch, except where it says otherwise."""

    regulators: Neighbours
    coefficients: Floats
    looped: np.ndarray
    active: Floats  # The chance that it is on.
    log_spared: Floats  # Given that it is on: the log of the chance that it is viable.
    critical: Floats  # By entry of `regulators`: given that it is on, it supports at slack 0.


class Local(NamedTuple):
    """One target's integrals."""

    cosines: Floats  # k × angles.
    product: Floats  # By angle: the characteristic function of all inputs, times the step.
    without: Floats  # Regulators × angles: what takes that regulator out of `product`.
    weights: Floats  # Scratch, one row for each event.
    span: Floats  # The range of angles that `cosines` holds.


def solve(graphs: kobench.GraphBatch) -> tuple[Field, Local]:
    regulators, nodes = regulators_of(graphs), len(graphs) * graphs.n
    field = Field(
        regulators,
        _COEFFICIENTS,
        graphs.sparse.diagonal() > 0,
        np.full(nodes, 0.5),
        np.zeros(nodes),
        np.zeros(len(regulators.nodes)),
    )
    most = int(np.diff(regulators.first).max())
    rows = (REACH + 1, most, len(Event))
    cosines, without, weights = (np.zeros((size, ANGLES)) for size in rows)
    local = Local(cosines, np.zeros(ANGLES), without, weights, np.zeros(1))
    _solve(field, local)
    return field, local


_COEFFICIENTS = _coefficients()


@allocating
def _solve(field: Field, local: Local) -> None:
    # Without a loop a node is on half of the time, by symmetry. The others depend on each other.
    for _ in range(ROUNDS):
        updated = field.active.copy()
        for target in range(len(updated)):
            if field.looped[target]:
                look_at(field, local, target)
                weigh(field, local, Target.LOOPED, Event.ON)
                updated[target] = 0.5 + local.weights[Event.ON.value].sum()
        for node in range(len(updated)):
            field.active[node] = updated[node]
    for target in range(len(field.active)):
        look_at(field, local, target)
        first, end = field.regulators.first[target], field.regulators.first[target + 1]
        weigh(
            field, local, Target.LOOPED if field.looped[target] else Target.PLAIN, Event.ONE_LETHAL
        )
        for entry in range(first, end):
            regulator = field.regulators.nodes[entry]
            if regulator != target:
                field.critical[entry] = chance(local, Event.ONE_LETHAL, entry - first, -1)
        weigh(field, local, Target.OWN, Event.ONE_LETHAL)
        for entry in range(first, end):
            regulator = field.regulators.nodes[entry]
            if regulator == target:
                own = chance(local, Event.ONE_LETHAL, entry - first, -1)
                field.critical[entry] = own / field.active[target]
            field.log_spared[regulator] += np.log1p(-field.critical[entry])


@inlined
def look_at(field: Field, local: Local, target: int) -> None:
    """Set `local` up for one target, on a midpoint grid of angles."""
    first, end = field.regulators.first[target], field.regulators.first[target + 1]
    # The grid is exact up to 28 inputs. With more, the product is a narrow bell around 0.
    span = np.pi * min(1.0, np.sqrt(28 / max(1, end - first)))
    if span != local.span[0]:
        local.span[0] = span
        for k in range(REACH + 1):
            for angle in range(ANGLES):
                local.cosines[k, angle] = np.cos(k * (angle + 0.5) * span / ANGLES)
    for angle in range(ANGLES):
        local.product[angle] = span / np.pi / ANGLES
    for entry in range(first, end):
        regulator = field.regulators.nodes[entry]
        active = 0.0 if regulator == target else field.active[regulator]
        for angle in range(ANGLES):
            factor = 1 - active + active * local.cosines[1, angle]
            local.product[angle] *= factor
            local.without[entry - first, angle] = 1 / factor


@inlined
def weigh(field: Field, local: Local, target: Target, event: Event) -> None:
    """Prepare `chance` for an event at a target of this kind."""
    for angle in range(ANGLES):
        total = 0.0
        for k in range(REACH + 1):
            total += field.coefficients[target.value, event.value, k] * local.cosines[k, angle]
        local.weights[event.value, angle] = total * local.product[angle]


@inlined
def chance(local: Local, event: Event, one: int, other: int) -> float:
    """The chance of `event` given the target's regulators `one` and, unless it is -1, `other`."""
    total = 0.0
    for angle in range(ANGLES):
        both = local.without[one, angle] * (1.0 if other < 0 else local.without[other, angle])
        total += local.weights[event.value, angle] * both
    return total if total > IMPOSSIBLE else 0.0
