"""AEON: declared regulations, `A -> B`, and rules, `$B: A`."""

import re

import kobench
from kobench_builtin.readers.arcs import Keep, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.models import lines
from kobench_builtin.readers.models.expressions import PLAIN_NAME, Parser
from kobench_builtin.readers.models.model import Model
from kobench_builtin.readers.remarks import brief

_RULE = re.compile(rf"\s*+\$\s*+({PLAIN_NAME})\s*+:(.*)")
_REGULATION = re.compile(rf"\s*+({PLAIN_NAME})\s*+(-[>|?])\??\s*+({PLAIN_NAME})")
_CALL = re.compile(rf"(?<![\w.])(?!(?i:not|and|x?or)\b)({PLAIN_NAME})\s*+\(")


def sniff(source: kobench.Source) -> float:
    if "$" in source.text and re.search(rf"(?m)^[ \t]*+\$[ \t]*+{PLAIN_NAME}[ \t]*+:", source.text):
        return 1.0
    return 0.95 * (source.suffix == ".aeon")


def read(source: kobench.Source) -> kobench.Network:
    """AEON: declared regulations, and rules. The rules alone make the graph, if all are there."""
    model, written = Model(source), []
    for number, line in lines.content(source.text):
        if match := _RULE.fullmatch(line):
            written.append((number, match))
        elif match := _REGULATION.fullmatch(line):
            model.regulations.append((match[1], match[3], match[2]))
        else:
            raise source.error("expected a regulation, `A -> B`, or a rule, `$B: A`", number)
    if not written:
        model.remarks.notes.append("it has no rules, so only its signs count")
        return assemble(source, Edges.of(model.regulations), Keep(), model.remarks)
    model.nodes = {match[1] for _, match in written}
    parser = Parser(model, model.nodes, PLAIN_NAME)
    for number, match in written:
        if call := _CALL.search(match[2]):
            model.partly_specified(f"{brief(call[1])}(…) is an unknown function")
        else:
            model.add_rule(match[1], parser.parse(match[2], number, match.start(2)), number)
    _find_gaps(model)
    return model.network()


def _find_gaps(model: Model) -> None:
    """A name that only the rules know is a parameter, if the file declares regulations at all."""
    variables = model.nodes | {name for regulation in model.regulations for name in regulation[:2]}
    variables.update(re.findall(rf"(?m)^#position:({PLAIN_NAME}):", model.source.text))
    for _, target, _ in model.regulations:
        if target not in model.rules:
            model.partly_specified(f"{brief(target)} has regulators but no rule")
    for rule in model.rules.values() if model.regulations else ():
        for place, token in enumerate(rule):
            if isinstance(token, str) and token not in variables:
                model.partly_specified(f"{brief(token)} is a parameter")
                rule[place] = kobench.Op.TRUE
