"""GINsim's regulatory graphs: .ginml, and .zginml, which is one in a zip archive."""

import re
from collections import defaultdict

import kobench
from kobench_builtin.readers import xml_tree
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.expressions import Parser
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief
from kobench_builtin.readers.xml_tree import Element

_NAME = r"[\w.-]++(?::\d++)?+"


def _packed(source: kobench.Source) -> str | None:
    return source.member("regulatoryGraph.ginml") or source.member("ginml")


def sniff(source: kobench.Source) -> float:
    if _packed(source) or (xml_tree.has_element(source, "gxl") and "regulatory" in source.text):
        return 1.0
    return 0.3 * (source.suffix == ".ginml")


def read(source: kobench.Source) -> kobench.Network:
    """GINsim's .ginml and .zginml, with logical parameters or functions."""
    graph = xml_tree.parse(source, _packed(source)).find("graph")
    if graph is None or graph.get("class", "regulatory") != "regulatory":
        raise source.error("it holds no regulatory graph")
    model = Model(source, initial_from="initial state")
    for node in graph.below("node"):
        _add_node(model, node)
    incoming = _add_edges(model, graph)
    parser = Parser(model, model.nodes, _NAME)
    for node in graph.below("node"):
        if node.get("input") != "true" and not model.unsimulable:
            model.rules[node.get("id")] = _rule(parser, node, incoming[node.get("id")])
    if states := source.member("initialState"):
        _add_initial_state(model, xml_tree.parse(source, states))
    return model.network()


def _add_node(model: Model, node: Element) -> None:
    name, top = node.get("id"), node.get("maxvalue", "1")
    if not name or name in model.nodes:
        raise model.source.error("each node needs an id of its own", node.line)
    model.nodes.add(name)
    if top not in ("0", "1"):
        model.multi_valued(f"{brief(name)} has levels up to {brief(top)}")


def _add_edges(model: Model, graph: Element) -> dict[str, dict[str, str]]:
    """For each node, its regulators by every name that a parameter may call their edges."""
    incoming: dict[str, dict[str, str]] = defaultdict(dict)
    for edge in graph.below("edge"):
        regulator, target = edge.get("from"), edge.get("to")
        for end in {regulator, target} - model.nodes:
            raise model.source.error(
                f"an edge ends at {brief(end)!r}, which is not a node", edge.line
            )
        # An edge with several thresholds has a sign for each: "1:positive 2:negative".
        signs = re.findall(r"[a-z]+", edge.get("effects") or edge.get("sign")) or [""]
        model.regulations += [(regulator, target, sign) for sign in signs]
        for name in (edge.get("id"), f"{regulator}:{target}"):
            incoming[target] |= {name: regulator, f"{name}:1": regulator}
    return incoming


def _rule(parser: Parser, node: Element, incoming: dict[str, str]) -> Rule:
    """A node goes to 0 wherever nothing says otherwise. A parameter overrules a function."""
    model = parser.model
    levels: dict[bool, list[Rule]] = {True: [], False: []}
    for value in node.below("value"):
        functions = [_function(parser, each) for each in value.below("exp")]
        levels[True] += functions if value.get("val") != "0" else []
    for parameter in node.below("parameter"):
        active = parameter.get("idactiveinteractions").split()
        levels[parameter.get("val") != "0"].append(
            _exactly(model, active, incoming, parameter.line)
        )
    if node.get("basevalue", "0") != "0":
        levels[True].append(_exactly(model, [], incoming, node.line))
    if incoming and not any(levels.values()) and not node.below("value"):
        model.partly_specified(f"{brief(node.get('id'))} has regulators but no rule")
    rule = logic.any_of(levels[True])
    return (
        logic.all_of([rule, logic.negated(logic.any_of(levels[False]))]) if levels[False] else rule
    )


def _function(parser: Parser, expression: Element) -> Rule:
    rule = parser.parse(expression.get("str"), expression.line)
    for token in rule:
        if isinstance(token, str) and token not in parser.model.nodes:
            raise parser.model.source.error(f"there is no node {brief(token)!r}", expression.line)
    return rule


def _exactly(model: Model, active: list[str], incoming: dict[str, str], line: int) -> Rule:
    """A logical parameter holds when its edges are active, and no others."""
    for name in active:
        if name not in incoming:
            raise model.source.error(f"no edge into this node is called {brief(name)!r}", line)
    on, regulators = {incoming[name] for name in active}, sorted(set(incoming.values()))
    model.spend(3 * len(regulators), line)
    return logic.all_of([name] if name in on else logic.negated([name]) for name in regulators)


def _add_initial_state(model: Model, root: Element) -> None:
    """States are written `A;1 B;0`, those of the inputs apart."""
    states, inputs = list(root.find_all("initialstate")), list(root.find_all("input"))
    if len(states) > 1 or len(inputs) > 1:
        model.remarks.warnings.append("ignored the file's several initial states; --start sets one")
        return
    for each in (pair for state in states + inputs for pair in state.get("value").split()):
        name, _, levels = each.partition(";")
        model.initial[name] = {"0": False, "1": True}.get(levels)
