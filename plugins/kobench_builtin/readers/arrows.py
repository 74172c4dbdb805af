"""Arrows and phrases that point from the second name of a row to the first."""

import functools
import re
from typing import NamedTuple

import kobench

_ARROW = re.compile(r"([<|])--?([>|]?)")
_DRAWN = {"←": "<-", "↔": "<->", "⊢": "|-"}
_HEADS = {"<": "->", ">": "->", "|": "-|", "": None}
_PASSIVE = re.compile(r"(?:is[ _])?([a-z _-]*ed)[ _]by", re.IGNORECASE)


class Ways(NamedTuple):
    """What an edge does from its first name to its second, and back. None means no arc."""

    forth: str | None
    back: str | None


@functools.lru_cache(maxsize=4096)
def ways(word: str) -> Ways:
    """The arcs that a word stands for. Reactome's `<-|` inhibits forth, and activates back.

    >>> [tuple(ways(word)) for word in ("|-", "<-|", "inhibited by", "binds")]
    [(None, '-|'), ('-|', '->'), (None, 'inhibited'), ('binds', None)]
    """
    if arrow := _ARROW.fullmatch(_DRAWN.get(word, word)):
        return Ways(_HEADS[arrow[2]], _HEADS[arrow[1]])
    if passive := _PASSIVE.fullmatch(word[:100]):
        return Ways(None, passive[1])
    return Ways(word, None)


def is_arrow(word: str) -> bool:
    return word in ("->", "-->", "→", "-|", "--|", "⊣") or word in _DRAWN or _is_backward(word)


def sign_of(word: str) -> int | None:
    """As `kobench.parse_sign`, for a word that may point backwards."""
    forth, back = ways(word)
    if back is None:
        return kobench.parse_sign(word)
    return kobench.parse_sign(forth or back) or 0


def _is_backward(word: str) -> bool:
    return _ARROW.fullmatch(word) is not None
