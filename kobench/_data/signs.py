"""The ways in which people write the sign of an arc."""

import functools
import re

_SYMBOLS = {
    **dict.fromkeys(["+", "->", "-->", "→", "->?"], 1),
    **dict.fromkeys(["-", "-|", "--|", "⊣", "-|?"], -1),
    **dict.fromkeys(["", "?", "-?", "-??", "+-", "+/-", "±", "n/a", "#n/a"], 0),
}
_PLUS = re.compile(r"activ|stimul|induc|promot|enhanc|increas|pos(itiv|$)|plus$|up(regul|$)|act$")
_MINUS = re.compile(
    r"inhib|inactiv|deactiv|repress|suppress|decreas|neg(ativ|$)|minus$|down(regul|$)|(inh|rep)$"
)
_UNKNOWN = re.compile(r"unknown|unspecified|ambiguous|dual|both|(na|nan|none|null)$")
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?")


@functools.lru_cache(maxsize=4096)
def parse_sign(text: str) -> int | None:
    """+1 or -1; 0 if `text` says that the sign is unknown, or is 0; None if it is no sign at all.

    >>> [parse_sign(text) for text in ("-0.5", "Activation", "-|", "Unknown", "binding")]
    [-1, 1, -1, 0, None]
    """
    text = text.strip().lower().replace("−", "-").replace("–", "-")
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    text = _ACCOUNTANTS_MINUS.sub(r"-\1\2", text)
    if _NUMBER.fullmatch(text):
        number = float(text.replace(",", "."))
        return (number > 0) - (number < 0)
    words = re.findall(r"[a-z]+", text)
    # In "down-regulates activity" and "negative activation", the first word decides.
    if words and words[0] in ("down", "negative", "negatively", "decreases"):
        return -1
    plus, minus = (any(map(pattern.match, words)) for pattern in (_PLUS, _MINUS))
    if plus or minus:
        return plus - minus
    return 0 if any(map(_UNKNOWN.match, words)) else None
