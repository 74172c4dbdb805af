"""The ways in which people write the sign of an arc."""

import functools
import itertools
import re

_SYMBOLS = {
    **dict.fromkeys(["+", "->", "-->", "→", "->?"], 1),
    **dict.fromkeys(["-", "-|", "--|", "⊣", "-|?"], -1),
    **dict.fromkeys(["", "?", "-?", "-??", "+-", "-+", "+/-", "-/+", "±", "n/a", "#n/a"], 0),
}
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_NUMBER = re.compile(r"[+-]?(\d++[.,]?\d*+|[.,]\d++)(e[+-]?\d++)?")

# Whole words only: a promoter is a place, and Activin and ACT1 are genes.
_ENDING = "(e|es|s|ed|ing|ion|ions|or|ors|ory|ive|ional)?"
_PLUS = re.compile(
    rf"((trans|co|auto)?activat|stimulat|induct?|increas|upregulat){_ENDING}|inducer"
    r"|(promot|enhanc)(e|es|ed|ing|ion|ement)|positive(ly)?|pos|plus|up|act|activ"
)
_MINUS = re.compile(
    rf"((trans|co|auto)?(inhibit|repress)|(in|de)activat|suppress|decreas|downregulat){_ENDING}"
    r"|negative(ly)?|neg|minus|down|inh|inhib|rep"
)
_UNKNOWN = re.compile(r"unknown|unspecified|unsigned|ambiguous|dual|both|na|nan|none|null")
# Words that deny a sign, turn it or the arc round, or make it the name of a thing.
_SPOILERS = re.compile(
    r"no|not|non|never|neither|nor|without|cannot|\w+n't|fails?|failed|lacks?|loss|un|de|anti"
    r"|degradation|destabili[sz]ation|domain|site|loop|control|strand|feedback|marker|stream"
)
# What may stand before a sign, as in "directly increases" and "binding/association, inhibition".
_QUALIFIER = re.compile(
    r"\w+(ion|ing|ly|al)|\d+|(in)?direct|strong|weak|putative|predicted|allosteric|competitive"
    r"|is|consensus|compound|complex|effect|state|change|binds?|and|gene|protein|psi|mi"
)


@functools.lru_cache(maxsize=4096)
def parse_sign(text: str) -> int | None:
    """Read the sign of an arc from a number, a symbol or a phrase, as the built-in readers do.

    Args:
        text: The content of one cell, such as "-1", "->" or "activates".

    Returns:
        1 for activation and -1 for inhibition. It is 0 if the text is 0 or says that the sign is
        unknown, and None if the text is no sign at all.

    Examples:
        >>> [parse_sign(text) for text in ("-0.5", "Activation", "-|", "Unknown", "binding")]
        [-1, 1, -1, 0, None]
        >>> [parse_sign(text) for text in ("does not inhibit", "inhibited by", "promoter")]
        [0, 0, None]
    """
    text = text.strip().lower().replace("−", "-").replace("–", "-")
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    text = _ACCOUNTANTS_MINUS.sub(r"-\1\2", text)
    if _NUMBER.fullmatch(text):
        number = float(text.replace(",", "."))
        return (number > 0) - (number < 0)
    return _of_phrase(re.findall(r"[^\W_]+(?:'t)?", text))


def _of_phrase(words: list[str]) -> int | None:
    signs = [bool(_PLUS.fullmatch(word)) - bool(_MINUS.fullmatch(word)) for word in words]
    if not any(signs):
        return 0 if any(map(_UNKNOWN.fullmatch, words)) else None
    claim = itertools.takewhile("by".__ne__, words)  # What follows is how it comes about.
    if words[-1] == "by" or any(map(_SPOILERS.fullmatch, claim)):
        return 0
    first = next(place for place, sign in enumerate(signs) if sign)
    if not all(map(_QUALIFIER.fullmatch, words[:first])):
        return None
    # In "down-regulates quantity by activation" and "negative activation", the first word decides.
    if words[0] in ("down", "negative", "negatively", "decreases"):
        return -1
    return 0 if -signs[first] in signs else signs[first]
