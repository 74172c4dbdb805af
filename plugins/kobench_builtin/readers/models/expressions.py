"""Boolean expressions to postfix, by the shunting-yard method: no `eval`, and no recursion."""

import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass, field

from kobench import Op
from kobench_builtin.readers.models import logic
from kobench_builtin.readers.models.model import Model, Rule
from kobench_builtin.readers.remarks import brief

MAX_DEPTH = 100_000

PLAIN_NAME = r"[\w.]++"
# NKX2-1, Cdc2/Cdc13 and Ca2+; then, in a multi-valued model, perhaps a level.
NAME = r"[\w.]++(?:[-/][\w.]++)*+(?:\++(?![\w(]))?+(?::\d++)?+"

_CONSTANTS = {"0": Op.FALSE, "false": Op.FALSE, "1": Op.TRUE, "true": Op.TRUE}
_WORDS = {"and": "&", "or": "|", "xor": "^", "not": "!"}
_SYMBOLS = {"&&": "&", "∧": "&", "||": "|", "∨": "|", "~": "!", "¬": "!"}  # noqa: RUF001
_JOINING = {"all": Op.AND, "any": Op.OR}
_COUNTING = ("sumgt", "sumlt", "sumis")
FUNCTIONS = (*_JOINING, "maj", *_COUNTING)

# Each operator's code once its operands are out. `a => b` is `!a | b`, and `c ? a : b` is
# `c & a | !c & b`; both group to the right.
_CODE = {
    "!": [Op.NOT],
    "^": [Op.XOR],
    "&": [Op.AND],
    "|": [Op.OR],
    "=>": [Op.OR],
    "<=>": [Op.XOR, Op.NOT],
    ":": [Op.AND, Op.OR],
}
_BINDING = "( : <=> => | & ^ !"  # From the loosest to the tightest.
_STRENGTH = {symbol: place for place, symbol in enumerate(_BINDING.split())}


class Parser:
    """Parses the rules of one model.

    Args:
        declared: The names that have rules. Among them, `Not` and `true` are genes, as is `Cln1,2`.
        name: The pattern of any other name.
    """

    def __init__(self, model: Model, declared: Collection[str] = (), name: str = NAME) -> None:
        self.model, self.declared = model, declared
        odd = sorted((each for each in declared if not re.fullmatch(name, each)), key=len)[-200:]
        spelled = "".join(rf"{re.escape(each)}(?![\w.])|" for each in reversed(odd))
        self.token = re.compile(rf"(?P<name>{spelled}{name})|<=>|=>|&&|\|\||\S")

    def parse(self, text: str, line: int, column: int = 0) -> Rule:
        """`text` starts in that column of that line, which is where errors will point."""
        expression = _Expression(self, line)
        tokens = itertools.chain(self.token.finditer(text), [None])
        for token, following in itertools.pairwise(tokens):
            assert token is not None
            try:
                expression.take(token[0], bool(token["name"]), following[0] if following else "")
            except _TokenError as error:
                place = f"column {column + token.start() + 1}"
                raise self.model.source.error(f"{place}: {error}", line) from None
        return expression.finish()


class _TokenError(Exception):
    """What is wrong with the token at hand."""


@dataclass
class _Bracket:
    """An open `(` or `?`. The numbers are places in the rule."""

    function: str
    arguments: list[int]
    start: int
    condition: Rule | None = None
    bound: int | None = None


