"""The definitions of docs/method.md, written out slowly. Nothing here uses kobench's dynamics."""

import itertools
from dataclasses import dataclass, field

import numpy as np

import kobench
from kobench import Op


@dataclass
class Model:
    """`signs[i, j]` is the arc i → j. With `rules`, postfix by node, signs only mark the arcs."""

    signs: np.ndarray
    thresholds: np.ndarray | None = None
    rules: dict = field(default_factory=dict)
    logical: bool = False

    @property
    def n(self):
        return len(self.signs)

    def network(self, start=None):
        if self.logical:
            names = [f"n{node:03}" for node in range(self.n)]
            spelled = {
                names[node]: [each if isinstance(each, Op) else names[each] for each in rule]
                for node, rule in self.rules.items()
            }
            model = kobench.Network.from_rules(spelled, names)
            return kobench.Network(model.graph, model.signs, rules=model.rules, start=start)
        graph = kobench.Graph(self.n, list(map(tuple, np.argwhere(self.signs))))
        signs = self.signs[graph.sources, graph.targets]
        return kobench.Network(graph, signs, thresholds=self.thresholds, start=start)

    def step(self, state, signs=None):
        signs = self.signs if signs is None else signs
        if self.logical:
            return tuple(
                evaluate(self.rules[node], np.array(state) * (signs[:, node] != 0))
                if node in self.rules
                else state[node]
                for node in range(self.n)
            )
        excess = np.array(state) @ signs - (0 if self.thresholds is None else self.thresholds)
        return tuple(np.where(excess == 0, state, excess > 0).tolist())

    def path(self, start, signs=None):
        """The states up to the fixed point, or None for a cycle."""
        states = {tuple(map(int, start)): None}
        while True:
            last = next(reversed(states))
            following = self.step(last, signs)
            if following == last:
                return list(states)
            if following in states:
                return None
            states[following] = None

    def states(self):
        return list(itertools.product((0, 1), repeat=self.n))

    def fixed_points(self):
        return [state for state in self.states() if any(state) and self.step(state) == state]

    def function(self, name, start):
        path = self.path(start)
        if path is None or not any(path[-1]):
            return None
        function = path if name == "trajectory" else path[-1:]
        return function if self.viable(name, function) else None

    def viable(self, name, function, nodes=(), arc=None):
        signs = self.signs.copy()
        signs[list(nodes)] = 0
        if arc:
            signs[arc] = 0
        checked = [node for node in range(self.n) if not (self.logical and node in nodes)]

        def same(one, other):
            return all(one[node] == other[node] for node in checked)

        if not all(same(self.step(state, signs), self.step(state)) for state in function):
            return False
        if name != "stable-fixed-point":
            return True
        [state] = function
        for node in set(range(self.n)) - set(nodes):
            path = self.path([*state[:node], 1 - state[node], *state[node + 1 :]], signs)
            if path is None or not same(path[-1], state):
                return False
        return True

    def outcomes(self, name, function, pairs, by_arc=True):
        """The fields of a `Tally` for one probe."""
        lethal = np.array([not self.viable(name, function, [node]) for node in range(self.n)])
        alone = lethal[pairs].sum(axis=1)
        together = np.array([self.viable(name, function, list(pair)) for pair in pairs], bool)
        events = {
            "lethal": lethal,
            "both_viable": alone == 0,
            "synthetic_lethal": (alone == 0) & ~together,
            "suppressed": (alone == 1) & together,
            "synthetic_viable": (alone == 2) & together,
        }
        if by_arc:
            arcs = map(tuple, np.argwhere(self.signs))
            events["lethal_arc"] = np.array([not self.viable(name, function, arc=a) for a in arcs])
        return events


def evaluate(rule, inputs):
    stack = []
    for token in rule:
        if not isinstance(token, Op):
            stack.append(int(inputs[token]))
        elif token in (Op.TRUE, Op.FALSE):
            stack.append(int(token is Op.TRUE))
        elif token is Op.NOT:
            stack.append(1 - stack.pop())
        else:
            a, b = stack.pop(), stack.pop()
            stack.append({Op.AND: a & b, Op.OR: a | b, Op.XOR: a ^ b}[token])
    return stack.pop()


def threshold_model(rng, n, p, thresholds=False):
    signs = (rng.random((n, n)) < p) * rng.choice([-1, 1], (n, n))
    levels = rng.choice([0, 0, 1, -1, 0.5, -0.5, 2, -40, 40.5], n) if thresholds else None
    return Model(signs, levels)


def logical_model(rng, n):
    def expression(depth):
        if depth == 0 or rng.random() < 0.2:
            return [int(rng.integers(n))] if rng.random() < 0.93 else [Op(-rng.integers(1, 3))]
        if rng.random() < 0.2:
            return [*expression(depth - 1), Op.NOT]
        operator = Op(rng.choice([Op.AND, Op.OR, Op.OR, Op.XOR]))
        return [*expression(depth - 1), *expression(depth - 1), operator]

    rules = {node: expression(2) for node in range(n) if rng.random() < 0.9}
    signs = np.zeros((n, n), int)
    for node, rule in rules.items():
        signs[[token for token in rule if not isinstance(token, Op)], node] = 1
    return Model(signs, rules=rules, logical=True)


def pairs_of(n):
    return np.column_stack(np.triu_indices(n, 1)).astype(np.int32)


def seeds(count, seed=0):
    return np.random.default_rng(seed).integers(2**64, size=count, dtype=np.uint64)
