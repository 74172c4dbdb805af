"""Logical models with one rule a line: BoolNet's .bnet, and .aeon."""

import re
from collections.abc import Iterator
from dataclasses import replace

import kobench
from kobench_builtin.readers import expressions
from kobench_builtin.readers.arcs import Edge, assemble, examples
from kobench_builtin.readers.expressions import Rule

_BNET_HEADER = re.compile(r"\s*\"?targets\"?\s*[,;\t]\s*\"?(factors|functions)\b", re.IGNORECASE)
_BNET_RULE = re.compile(r"\s*\"?([\w.]+)\"?\s*[,;\t]\s*\"?([^,;\"]*)\"?[,;\s]*(.*)")
_AEON_RULE = re.compile(r"\s*\$\s*([\w.]+)\s*:(.*)")
_AEON_ARC = re.compile(r"\s*([\w.]+)\s*(-[>|?])\??\s*([\w.]+)\s*")


def _lines(source: kobench.Source) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(source.text.split("\n"), 1):
        if (content := line.partition("#")[0]).strip(" \t\u00a0,;"):
            yield number, content


def sniff_bnet(source: kobench.Source) -> float:
    lines = source.text[:50_000].split("\n")
    if any(map(_BNET_HEADER.match, lines)):
        return 1.0
    if source.suffix == ".bnet":
        return 0.85
    rules = [_BNET_RULE.fullmatch(line) for line in lines[:-1] if line.strip() and "#" not in line]
    logical = any(rule and re.search(r"[&!]|\w\s*\|\s*\w", rule[2]) for rule in rules)
    return (
        0.75
        if logical and all(rule and not rule[3] and "\t" not in rule[0] for rule in rules)
        else 0.0
    )


def read_bnet(source: kobench.Source) -> kobench.Network:
    """BoolNet rules: a target, a comma, and an expression."""
    lines = list(_lines(source))
    header = next((place for place, (_, line) in enumerate(lines) if _BNET_HEADER.match(line)), -1)
    if header > 0 and _BNET_RULE.fullmatch(lines[0][1]):
        raise source.error("a rule stands above the header", lines[0][0])
    rules: dict[str, Rule] = {}
    for number, line in lines[header + 1 :]:
        if not (match := _BNET_RULE.fullmatch(line)):
            cause = "expected a target, a comma and a rule; a name has no hyphen or space"
            raise source.error(cause, number)
        if match[3].strip() not in ("", "1", "1.0"):
            calls = re.search(r"\w\s*\(", match[2])
            what = (
                "a function, and only !, & and | are read"
                if calls
                else "a third field; probabilistic rules are not read"
            )
            raise source.error(f"the rule has {what}", number)
        _add(source, rules, match, number)
    if not rules:
        raise source.error("it has no rule")
    return kobench.Network.from_rules(rules)


def sniff_aeon(source: kobench.Source) -> float:
    if re.search(r"(?m)^[ \t]*\$\s*[\w.]+\s*:", source.text):
        return 1.0
    return 0.95 * (source.suffix == ".aeon")


def read_aeon(source: kobench.Source) -> kobench.Network:
    """AEON: declared regulations, and rules. The rules alone make the graph."""
    rules: dict[str, Rule] = {}
    declared: dict[Edge, int] = {}
    for number, line in _lines(source):
        if match := _AEON_RULE.fullmatch(line):
            _add(source, rules, match, number)
        elif match := _AEON_ARC.fullmatch(line):
            declared[Edge(match[1], match[3], match[2])] = number
        else:
            raise source.error("expected a regulation, `A -> B`, or a rule, `$B: A`", number)
    if not rules:
        return assemble(source, list(declared), notes=["it has no rules, so only its signs count"])
    for edge, number in declared.items():
        if edge.target not in rules:
            raise source.error(f"{edge.target} has regulators but no rule", number)
    network = kobench.Network.from_rules(rules, (edge.source for edge in declared))
    return without_effect(network, [edge[:2] for edge in declared])


def without_effect(network: kobench.Network, declared: list[tuple[str, str]]) -> kobench.Network:
    """Warn of regulations that a file declares and no rule uses."""
    graph, names = network.graph, network.graph.names
    used = {(names[u], names[v]) for u, v in zip(graph.sources, graph.targets, strict=True)}
    if unused := [f"{u} → {v}" for u, v in sorted(set(declared) - used)]:
        warning = (
            f"declared regulations that no rule uses, dropped: {len(unused):,} ({examples(unused)})"
        )
        return replace(network, warnings=(*network.warnings, warning))
    return network


def _add(source: kobench.Source, rules: dict[str, Rule], match: re.Match[str], line: int) -> None:
    if match[1] in rules:
        raise source.error(f"a second rule for {match[1]}", line)
    rules[match[1]] = expressions.parse(source, match[2], line, match.start(2))
