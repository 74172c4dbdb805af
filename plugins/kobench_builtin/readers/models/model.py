"""From what a model's file says to a network: one with rules if it can be, else its graph."""

from dataclasses import dataclass, field, replace

import numpy as np

import kobench
from kobench import Op
from kobench_builtin.readers.arcs import Keep, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.remarks import Remarks, brief, examples

Rule = list[str | Op]

MAX_SYMBOLS = 2_000_000


@dataclass
class Model:
    """A model as it is read.

    Attributes:
        regulations: Those that the file declares: a regulator, a target, and the sign's text.
        initial: The initial values that it gives; None for one that is left to chance.
        initial_from: What the format calls them.
        unsimulable: The first reason found why the rules cannot be run.
    """

    source: kobench.Source
    nodes: set[str] = field(default_factory=set)
    rules: dict[str, Rule] = field(default_factory=dict)
    regulations: list[tuple[str, str, str]] = field(default_factory=list)
    initial: dict[str, bool | None] = field(default_factory=dict)
    initial_from: str = "initial values"
    unsimulable: str = ""
    remarks: Remarks = field(default_factory=Remarks)
    _symbols: int = 0

    def add_rule(self, target: str, rule: Rule, line: int) -> None:
        if target in self.rules:
            raise self.source.error(f"a second rule for {brief(target)}", line)
        self.rules[target] = rule

    def spend(self, symbols: int, line: int | None) -> None:
        """Count what is written out, since a short rule can stand for a very long one."""
        self._symbols += symbols
        if self._symbols > MAX_SYMBOLS:
            raise self.source.error(
                f"the rules come to more than the limit of {MAX_SYMBOLS:,} symbols", line
            )

    def multi_valued(self, evidence: str) -> None:
        self.unsimulable = self.unsimulable or f"the model is multi-valued ({evidence})"

    def partly_specified(self, evidence: str) -> None:
        self.unsimulable = self.unsimulable or f"the model is only partly specified ({evidence})"

    def network(self) -> kobench.Network:
        if not self.nodes and not self.rules:
            raise self.source.error("it has no rule")
        self.nodes.update(name for regulation in self.regulations for name in regulation[:2])
        return self._graph() if self.unsimulable else self._logical()

    def _mentions(self) -> set[tuple[str, str]]:
        rules = self.rules.items()
        return {
            (each, target) for target, rule in rules for each in set(rule) if isinstance(each, str)
        }

    def _graph(self) -> kobench.Network:
        declared = {regulation[:2] for regulation in self.regulations}
        arcs = sorted({*self.regulations, *((u, v, "") for u, v in self._mentions() - declared)})
        self.remarks.warnings.insert(0, f"{self.unsimulable}, so only its graph is read")
        network = assemble(
            self.source, Edges.of(arcs, [*self.nodes, *self.rules]), Keep(), self.remarks
        )
        return replace(network, unsimulable=self.unsimulable)

    def _logical(self) -> kobench.Network:
        network = kobench.Network.from_rules(self.rules, self.nodes)
        if self.regulations:
            unused = sorted({regulation[:2] for regulation in self.regulations} - self._mentions())
            shown = examples(f"{regulator} → {target}" for regulator, target in unused)
            self.remarks.count(
                "declared regulations that no rule uses, dropped", len(unused), shown
            )
        return self.remarks.attach(replace(network, start=self._start(network.graph.names)))

    def _start(self, names: tuple[str, ...]) -> np.ndarray | None:
        """A network starts from one whole state, or from drawn ones."""
        if all(value is None for value in self.initial.values()):
            return None
        if unset := [name for name in names if self.initial.get(name) is None]:
            self.remarks.warnings.append(
                f"ignored the file's {self.initial_from}, since there is no fixed value for "
                f"{examples(unset)}; --start sets a state"
            )
            return None
        self.remarks.warnings.append(
            f"the start is from the file's {self.initial_from}; --start sets another"
        )
        return np.array([self.initial[name] for name in names])
