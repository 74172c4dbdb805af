"""Read-outs by their definitions: a walk to the cycle, and the exact Markov chain."""

import numpy as np


def held_step(model, state, held, signs=None):
    return tuple(held.get(node, value) for node, value in enumerate(model.step(state, signs)))


def synchronous(model, start, held, signs=None):
    state, times = tuple(held.get(node, int(on)) for node, on in enumerate(start)), {}
    while state not in times:
        times[state] = len(times)
        state = held_step(model, state, held, signs)
    return np.mean(list(times)[times[state] :], axis=0)


def asynchronous(model, start, held):
    """The long-run share of time on. Half of all steps idle, so that powers converge."""
    states = model.states()
    numbers = {state: number for number, state in enumerate(states)}
    chain = np.eye(len(states)) / 2
    for state in states:
        for node, value in enumerate(held_step(model, state, held)):
            following = (*state[:node], value, *state[node + 1 :])
            chain[numbers[state], numbers[following]] += 1 / 2 / model.n
    for _ in range(40):
        chain = chain @ chain
        chain /= chain.sum(axis=1, keepdims=True)
    return chain[numbers[tuple(held.get(node, int(on)) for node, on in enumerate(start))]] @ states


def sinks(model):
    arcs = (model.signs != 0) & ~np.eye(model.n, dtype=bool)
    return np.flatnonzero(arcs.any(axis=0) & ~arcs.any(axis=1))


def outcomes(model, start, pairs):
    """The fields of a `Tally` for one probe of the functionality `phenotype`."""
    wild = synchronous(model, start, {})

    def lethal(nodes=(), arc=None):
        signs = model.signs.copy()
        if arc:
            signs[arc] = 0
        shifts = abs(synchronous(model, start, dict.fromkeys(nodes, 0), signs) - wild)
        return any(shifts[sink] >= 0.25 - 1e-12 for sink in sinks(model) if sink not in nodes)

    alone = np.array([lethal([node]) for node in range(model.n)])
    together, members = np.array([lethal(list(pair)) for pair in pairs], bool), alone[pairs].sum(1)
    return {
        "lethal": alone,
        "both_viable": members == 0,
        "synthetic_lethal": (members == 0) & together,
        "suppressed": (members == 1) & ~together,
        "synthetic_viable": (members == 2) & ~together,
        "lethal_arc": np.array([lethal(arc=tuple(arc)) for arc in np.argwhere(model.signs)]),
    }
