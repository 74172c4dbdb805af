"""MaBoSS's .bnd: for each node, its logic and the rates at which it turns on and off.

A node's rule says where it can go, which depends only on whether a rate is above 0. Each rate that
a node can have becomes one of the model's clocks.
"""

import graphlib
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import kobench
from kobench import Op
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.maboss import cfg, conditions, values
from kobench_builtin.readers.models.maboss.conditions import Condition, both, either, negation
from kobench_builtin.readers.models.maboss.syntax import Expression, Token, Tokens
from kobench_builtin.readers.models.maboss.values import Value
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief, examples

_RATES = ("rate_up", "rate_down")
_TRUTHS = {"true": 1.0, "false": 0.0}
_MOST_COMPARED = 12  # Regulators, for a truth table.


class _Node(NamedTuple):
    name: str
    line: int
    variables: dict[str, Expression]


def sniff(source: kobench.Source) -> float:
    head = source.text[:50_000]
    if re.search(r"(?im)^[ \t]*+node\s++\w++\s*+\{", head):
        return 1.0
    if source.suffix != ".bnd":
        return 0.0
    return 0.9 if re.search(r"(?im)^[ \t]*+\w++[ \t]*+:|\bnode\s++\w++", head) else 0.3


def read(source: kobench.Source, config: cfg.Paths | None = None) -> kobench.Network:
    """MaBoSS's .bnd, with its rates. `config` is the .cfg file, or a list of them."""
    model = Model(source)
    nodes = list(_nodes(Tokens(source)))
    for node in nodes:
        if node.name in model.nodes:
            raise source.error(f"a second node called {brief(node.name)}", node.line)
        model.nodes.add(node.name)
    names = dict.fromkeys(node.name for node in nodes)
    settings = cfg.Config(config, model, names) if config else None
    readers = [_NodeReader(model, node, settings) for node in nodes]
    clocks = [clock for reader in readers for clock in reader.read()]
    if any(rate != 1 for _, rate, _ in clocks):
        model.details = replace(model.details, clocks=clocks)
    if unused := [f"{each.name}.{variable}" for each in readers for variable in each.unused]:
        model.remarks.warnings.append(f"no rate depends on the variables {examples(unused)}")
    if settings is not None:
        settings.apply()
        return model.network()
    if any(reader.has_guessed for reader in readers) and not model.unsimulable:
        model.remarks.warnings.append(
            "without --config, each rate that has a $parameter in it is taken to be 1"
        )
    cfg.warn_of_unread(model, others=True)
    return model.network()


def _nodes(tokens: Tokens) -> Iterator[_Node]:
    """`Node A { … }`, or the short form `A : logic;`."""
    while (first := tokens.peek()).kind != "end":
        if first.kind == "name" and tokens.peek(1).text in (":", ","):
            tokens.take(), tokens.take()
            yield _Node(first.text, first.line, {"logic": tokens.expression()})
        elif first.text.lower() == "node":
            tokens.take()
            name = tokens.name()
            tokens.expect("{")
            yield _Node(name, first.line, dict(_variables(tokens)))
        elif not tokens.skip(";"):
            raise tokens.error("expected `Node NAME { … }`")


def _variables(tokens: Tokens) -> Iterator[tuple[str, Expression]]:
    """Up to the closing brace. Texts, such as a description, are left out."""
    while not tokens.skip("}"):
        if tokens.skip(";"):
            continue
        if tokens.peek().kind != "name" or tokens.peek(1).text != "=":
            raise tokens.error("expected an assignment, such as `logic = A & !B;`")
        name, _ = tokens.take().text, tokens.take()
        if tokens.peek().kind == "string" and name not in ("logic", *_RATES):
            tokens.take()
        elif tokens.peek().text != ";":
            yield name, tokens.expression()
        if tokens.peek().text != "}":
            tokens.expect(";")


