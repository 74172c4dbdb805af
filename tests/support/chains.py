"""Random models with rates or levels, their files, and their exact Markov chains.

Nothing here uses kobench. A model is a table for each node, which is written out as a file.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg


@dataclass
class Tabled:
    """`tables[node]` maps the levels of `regulators[node]` to an entry. Node i is called `n{i}`."""

    tops: list
    regulators: list
    tables: list

    @property
    def states(self):
        return list(itertools.product(*(range(top + 1) for top in self.tops)))

    def entry(self, node, state):
        return self.tables[node][tuple(state[each] for each in self.regulators[node])]

    def moves(self, state, held):
        """(rate, node, its next level). `held` has a lowest and a highest level by node."""
        for node, level in enumerate(state):
            lowest, highest = held.get(node, (0, self.tops[node]))
            rate, step = self.move(node, state)
            if rate and step and lowest <= level + step <= highest:
                yield rate, node, level + step

    def distribution(self, start, held, time, synchronous=False):
        """The chance of each state at a time, or its share of the long run."""
        numbers = {state: number for number, state in enumerate(self.states)}
        chances, chain = np.zeros(len(numbers)), np.zeros((len(numbers),) * 2)
        for state, number in numbers.items():
            clamped = [np.clip(at, *held.get(node, (0, at))) for node, at in enumerate(state)]
            chances[numbers[tuple(clamped)]] += start(state)
            if synchronous:
                moved = {node: level for _, node, level in self.moves(state, held)}
                chain[number, numbers[replaced(state, moved)]] = 1
                continue
            for rate, node, level in self.moves(state, held):
                chain[number, numbers[replaced(state, {node: level})]] += rate
                chain[number, number] -= rate
        if math.isfinite(time):
            power = np.linalg.matrix_power(chain, time) if synchronous else None
            return chances @ (power if synchronous else linalg.expm(chain * time))
        # A chain that idles for half of its steps has the same long run, and its powers converge.
        idle = np.eye(len(chain))
        chain = (idle + chain) / 2 if synchronous else idle + chain / (2 * abs(chain).max() + 1)
        for _ in range(45):
            chain = chain @ chain
            chain /= chain.sum(axis=1, keepdims=True)
        return chances @ chain

    def read_outs(self, start, held, time, synchronous=False):
        """Each node's mean level, and then the share of fixed points."""
        rows = [(*state, not any(self.moves(state, held))) for state in self.states]
        return self.distribution(start, held, time, synchronous) @ np.array(rows, float)


def replaced(state, levels):
    return tuple(levels.get(node, level) for node, level in enumerate(state))


def _wired(rng, tops, entry):
    regulators = [sorted(rng.choice(len(tops), 2, replace=False).tolist()) for _ in tops]
    cases = (itertools.product(*(range(tops[x] + 1) for x in own)) for own in regulators)
    tables = [{case: entry(node) for case in own} for node, own in enumerate(cases)]
    return tops, regulators, tables


class WithRates(Tabled):
    """An entry is a rate up and a rate down."""

    @classmethod
    def draw(cls, rng, n):
        def entry(_):
            return (rng.choice([0.3, 1, 1, 2.5, 20], 2) * (rng.random(2) < 0.55)).tolist()

        return cls(*_wired(rng, [1] * n, entry))

    def move(self, node, state):
        return self.entry(node, state)[state[node]], 1 - 2 * state[node]

    def maboss(self):
        """The text of a .bnd file, and the parameters for its .cfg."""
        nodes, parameters = [], []
        for node, (a, b) in enumerate(self.regulators):
            rates = []
            for side, name in enumerate(("up", "down")):
                r = {case: own[side] for case, own in self.tables[node].items()}
                parameters.append(f"${name}{node} = {r[1, 1]} / 2;")
                on = f"(n{b} ? 2 * ${name}{node} : {r[1, 0]})"
                rates.append(f"rate_{name} = n{a} ? {on} : n{b} * {r[0, 1]} + !n{b} * {r[0, 0]};")
            nodes.append(f"Node n{node} {{ {' '.join(rates)} }}")
        return "\n".join(nodes), "\n".join(parameters)


class WithLevels(Tabled):
    """An entry is the level that the node heads for."""

    @classmethod
    def draw(cls, rng, n):
        tops = [2, *rng.choice([1, 1, 2, 3], n - 1).tolist()]
        return cls(*_wired(rng, tops, lambda node: int(rng.integers(tops[node] + 1))))

    def move(self, node, state):
        return 1, int(np.sign(self.entry(node, state) - state[node]))

    def ginml(self, as_functions):
        parts = []
        for node, own in enumerate(self.regulators):
            parts.append(f'<node id="n{node}" maxvalue="{self.tops[node]}">')
            for case, target in self.tables[node].items():
                pairs = list(zip(own, case, strict=True))
                if as_functions:
                    text = " &amp; ".join(f"n{x}:{at}" if at else f"!n{x}" for x, at in pairs)
                    parts.append(f'<value val="{target}"><exp str="{text}"/></value>')
                else:
                    edges = " ".join(f"n{x}:n{node}:{at}" for x, at in pairs if at)
                    parts.append(f'<parameter val="{target}" idActiveInteractions="{edges}"/>')
            parts.append("</node>")
            for x in own:
                effects = " ".join(f"{at + 1}:unknown" for at in range(self.tops[x]))
                ends = f'from="n{x}" to="n{node}"'
                parts.append(f'<edge id="n{x}:n{node}" {ends} effects="{effects}"/>')
        return f'<gxl><graph class="regulatory">{"".join(parts)}</graph></gxl>'

    def sbml(self, default):
        parts = []
        for node, own in enumerate(self.regulators):
            parts.append(f'<qualitativeSpecies id="n{node}" maxLevel="{self.tops[node]}"/>')
            parts.append(f'<transition><output qualitativeSpecies="n{node}"/>')
            parts += [f'<input qualitativeSpecies="n{x}"/>' for x in own]
            parts.append(f'<defaultTerm resultLevel="{default}"/>')
            for case, target in self.tables[node].items():
                tests = "".join(
                    f"<apply><eq/><ci>n{x}</ci><cn>{at}</cn></apply>"
                    for x, at in zip(own, case, strict=True)
                )
                math_ml = f"<math><apply><and/>{tests}</apply></math>"
                if target != default:
                    parts.append(f'<functionTerm resultLevel="{target}">{math_ml}</functionTerm>')
            parts.append("</transition>")
        return f"<sbml><model>{''.join(parts)}</model></sbml>"
