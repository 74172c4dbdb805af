"""What a published model says beyond one Boolean rule for each node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from kobench._data.rules import Op

Rule = Sequence[str | Op]
Choice = Sequence[tuple[float, Mapping[str, int]]]
Start = Sequence[Choice]


@dataclass(frozen=True, kw_only=True)
class ModelDetails:
    """The levels, rates, starts and mutants of a logical model, which `screen` uses.

    Nodes go by name, and rules are in postfix order, as for `Network.from_rules`.

    A *start* is a list of independent choices. A choice lists its alternatives, each with a weight
    and the levels that it sets. A later choice overrides an earlier one, and a node that no choice
    sets is drawn evenly. In this start, A is on, and B and C are both on in 3 runs of 10:
    `[[(1, {"A": 1})], [(0.3, {"B": 1, "C": 1}), (0.7, {"B": 0, "C": 0})]]`.

    Attributes:
        levels: The highest level of each node that has more than the levels 0 and 1.
        level_rules: The rules of a model that has such nodes. For each node and each of its levels
            from 1, a rule says whether the node heads for at least that level. The keys, and the
            names in the rules, come from `at_least`. A node without rules is an input.
        clocks: The rates of a Boolean model, as (node, rate, rule). A clock rings at random at its
            rate, and the node then takes the value of the clock's rule. Without clocks, each node
            follows its own rule at the rate 1.
        start: The start to use where `Network.start` is None.
        saved_starts: Starts that a user can ask for by name.
        saved_mutants: By name, the lowest and the highest level that each node is held between.
        time: The time at which the authors read the model out, under asynchronous update.
        outputs: The nodes that the authors read out.
    """

    levels: Mapping[str, int] = field(default_factory=dict)
    level_rules: Mapping[str, Rule] = field(default_factory=dict)
    clocks: Sequence[tuple[str, float, Rule]] = ()
    start: Start = ()
    saved_starts: Mapping[str, Start] = field(default_factory=dict)
    saved_mutants: Mapping[str, Mapping[str, tuple[int, int]]] = field(default_factory=dict)
    time: float | None = None
    outputs: Sequence[str] = ()

    @staticmethod
    def at_least(node: str, level: int) -> str:
        """The name for "`node` is at `level` or above": `A` for level 1, and `A≥2` for level 2."""
        return node if level == 1 else f"{node}≥{level}"
