"""Any model as a Boolean network, which is all that the kernels run.

A multi-valued node becomes one bit for each "level ≥ k". A bit rises only if the bit below is on,
and falls only if the bit above is off. So the node moves one level at a time towards its rule's
value, under synchronous and asynchronous update alike.
"""

from dataclasses import dataclass

from kobench._base.errors import InputError
from kobench._data.details import ModelDetails, Rule
from kobench._data.network import Network
from kobench._data.rules import Op

Held = dict[int, int]  # By bit: the value that it is held at.
Clock = tuple[int, float, list[int]]  # A bit, a rate, and a rule of numbered bits.


@dataclass(frozen=True)
class BooleanForm:
    """A model, and the Boolean network that stands for it.

    Attributes:
        model: The model as it was read. Its graph has the nodes that users name.
        network: The network of bits. For a Boolean model, it is the model itself.
        bits: For each node of the model, its bits from level 1 up.
    """

    model: Network
    details: ModelDetails
    network: Network
    bits: list[list[int]]

    @classmethod
    def of(cls, model: Network) -> "BooleanForm":
        details = model.details or ModelDetails()
        if details.levels:
            return cls(model, details, *_expanded(model, details))
        if model.unsimulable:
            raise InputError(f"it cannot be screened: {model.unsimulable}; `kobench rank` takes it")
        if not model.has_dynamics:
            raise InputError(
                "it has no signs or rules to screen; "
                "`kobench rank` and `kobench predict` take a bare graph"
            )
        return cls(model, details, model, [[node] for node in range(model.graph.n)])

    def top(self, node: int) -> int:
        """The highest level of a node."""
        return len(self.bits[node])

    def held(self, node: int, lowest: int, highest: int) -> Held:
        """The bits to hold, so that the node stays between two levels."""
        bits = self.bits[node]
        return dict.fromkeys(bits[:lowest], 1) | dict.fromkeys(bits[highest:], 0)

    def clocks(self) -> list[Clock]:
        """The model's clocks, by number. Like any rule, theirs read a knocked-out node as off."""
        index, gone = self.network.graph.index, set(self.network.knocked_out)
        clocks = []
        for name, rate, rule in self.details.clocks:
            code = [index(token) if isinstance(token, str) else int(token) for token in rule]
            absent = gone - {index(name)}
            code = [Op.FALSE.value if token in absent else token for token in code]
            clocks.append((index(name), rate, code))
        return clocks


def _expanded(model: Network, details: ModelDetails) -> tuple[Network, list[list[int]]]:
    ladders = [
        [details.at_least(name, level) for level in range(1, details.levels.get(name, 1) + 1)]
        for name in model.graph.names
    ]
    rules: dict[str, Rule] = {}
    for ladder in ladders:
        for step, bit in enumerate(ladder):
            if bit in details.level_rules:
                rule = list(details.level_rules[bit])
                if step > 0:
                    rule += [ladder[step - 1], Op.AND]
                if step + 1 < len(ladder):
                    rule += [ladder[step + 1], Op.OR]
                rules[bit] = rule
    names = [bit for ladder in ladders for bit in ladder]
    network = Network.from_rules(rules, names)
    if network.graph.n != len(names):
        raise InputError("the model's rules do not fit its nodes and their levels")
    bits = [[network.graph.index(bit) for bit in ladder] for ladder in ladders]
    if model.knocked_out:
        network = network.knock_out(bit for node in model.knocked_out for bit in bits[node])
    return network, bits