@dataclass
class _Expression:
    """The state of one rule's parsing."""

    parser: Parser
    line: int
    rule: Rule = field(default_factory=list)
    pending: list[str] = field(default_factory=list)
    brackets: list[_Bracket] = field(default_factory=lambda: [_Bracket("", [], 0)])
    function: str = ""
    wants_value: bool = True

    def take(self, text: str, is_name: bool, following: str) -> None:
        self._spend(1)
        symbol = _WORDS.get(text.lower()) or _SYMBOLS.get(text, text)
        if not self.wants_value:
            self._after_value(symbol, text)
        elif symbol == "(":
            self._open()
        elif symbol == "!" and not (is_name and self._is_gene(text, following)):
            self.pending.append("!")
        elif is_name and following == "(":
            self.function = text
        elif is_name and (symbol == text or text in self.parser.declared or symbol == "!"):
            self.rule.append(self._value(text, following))
            self.wants_value = False
        else:
            raise _TokenError(f"expected a name, not {brief(text)!r}")
        if len(self.pending) > MAX_DEPTH:
            raise _TokenError(f"nested deeper than the limit of {MAX_DEPTH:,}")

    def finish(self) -> Rule:
        error = self.parser.model.source.error
        if self.wants_value:
            raise error("the rule ends where a name should follow", self.line)
        self._emit(1)
        if self.pending:
            cause = (
                "a '(' is never closed"
                if self.brackets[-1].condition is None
                else "a '?' has no ':'"
            )
            raise error(cause, self.line)
        return self.rule

    def _is_gene(self, word: str, following: str) -> bool:
        """`Not` is a gene of sea urchins, unless an operand follows it."""
        stands_alone = following in ("", ")", ",", "&", "|", "&&", "||") or following.lower() in (
            "and",
            "or",
        )
        return stands_alone and (word in self.parser.declared or word == "Not")

    def _value(self, text: str, following: str) -> str | Op:
        bracket = self.brackets[-1]
        alone = bracket.start == len(self.rule) and self.pending[-1:] == ["("]
        if text.isdecimal() and bracket.function in _COUNTING and alone and following == ")":
            bracket.bound = int(text[:9])
            return Op.TRUE
        if text in self.parser.declared:
            return text
        if text.lower() in _CONSTANTS:
            return _CONSTANTS[text.lower()]
        if re.fullmatch(r"\d*+\.?\d*+", text):
            raise _TokenError(f"the number {brief(text)} is neither 0 nor 1")
        if all(part in self.parser.declared for part in re.split("[-+/]", text)):
            raise _TokenError(f"{brief(text)!r} looks like arithmetic, which is not read")
        return text

    def _open(self, condition: Rule | None = None) -> None:
        name = self.function.lower()
        if name and name not in FUNCTIONS:
            known = ", ".join(FUNCTIONS)
            raise _TokenError(f"{brief(self.function)}(…) is a function, and only {known} are read")
        self.brackets.append(_Bracket(name, [len(self.rule)], len(self.rule), condition))
        self.pending.append("(")
        self.function = ""

    def _after_value(self, symbol: str, text: str) -> None:
        bracket = self.brackets[-1]
        if symbol == ")":
            self._close()
            return
        if symbol == "," and bracket.function:
            self._emit(1)
            bracket.start = len(self.rule)
            bracket.arguments.append(bracket.start)
        elif symbol == "?":
            self._emit(2)
            self._spend(len(self.rule) - bracket.start)
            self._open(condition=self.rule[bracket.start :])
        elif symbol == ":" and bracket.condition is not None:
            self._emit(1)
            self.brackets.pop()
            self.pending[-1] = ":"
            self.rule += [Op.AND, *bracket.condition, Op.NOT]
            self.brackets[-1].start = len(self.rule)
        elif symbol in _CODE and symbol not in ("!", ":"):
            self._emit(_STRENGTH[symbol] + (symbol == "=>"))
            if symbol == "=>":
                self.rule.append(Op.NOT)
            self.pending.append(symbol)
        elif symbol in ("<", ">", "="):
            raise _TokenError("comparisons are not read; for A at level 2 or above, write A:2")
        elif symbol == "[":
            raise _TokenError("time delays are not read")
        else:
            raise _TokenError(f"expected an operator, not {brief(text)!r}")
        self.wants_value = True

    def _close(self) -> None:
        self._emit(1)
        if not self.pending or self.brackets[-1].condition is not None:
            raise _TokenError("this ')' closes nothing")
        self.pending.pop()
        bracket = self.brackets.pop()
        if bracket.function in _JOINING:
            self.rule += [_JOINING[bracket.function]] * (len(bracket.arguments) - 1)
        elif bracket.function:
            self.rule[bracket.arguments[0] :] = self._counted(bracket)

    def _counted(self, call: _Bracket) -> Rule:
        """BoolNet's majority, and its comparisons of how many operands hold with a bound."""
        self._spend(len(self.rule) - call.arguments[0])
        operands = [
            self.rule[a:b] for a, b in itertools.pairwise([*call.arguments, len(self.rule)])
        ]
        if call.function == "maj":
            return logic.at_least(len(operands) // 2 + 1, operands, self._spend)
        if call.bound is None or len(operands) < 2:
            raise _TokenError(f"{call.function}(…) takes operands, and then a number")

        def at_least(count: int) -> Rule:
            return logic.at_least(count, operands[:-1], self._spend)

        if call.function == "sumgt":
            return at_least(call.bound + 1)
        if call.function == "sumlt":
            return logic.negated(at_least(call.bound))
        return logic.all_of([at_least(call.bound), logic.negated(at_least(call.bound + 1))])

    def _emit(self, strength: int) -> None:
        while self.pending and _STRENGTH[self.pending[-1]] >= strength:
            self.rule += _CODE[self.pending.pop()]

    def _spend(self, symbols: int) -> None:
        self.parser.model.spend(symbols, self.line)
