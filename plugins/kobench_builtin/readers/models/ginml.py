"""GINsim's regulatory graphs: .ginml, and .zginml, which is one in a zip archive.

An edge is *active* from its threshold up to the next threshold between the same two nodes. In a
function, `A:2` is the edge from A with the threshold 2, `A#1` is the first edge from A, and `A` is
any of them. A logical parameter holds when its edges are active, and no others.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import kobench
from kobench import ModelDetails
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.models import logic, zginml
from kobench_builtin.readers.models.expressions import Parser
from kobench_builtin.readers.models.model import MAX_LEVEL, Model, Rule
from kobench_builtin.readers.remarks import brief, examples
from kobench_builtin.readers.xml_tree import Element

_NAME = r"[\w.-]++(?:[:#]\d{1,9})?+"

Edge = tuple[str, int]  # A regulator and a threshold.


@dataclass
class _Incoming:
    """A node's edges: the thresholds of each regulator, and each edge by all that it is called."""

    thresholds: dict[str, list[int]] = field(default_factory=dict)
    by_id: dict[str, Edge] = field(default_factory=dict)

    def end(self, regulator: str, threshold: int) -> int:
        """The highest level at which an edge is active."""
        higher = (each for each in self.thresholds.get(regulator, ()) if each > threshold)
        return min(higher, default=MAX_LEVEL + 1) - 1


def _packed(source: kobench.Source) -> str | None:
    return source.member("regulatoryGraph.ginml") or source.member("ginml")


def sniff(source: kobench.Source) -> float:
    if _packed(source) or (xml_tree.has_element(source, "gxl") and "regulatory" in source.text):
        return 1.0
    return 0.3 * (source.suffix == ".ginml")


def read(source: kobench.Source) -> kobench.Network:
    """GINsim's .ginml and .zginml, with levels, saved starts and saved mutants."""
    graph = xml_tree.parse(source, _packed(source)).find("graph")
    if graph is None or graph.get("class", "regulatory") != "regulatory":
        raise source.error("it holds no regulatory graph")
    model = Model(source, initial_from="initial state")
    for node in graph.below("node"):
        if not node.get("id") or node.get("id") in model.nodes:
            raise source.error("each node needs an id of its own", node.line)
        model.add_node(node.get("id"), _level(model, node, node.get("maxvalue", "1")))
    incoming: dict[str, _Incoming] = defaultdict(_Incoming)
    for edge in graph.below("edge"):
        _add_edge(model, edge, incoming[edge.get("to")])
    parser = Parser(model, model.nodes, _NAME)
    nodes = [node for node in graph.below("node") if node.get("input").lower() not in ("true", "1")]
    for node in nodes if not model.unsimulable else ():
        _add_rules(parser, node, incoming[node.get("id")])
    blank = [node.get("id") for node in nodes if _says_nothing(node)]
    if unruled := [name for name in blank if incoming[name].thresholds]:
        if len(blank) == len(nodes):
            model.partly_specified(f"{brief(unruled[0])} has regulators but no rule")
        else:
            model.remarks.warnings.append(
                f"these have regulators but no rule, and go to 0 as in GINsim: {examples(unruled)}"
            )
    zginml.add_saved(model)
    return model.network()


def _level(model: Model, element: Element, text: str) -> int:
    if not text.strip().isdecimal() or len(text) > 9:
        raise model.source.error(f"the level {brief(text)!r} is not a whole number", element.line)
    return int(text)


def _says_nothing(node: Element) -> bool:
    return node.get("basevalue", "0") == "0" and not node.below("value") + node.below("parameter")


def _add_edge(model: Model, edge: Element, incoming: _Incoming) -> None:
    regulator, target = edge.get("from"), edge.get("to")
    for end in {regulator, target} - model.nodes:
        raise model.source.error(f"an edge ends at {brief(end)!r}, which is not a node", edge.line)
    # An edge with several thresholds has a sign for each: "1:positive 2:negative".
    effects = [each.split(":", 1) for each in edge.get("effects").split() if ":" in each]
    for written, sign in effects or [[edge.get("minvalue", "1"), edge.get("sign")]]:
        threshold = _level(model, edge, written)
        if not 0 < threshold <= model.top(regulator):
            model.remarks.warnings.append(
                f"line {edge.line}: {brief(regulator)} has no level {threshold} to act from, "
                f"so its edge to {brief(target)} has the threshold 1"
            )
            threshold = 1
        model.regulations.append((regulator, target, sign))
        thresholds = {threshold, *incoming.thresholds.get(regulator, ())}
        incoming.thresholds[regulator] = sorted(thresholds)
        for name in (edge.get("id"), f"{regulator}:{target}"):
            incoming.by_id.setdefault(name, (regulator, threshold))
            incoming.by_id[f"{name}:{written}"] = regulator, threshold
        if not effects:
            incoming.by_id[edge.get("id")] = regulator, threshold


