"""MaBoSS's .bnd: for each node, its logic and the rates at which it turns on and off.

Only whether a rate is above 0 bears on where the model can go, so each is read as a rule.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import kobench
from kobench import Op
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.expressions import Parser
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief

_NOT_CODE = re.compile(r'"[^"]*+"|//.*|#.*|/\*(?s:.*?)(?:\*/|\Z)')
_NODE = re.compile(r"\s*+node\s++(\w++)\s*+\{([^{}]*+)\}[\s;]*+", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"\s*+(\w++)\s*+=(.*)", re.DOTALL)
_NAME = r"@?\w++"
_CONSTANT = r"(?:\$\w++|(?<![\w.])(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?+(?!\w))"
_RATE = re.compile(rf"{_CONSTANT}(?:\s*+[*/]\s*+{_CONSTANT})*+")
_OPERATOR = r"(?:[&|^!]|\b(?:AND|X?OR|NOT)\b)"
_SWITCH = re.compile(rf"\$\w++[\s)]*+(?:\?|{_OPERATOR})|{_OPERATOR}[\s(]*+\$")
_DEFAULTS = {"rate_up": "@logic", "rate_down": "!@logic"}
_MOST_COMPARED = 12


class _Node(NamedTuple):
    """Each of its variables has a text, and the line where that starts."""

    name: str
    line: int
    variables: dict[str, tuple[str, int]]


def sniff(source: kobench.Source) -> float:
    blocks = re.search(r"(?im)^[ \t]*+node\s++\w++\s*+\{", source.text[:50_000])
    return 1.0 if blocks else 0.3 * (source.suffix == ".bnd")


def read(source: kobench.Source) -> kobench.Network:
    """MaBoSS's .bnd. The rates become rules; the .cfg file is not read."""
    model = Model(source)
    nodes = list(_nodes(source))
    for node in nodes:
        if node.name in model.nodes:
            raise source.error(f"a second node called {brief(node.name)}", node.line)
        model.nodes.add(node.name)
    parser = Parser(model, model.nodes, _NAME, binding=": <=> => ^ | & !")
    for node in nodes:
        if rule := _rule(parser, node):
            model.rules[node.name] = rule
    if any("$" in text for node in nodes for text, _ in node.variables.values()):
        model.remarks.warnings.append(
            "the .cfg file is not read: every $rate is taken to be above 0"
        )
    return model.network()


def _nodes(source: kobench.Source) -> Iterator[_Node]:
    text = _NOT_CODE.sub(lambda found: " " + "\n" * found[0].count("\n"), source.text).rstrip()
    place, line = 0, 1
    while place < len(text):
        block = _NODE.match(text, place)
        if not block:
            blank = len(text) - place - len(text[place:].lstrip())
            raise source.error(
                "expected `Node NAME { … }`", line + text.count("\n", place, place + blank)
            )
        first = line + text.count("\n", place, block.start(2))
        yield _Node(block[1], first, dict(_variables(source, block[2], first)))
        place, line = block.end(), line + block[0].count("\n")


def _variables(
    source: kobench.Source, body: str, line: int
) -> Iterator[tuple[str, tuple[str, int]]]:
    for statement in body.split(";"):
        start = line + statement.count("\n", 0, len(statement) - len(statement.lstrip()))
        if assignment := _ASSIGNMENT.fullmatch(statement):
            yield assignment[1], (assignment[2], start)
        elif statement.strip():
            raise source.error("expected an assignment, such as `logic = A & !B;`", start)
        line += statement.count("\n")


def _rule(parser: Parser, node: _Node) -> Rule:
    """Empty for an input, whose rates are both 0."""
    model = parser.model
    code = {name: each for name, each in node.variables.items() if each[0].strip()}
    if any(_is_quantitative(name, text) for name, (text, _) in code.items()):
        model.partly_specified(f"the rates of {brief(node.name)} hang on parameters or arithmetic")
        words = {word for text, _ in code.values() for word in re.findall(r"[@$]?\w+", text)}
        return logic.any_of([name] for name in sorted(words & model.nodes))
    unset = {
        rate: (text if "logic" in code else "0", node.line) for rate, text in _DEFAULTS.items()
    }
    rules = {
        name: parser.parse(_RATE.sub(_as_truth, text), line)
        for name, (text, line) in (unset | code).items()
    }
    up, down = rules["rate_up"], rules["rate_down"]
    if up == down == [Op.FALSE]:
        return []
    return _expanded(model, node, _next_value(node.name, up, down), rules)


def _is_quantitative(variable: str, text: str) -> bool:
    if "$" in text and (not variable.startswith("rate_") or _SWITCH.search(text)):
        return True
    return re.search(r"[-+*/<>=]", _RATE.sub("1", text)) is not None


def _as_truth(rate: re.Match[str]) -> str:
    factors = re.findall(_CONSTANT, rate[0])
    return "1" if all(each[0] == "$" or float(each) for each in factors) else "0"


def _next_value(node: str, up: Rule, down: Rule) -> Rule:
    """Where one rate is 0 just when the other is not, the node's own value does not matter."""
    names = sorted({token for token in up + down if isinstance(token, str)})
    if len(names) <= _MOST_COMPARED:
        rises = logic.truth_table(up, names)
        if rises == logic.truth_table(logic.negated(down), names):
            return next(([name] for name in names if logic.truth_table([name], names) == rises), up)
    return [node, Op.NOT, *up, Op.AND, node, *down, Op.NOT, Op.AND, Op.OR]


def _expanded(model: Model, node: _Node, rule: Rule, variables: dict[str, Rule]) -> Rule:
    """The rule with each `@variable` written out."""
    expanded: Rule = []
    waiting = [(token, 0) for token in reversed(rule)]
    while waiting:
        token, depth = waiting.pop()
        if isinstance(token, Op) or token in model.nodes:
            expanded.append(token)
        elif token[1:] in variables and token[0] == "@" and depth <= len(variables):
            model.spend(len(variables[token[1:]]), node.line)
            waiting += [(each, depth + 1) for each in reversed(variables[token[1:]])]
        else:
            cause = "is defined by itself" if depth > len(variables) else "is not defined"
            raise model.source.error(
                f"{brief(token)}, in the node {brief(node.name)}, {cause}", node.line
            )
    return expanded
