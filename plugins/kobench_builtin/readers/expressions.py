"""Boolean expressions to postfix, by the shunting-yard method: no `eval`, and no recursion."""

import re

import kobench
from kobench import Op

Rule = list[str | Op]

MAX_DEPTH = 100_000

_TOKEN = re.compile(r"<=>|=>|&&|\|\||[\w.]+|\S")
_CONSTANTS = {"0": Op.FALSE, "false": Op.FALSE, "1": Op.TRUE, "true": Op.TRUE}
_SPELLINGS = {"&&": "&", "and": "&", "||": "|", "or": "|", "xor": "^", "~": "!", "not": "!"}

# Each operator's binding strength, and its code once both operands are out.
_OPERATORS: dict[str, tuple[int, list[Op]]] = {
    "!": (6, [Op.NOT]),
    "^": (5, [Op.XOR]),
    "&": (4, [Op.AND]),
    "|": (3, [Op.OR]),
    "=>": (2, [Op.OR]),
    "<=>": (1, [Op.XOR, Op.NOT]),
    "(": (0, []),
}


def parse(source: kobench.Source, text: str, line: int, column: int) -> Rule:
    """`text` starts in that column of that line, which is where errors will point."""
    rule: Rule = []
    pending: list[str] = []
    wants_value = True

    def emit(at_least: int) -> None:
        while pending and _OPERATORS[pending[-1]][0] >= at_least:
            rule.extend(_OPERATORS[pending.pop()][1])

    def refuse(cause: str, match: re.Match[str]) -> Exception:
        return source.error(f"column {column + match.start() + 1}: {cause}", line)

    for match in _TOKEN.finditer(text):
        token = _SPELLINGS.get(match[0].lower(), match[0])
        if wants_value and token in ("(", "!"):
            pending.append(token)
        elif wants_value and (token[0].isalnum() or token[0] == "_"):
            if token.isdecimal() and token not in _CONSTANTS:
                raise refuse(
                    f"the level {token} is not Boolean: multi-valued models are not read", match
                )
            rule.append(_CONSTANTS.get(token.lower(), token))
            wants_value = False
        elif not wants_value and token == ")":
            emit(1)
            if not pending:
                raise refuse("this ')' closes nothing", match)
            pending.pop()
        elif not wants_value and token in _OPERATORS and token not in ("(", "!"):
            # `a => b` is `!a | b`, and groups to the right.
            emit(_OPERATORS[token][0] + (token == "=>"))
            rule.extend([Op.NOT] * (token == "=>"))
            pending.append(token)
            wants_value = True
        elif token == "(" and isinstance(rule[-1], str):
            raise refuse(f"{rule[-1]}(…) is a function, and only !, & and | are read", match)
        else:
            raise refuse(
                f"expected {'a name' if wants_value else 'an operator'}, not {match[0]!r}", match
            )
        if len(pending) > MAX_DEPTH:
            raise refuse(f"nested deeper than the limit of {MAX_DEPTH:,}", match)
    if wants_value:
        raise source.error("the rule ends where a name should follow", line)
    emit(1)
    if pending:
        raise source.error("a '(' is never closed", line)
    return rule
