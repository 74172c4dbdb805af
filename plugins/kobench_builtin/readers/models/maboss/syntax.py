"""The tokens and expressions that .bnd and .cfg files share. No `eval`, and no recursion."""

import re
from typing import NamedTuple

import kobench
from kobench_builtin.readers.remarks import brief

MAX_TOKENS = 2_000_000

_TOKEN = re.compile(
    r"""(?P<blank>\s++|//.*|\#.*|/\*(?s:.*?)(?:\*/|\Z))
    |(?P<string>"(?:[^"\\]|\\(?s:.))*+")
    |(?P<number>(?:0x[0-9a-fA-F.]++p[-+]?[0-9]++|(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+)(?!\w))
    |(?P<name>\w++)|(?P<parameter>\$\w++)|(?P<variable>@\s*+\w++)
    |(?P<symbol>&&|\|\||[=!<>]=|\S)""",
    re.VERBOSE,
)
_SYNONYMS = {"and": "&", "&&": "&", "or": "|", "||": "|", "xor": "^", "not": "!", "~": "!"}
# From the loosest to the tightest, as in MaBoSS's grammar: xor is looser than or.
_BINDING = (":", "^", "|", "&", "== !=", "< > <= >=", "+ -", "* /")
_STRENGTH = {each: place for place, own in enumerate(_BINDING, 1) for each in own.split()}
_OPEN, _PREFIX = 0, len(_BINDING) + 1


class Token(NamedTuple):
    """`kind` is a group of `_TOKEN` or "end"; in an expression, "operator" or "function" too."""

    kind: str
    text: str
    line: int
    operands: int = 0


Expression = list[Token]  # In postfix order. `c ? a : b` is the operator ":" with three operands.


class Tokens:
    """A file's tokens, to be taken one after another."""

    def __init__(self, source: kobench.Source) -> None:
        self.source = source
        tokens, line = [], 1
        for match in _TOKEN.finditer(source.text):
            kind, text = str(match.lastgroup), match[0]
            if text.lower() in _SYNONYMS:
                tokens.append(Token("symbol", _SYNONYMS[text.lower()], line))
            elif kind != "blank":
                tokens.append(Token(kind, text, line))
            line += text.count("\n")
            if len(tokens) > MAX_TOKENS:
                raise source.error(f"it has more than the limit of {MAX_TOKENS:,} symbols", line)
        self._end = Token("end", "", tokens[-1].line if tokens else 1)
        self._left = tokens[::-1]

    def peek(self, ahead: int = 0) -> Token:
        return self._left[-1 - ahead] if ahead < len(self._left) else self._end

    def take(self) -> Token:
        return self._left.pop() if self._left else self._end

    def skip(self, text: str) -> bool:
        """Take the next token if it is this one."""
        found = self.peek().text == text
        if found:
            self.take()
        return found

    def expect(self, text: str) -> None:
        if not self.skip(text):
            raise self.error(f"expected {text!r}")

    def name(self) -> str:
        if self.peek().kind != "name":
            raise self.error("expected a name")
        return self.take().text

    def error(self, expectation: str) -> kobench.InputError:
        token = self.peek()
        found = "the end of the file" if token.kind == "end" else repr(brief(token.text))
        return self.source.error(f"{expectation}, not {found}", token.line)

    def expression(self) -> Expression:
        """Take the longest expression that starts here, by the shunting-yard method."""
        parser = _Parser(self)
        parser.operand()
        while parser.operator():
            parser.operand()
        return parser.finish()


class _Parser:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._done: Expression = []
        self._pending: list[tuple[int, Token]] = []  # Operators and open brackets, with strengths.

    def operand(self) -> None:
        """Take any prefixes and opening brackets, and then a value."""
        tokens = self._tokens
        while True:
            token = tokens.peek()
            if token.text in ("!", "-", "+"):
                self._pending.append((_PREFIX, Token("operator", token.text, token.line, 1)))
            elif token.text == "(":
                self._pending.append((_OPEN, token))
            elif token.kind == "name" and tokens.peek(1).text == "(":
                self._pending.append((_OPEN, Token("function", tokens.take().text, token.line, 1)))
            elif token.kind in ("number", "name", "parameter", "variable"):
                self._done.append(tokens.take())
                return
            else:
                raise tokens.error("expected a name or a number")
            tokens.take()

    def operator(self) -> bool:
        """Take any closing brackets and then an operator. Returns False if there is none."""
        while self._tokens.peek().text == ")" and self._innermost().text not in ("", "?"):
            self._tokens.take()
            if (bracket := self._pending.pop()[1]).kind == "function":
                self._done.append(bracket)
        _, text, line, _ = self._tokens.peek()
        if text == "?":
            self._emit(_STRENGTH[":"] + 1)
            self._pending.append((_OPEN, self._tokens.peek()))
        elif text == ":" and self._innermost().text == "?":
            self._pending[-1] = _STRENGTH[":"], Token("operator", text, line, 3)
        elif text == "," and (call := self._innermost()).kind == "function":
            self._pending[-1] = _OPEN, call._replace(operands=call.operands + 1)
        elif text in _STRENGTH and text != ":":
            self._emit(_STRENGTH[text])
            self._pending.append((_STRENGTH[text], Token("operator", text, line, 2)))
        else:
            return False
        self._tokens.take()
        return True

    def finish(self) -> Expression:
        if bracket := self._innermost().text:
            raise self._tokens.error("expected ':'" if bracket == "?" else "expected ')'")
        return self._done

    def _innermost(self) -> Token:
        """Finish all within the innermost open bracket, and return that, or else an end token."""
        self._emit(_OPEN + 1)
        return self._pending[-1][1] if self._pending else Token("end", "", 0)

    def _emit(self, strength: int) -> None:
        while self._pending and self._pending[-1][0] >= strength:
            self._done.append(self._pending.pop()[1])
