"""From what a model's file says to a network: one with rules if it can be, else its graph."""

from dataclasses import dataclass, field, replace

import numpy as np

import kobench
from kobench import ModelDetails, Op
from kobench_builtin.readers.arcs import Keep, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.remarks import Remarks, brief, examples

Rule = list[str | Op]
Choice = list[tuple[float, dict[str, int]]]  # See `ModelDetails` for choices and starts.

MAX_SYMBOLS = 2_000_000
MAX_LEVEL = 100
INITIAL = "initial"  # The name under which a file's own initial values are saved as a start.


@dataclass
class Model:
    """A model as it is read.

    Attributes:
        levels: The highest level of each node that has more than two.
        rules: By node; in a model with `levels`, by `ModelDetails.at_least`.
        regulations: Those that the file declares: a regulator, a target, and the sign's text.
        initial: The levels that each node may start at, where the file says so.
        initial_from: What the format calls them.
        details: What the file says of rates, starts, mutants and read-outs.
        unsimulable: The first reason found why the rules cannot be run.
    """

    source: kobench.Source
    nodes: set[str] = field(default_factory=set)
    levels: dict[str, int] = field(default_factory=dict)
    rules: dict[str, Rule] = field(default_factory=dict)
    regulations: list[tuple[str, str, str]] = field(default_factory=list)
    initial: dict[str, list[int]] = field(default_factory=dict)
    initial_from: str = "initial values"
    details: ModelDetails = field(default_factory=ModelDetails)
    unsimulable: str = ""
    remarks: Remarks = field(default_factory=Remarks)
    _symbols: int = 0

    def add_rule(self, target: str, rule: Rule, line: int) -> None:
        if target in self.rules:
            raise self.source.error(f"a second rule for {brief(target)}", line)
        self.rules[target] = rule

    def add_node(self, name: str, top: int) -> None:
        """`top` is its highest level."""
        self.nodes.add(name)
        self.allow_level(name, top)

    def allow_level(self, name: str, level: int) -> None:
        """Give a node the levels up to this one, if it lacks them."""
        if level > MAX_LEVEL:
            self._multi_valued(f"{brief(name)} has more than the limit of {MAX_LEVEL} levels")
        elif level > self.top(name):
            self.levels[name] = level

    def capped(self, name: str, level: int) -> int:
        """A level that the file gives a node, or the node's highest if that is lower."""
        if level > self.top(name) and not self.unsimulable:
            self.remarks.warnings.append(
                f"{brief(name)} is given the level {level}, which is read as its highest, "
                f"{self.top(name)}"
            )
        return min(level, self.top(name))

    def top(self, name: str) -> int:
        return self.levels.get(name, 1)

    def between(self, name: str, lowest: int, highest: int = MAX_LEVEL) -> Rule:
        """The rule that a node's level lies in a range."""
        if lowest > min(highest, self.top(name)):
            return [Op.FALSE]
        rule: Rule = [ModelDetails.at_least(name, lowest)] if lowest > 0 else []
        if highest < self.top(name):
            below = ModelDetails.at_least(name, highest + 1)
            rule += [below, Op.NOT, Op.AND] if rule else [below, Op.NOT]
        return rule or [Op.TRUE]

    def spend(self, symbols: int, line: int | None) -> None:
        """Count what is written out, since a short rule can stand for a very long one."""
        self._symbols += symbols
        if self._symbols > MAX_SYMBOLS:
            raise self.source.error(
                f"the rules come to more than the limit of {MAX_SYMBOLS:,} symbols", line
            )

    def _multi_valued(self, evidence: str) -> None:
        self.unsimulable = self.unsimulable or f"the model is multi-valued ({evidence})"

    def partly_specified(self, evidence: str) -> None:
        self.unsimulable = self.unsimulable or f"the model is only partly specified ({evidence})"

    def network(self) -> kobench.Network:
        if not self.nodes and not self.rules:
            raise self.source.error("it has no rule")
        self.nodes.update(name for regulation in self.regulations for name in regulation[:2])
        if self.unsimulable:
            self.remarks.warnings.insert(0, f"{self.unsimulable}, so only its graph is read")
            return self._graph()
        return self._with_levels() if self.levels else self._boolean()

    def _owners(self) -> dict[str, str]:
        """The node of each name in the rules that stands for a level above 1."""
        levels = self.levels.items()
        return {ModelDetails.at_least(x, k + 1): x for x, top in levels for k in range(1, top)}

    def _mentions(self) -> set[tuple[str, str]]:
        owners = self._owners()
        # A clock's rule reads its own node only to leave it as it is. That is no self-loop.
        clocks = [(node, {*rule} - {node}) for node, _, rule in self.details.clocks]
        return {
            (owners.get(token, token), owners.get(target, target))
            for target, rule in [*self.rules.items(), *clocks]
            for token in set(rule)
            if isinstance(token, str)
        }

    def _graph(self) -> kobench.Network:
        declared = {regulation[:2] for regulation in self.regulations}
        arcs = sorted({*self.regulations, *((u, v, "") for u, v in self._mentions() - declared)})
        nodes = [*self.nodes, *(self.rules.keys() - self._owners().keys())]
        network = assemble(self.source, Edges.of(arcs, nodes), Keep(), self.remarks)
        return replace(network, unsimulable=self.unsimulable)

    def _with_levels(self) -> kobench.Network:
        name, top = next(iter(self.levels.items()))
        self._multi_valued(f"{brief(name)} has levels up to {top}")
        self.remarks.notes.append(
            f"{self.unsimulable}: `screen` runs it, and the rest use its graph"
        )
        self._note_inputs(names := {node for arc in self._mentions() for node in arc})
        names |= self.nodes | (self.rules.keys() - self._owners().keys())
        if start := self._start(sorted(names)):
            self.details = replace(self.details, start=[[(1, start)]])
        details = replace(self.details, levels=self.levels, level_rules=self.rules)
        return replace(self._graph(), details=details)

    def _boolean(self) -> kobench.Network:
        network = kobench.Network.from_rules(self.rules, self.nodes)
        graph = network.graph
        if self.regulations:
            unused = sorted({regulation[:2] for regulation in self.regulations} - self._mentions())
            shown = examples(f"{regulator} → {target}" for regulator, target in unused)
            self.remarks.count(
                "declared regulations that no rule uses, dropped", len(unused), shown
            )
        self._note_inputs({*graph.names})
        if self.details.clocks:  # A node that only changes a rate is a regulator too.
            arcs = [(graph.index(u), graph.index(v)) for u, v in self._mentions()]
            graph = kobench.Graph(graph.n, arcs, names=graph.names)
            network = replace(network, graph=graph, signs=np.zeros(len(arcs), np.int8))
        if start := self._start(list(graph.names)):
            network = replace(network, start=np.array([start[name] > 0 for name in graph.names]))
        details = None if self.details == ModelDetails() else self.details
        return self.remarks.attach(replace(network, details=details))

    def _note_inputs(self, names: set[str]) -> None:
        """A name that is neither declared nor given a rule may be misspelled."""
        if unknown := sorted(names - self.rules.keys() - self.nodes):
            self.remarks.notes.append(f"inputs, as they have no rule: {examples(unknown, 8)}")

    def _start(self, names: list[str]) -> dict[str, int]:
        """The file's initial values are the start if they fix every node. Else they are saved."""
        if all(len(levels) > self.top(name) for name, levels in self.initial.items()):
            return {}
        saved = {INITIAL: evenly(self.initial), **self.details.saved_starts}
        self.details = replace(self.details, saved_starts=saved)
        if self.details.time is not None:  # A .cfg file has set the start.
            self.remarks.warnings.append(f"the .cfg file overrides the {self.initial_from}")
            return {}
        if unset := [name for name in names if len(self.initial.get(name, ())) != 1]:
            self.remarks.warnings.append(
                f"there is no fixed value for {examples(unset)} in the file's {self.initial_from}, "
                f"so that is used only with --start {INITIAL}, which draws the other nodes"
            )
            return {}
        self.remarks.warnings.append(
            f"the start is from the file's {self.initial_from}, unless --start sets another"
        )
        return {name: self.initial[name][0] for name in names}


def evenly(levels: dict[str, list[int]]) -> list[Choice]:
    """The start in which each of these nodes is drawn evenly from some of its levels."""
    return [[(1, {name: level}) for level in own] for name, own in levels.items()]