class _NodeReader:
    """Works out one node's rule and clocks.

    Attributes:
        unused: The node's variables that neither rate depends on.
        has_guessed: Whether a rate depends on a parameter that is not known.
    """

    def __init__(self, model: Model, node: _Node, config: cfg.Config | None) -> None:
        self._model, self._node, self._config = model, node, config
        self._values: dict[str, Value] = {}
        self.name, self.has_guessed = node.name, False
        self.unused: list[str] = []

    def read(self) -> list[tuple[str, float, Rule]]:
        """Add the rule to the model, and return the clocks. An input has neither."""
        model, name = self._model, self.name
        try:
            up, down = self._rates()
        except values.NeedsParametersError:
            model.partly_specified(
                f"the rates of {brief(name)} depend on parameters: give --config"
            )
            named = {token.text for own in self._node.variables.values() for token in own}
            model.rules[name] = logic.any_of([each] for each in sorted(named & model.nodes))
            return []
        rises, falls = values.nonzero(up), values.nonzero(down)
        if rises is Op.FALSE and falls is Op.FALSE:
            return []
        model.rules[name] = self._rule(rises, falls)
        ups, downs = self._by_rate(up, negation(name)), self._by_rate(down, name)
        if len(rates := sorted({*ups, *downs})) == 1:
            return [(name, rates[0], model.rules[name])]
        return [
            (name, rate, self._rule(ups.get(rate, Op.FALSE), downs.get(rate, Op.FALSE)))
            for rate in rates
        ]

    def _rates(self) -> tuple[Value, Value]:
        """A rate that is not given is 1 where the logic calls for that change, and else 0."""
        variables, line = dict(self._node.variables), self._node.line
        absent = [Token("variable", "@logic", line), Token("operator", "!", line, 1)]
        defaults = {"rate_up": [*absent, absent[1]], "rate_down": absent}
        for rate, default in defaults.items():
            variables.setdefault(
                rate, default if "logic" in variables else [Token("number", "0", line)]
            )
        needs: dict[str, set[str]] = {}
        waiting = list(_RATES)
        while waiting:
            if (variable := waiting.pop()) not in variables:
                raise self._error(f"@{variable}", "is not defined")
            if variable not in needs:
                needs[variable] = {_alias(x) for x in variables[variable] if x.kind == "variable"}
                waiting += needs[variable]
        self.unused = [each for each in variables if each not in needs]
        try:
            order = list(graphlib.TopologicalSorter(needs).static_order())
        except graphlib.CycleError as error:
            raise self._error(f"@{error.args[1][0]}", "is defined by itself") from None
        for variable in order:
            self._values[variable] = values.evaluate(
                variables[variable], self._look_up, self._model.source, self._spend
            )
        return self._values["rate_up"], self._values["rate_down"]

    def _look_up(self, token: Token) -> Value:
        if token.kind == "variable":
            return self._values[_alias(token)]
        if token.kind == "parameter":
            config = self._config
            return values.constant(config.parameter(token, self._model.source) if config else None)
        if token.text in self._model.nodes:
            return values.of_condition(token.text)
        if token.text.lower() in _TRUTHS:
            return values.constant(_TRUTHS[token.text.lower()])
        raise self._error(token.text, "is not defined")

    def _by_rate(self, value: Value, state: Condition) -> dict[float, Condition]:
        """The cases with a rate above 0 that can occur while the node is in that state."""
        cases: dict[float, Condition] = {}
        for number, condition in value.items():
            rate = 1.0 if number is None else number
            is_valid = 0 < rate < math.inf
            if rate == 0 or ((len(value) > 2 or not is_valid) and self._never(condition, state)):
                continue
            if not is_valid:
                raise self._error("a rate", f"can be {rate}, and must be finite and not negative")
            self.has_guessed |= number is None
            cases[rate] = either(cases.get(rate, Op.FALSE), condition)
        return cases

    def _never(self, condition: Condition, state: Condition) -> bool:
        rule = conditions.written_out(both(condition, state), self._spend)
        names = logic.names_in(rule)
        return len(names) <= _MOST_COMPARED and not logic.truth_table(rule, names)

    def _rule(self, rises: Condition, falls: Condition) -> Rule:
        """The next value. Where it falls just when it does not rise, its own does not matter."""
        up, down = (conditions.written_out(each, self._spend) for each in (rises, falls))
        names = logic.names_in(up + down)
        if len(names) <= _MOST_COMPARED:
            table = logic.truth_table(up, names)
            if table == logic.truth_table(logic.negated(down), names):
                return next(([x] for x in names if logic.truth_table([x], names) == table), up)
        elif conditions.are_opposite(rises, falls):
            return up
        if falls is Op.FALSE:
            return [self.name, *up, Op.OR]
        stays = both(self.name, negation(falls))
        return conditions.written_out(either(both(negation(self.name), rises), stays), self._spend)

    def _spend(self, symbols: int) -> None:
        self._model.spend(symbols, self._node.line)

    def _error(self, subject: str, cause: str) -> kobench.InputError:
        text = f"{brief(subject)}, in the node {brief(self.name)}, {cause}"
        return self._model.source.error(text, self._node.line)


def _alias(token: Token) -> str:
    return token.text[1:].strip()