def _add_rules(parser: Parser, node: Element, incoming: _Incoming) -> None:
    """A node heads for 0 wherever nothing says otherwise. A parameter overrules a function."""
    model, name = parser.model, node.get("id")
    functions = [
        (_level(model, value, value.get("val")), _function(parser, each, incoming))
        for value in node.below("value")
        for each in value.below("exp")
    ]
    by_edges: dict[frozenset[Edge], int] = {}  # Of two for the same edges, the first counts.
    if base := _level(model, node, node.get("basevalue", "0")):
        by_edges[frozenset()] = base
    for each in node.below("parameter"):
        by_edges.setdefault(
            _edges(model, each, incoming), _level(model, each, each.get("val", "1"))
        )
    parameters = [
        (at, _exactly(model, edges, incoming, node.line)) for edges, at in by_edges.items()
    ]
    model.capped(name, max((at for at, _ in functions + parameters), default=0))
    if logic.disagree(model, functions):
        model.remarks.warnings.append(
            f"functions for different levels of {brief(name)} can hold at once; the highest counts"
        )
    for level in range(1, model.top(name) + 1):
        rule = logic.any_of(own for at, own in functions + parameters if at >= level)
        if lower := [own for at, own in parameters if at < level]:
            rule = logic.all_of([rule, logic.negated(logic.any_of(lower))])
        if level > 1:
            model.spend(len(rule), node.line)
        model.rules[ModelDetails.at_least(name, level)] = rule


def _function(parser: Parser, expression: Element, incoming: _Incoming) -> Rule:
    rule: Rule = []
    for token in parser.parse(expression.get("str"), expression.line):
        is_name = isinstance(token, str)
        rule += (
            _operand(parser.model, str(token), incoming, expression.line) if is_name else [token]
        )
    return rule


def _operand(model: Model, text: str, incoming: _Incoming, line: int) -> Rule:
    name, mark, number = (
        (text, "", "") if text in model.nodes else [*re.split("([:#])", text), "", ""][:3]
    )
    if name not in model.nodes:
        raise model.source.error(f"there is no node {brief(name)!r}", line)
    thresholds = incoming.thresholds.get(name, [1])
    if not mark:
        return model.between(name, thresholds[0])
    if mark == "#" and 0 < int(number) <= len(thresholds):
        threshold = thresholds[int(number) - 1]
    elif mark == ":" and 0 < int(number) <= model.top(name):
        threshold = int(number)
    else:
        raise model.source.error(f"there is no edge {brief(text)!r} into this node", line)
    if threshold not in thresholds:
        model.remarks.warnings.append(
            f"line {line}: no edge has the threshold of {brief(text)}, so it is read as if one had"
        )
    return model.between(name, threshold, incoming.end(name, threshold))


def _edges(model: Model, parameter: Element, incoming: _Incoming) -> frozenset[Edge]:
    edges = []
    for name in parameter.get("idactiveinteractions").split():
        edge = incoming.by_id.get(name) or incoming.by_id.get(re.sub(r"[:#]\d+$", "", name))
        if edge is None:
            cause = f"no edge into this node is called {brief(name)!r}"
            raise model.source.error(cause, parameter.line)
        edges.append(edge)
    return frozenset(edges)


def _exactly(model: Model, active: frozenset[Edge], incoming: _Incoming, line: int) -> Rule:
    """The rule that these edges are active, and no others."""
    model.spend(3 * len(incoming.thresholds), line)
    silent = sorted(incoming.thresholds.keys() - {regulator for regulator, _ in active})
    return logic.all_of(
        [model.between(name, at, incoming.end(name, at)) for name, at in sorted(active)]
        + [model.between(name, 0, incoming.thresholds[name][0] - 1) for name in silent]
    )
