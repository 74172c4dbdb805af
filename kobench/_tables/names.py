"""Matching the names that users write to the nodes of a graph, and noticing suspicious ones."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from kobench._base.errors import counted, listing

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|sept|oct|nov|dec)"
_DATE = re.compile(
    rf"\d\d?[-./ ] ?{_MONTH}([-./ ]\d\d+)?|{_MONTH}[-./ ]\d\d"
    r"|\d{4}-\d\d-\d\d([ T][\d:]+)?|\d\d?[./]\d\d?[./](\d\d){1,2}",
    re.IGNORECASE,
)
_SYMBOLS_AND_COMMAS = re.compile(r"[A-Za-z][\w.-]++(,[A-Za-z][\w.-]++)++")
_SIGNED = re.compile(r"\w(\([-+]\)|_[-+][_/][-+])")
_THREE_SYMBOLS = re.compile(r"[A-Z][A-Z\d-]++([ /][A-Z][A-Z\d-]++){2,}+")


def suspicions(names: Sequence[str]) -> list[str]:
    """Warnings about names that are probably not what their author meant."""
    warnings = []
    if twins := [" / ".join(group) for group in by_case(names).values() if len(group) > 1]:
        warnings.append(f"names that differ only in case are separate nodes: {listing(twins)}")
    warnings += turned_into_dates(names)
    if len(signed := list(filter(_SIGNED.search, names))) > 1:
        warnings.append(f"signs in names are part of the names: {listing(signed, 3)}")
    known = set(names)
    if lists := [repr(name) for name in names if _is_list(name, known)]:
        warnings.append(f"names that look like lists are single nodes: {listing(lists, 3)}")
    return warnings


def turned_into_dates(names: Sequence[str]) -> list[str]:
    """A warning, if there are names such as `7-Sep`."""
    if not (dates := list(filter(_DATE.fullmatch, names))):
        return []
    what = counted(len(dates), "name")
    return [f"a spreadsheet may have turned {what} into dates: {listing(dates)}"]


def _is_list(name: str, known: set[str]) -> bool:
    parts = re.split(r"[,| ]", name)
    if ", " in name or ";" in name or _SYMBOLS_AND_COMMAS.fullmatch(name):
        return True
    if _THREE_SYMBOLS.fullmatch(name) and any(map(str.isdecimal, name)):
        return True
    return len(parts) > 1 and known.issuperset(parts)


class Match(NamedTuple):
    """The node that a name means, and how it was found. An ambiguous name has no node."""

    node: int | None
    how: str


EXACTLY = "exactly"
AMBIGUOUS = Match(None, "ambiguous")
_ABSENT = Match(None, "absent")

_MARKS = ".*†‡"  # A full stop, or the mark of a footnote.
_BRACKETS = re.compile(r"(.+?) ?\(([^()]*)\)")
_PREFIX = re.compile(r"\d{2,7}\.(?=[a-z]\w)|(uniprot(kb)?|entrez|ncbigene|ensembl|refseq):", re.I)
# Ensembl and RefSeq number their versions, and pandas writes ids as floats if one is missing.
_VERSION = re.compile(r"(ENS[A-Z]*\d+|[NX][MPR]_\d+)\.\d+|(\d+)\.0")


class Matcher:
    """Finds the node that a name means. Calling it gives the node's number, or None.

    Attributes:
        names: The names of the nodes.
        aliases: For each further name, in lower case, its node; None if it fits several genes.
    """

    def __init__(
        self, names: Sequence[str], aliases: Mapping[str, int | None] | None = None
    ) -> None:
        self.names, self.aliases = names, aliases or {}
        self._found = {name: Match(node, EXACTLY) for node, name in enumerate(names)}
        self._exact = dict(self._found)
        self._folded: dict[str, Match] = {}
        self._shortened: dict[str, Match] = {}
        for node, name in enumerate(names):
            _enter(self._folded, name, Match(node, "in another case"))
            for form, how in _shorter_forms(name):
                _enter(self._shortened, form, Match(node, how))

    def __call__(self, name: str) -> int | None:
        return self.find(name).node

    def find(self, name: str) -> Match:
        """The network's own names come before aliases, and a whole name before its parts."""
        if (match := self._found.get(name)) is None:
            match = self._found[name] = self._search(name)
        return match

    def _search(self, name: str) -> Match:
        forms = [(name, ""), *_shorter_forms(name)]
        for form, how in forms:
            key = form.casefold()
            if match := self._exact.get(form) or self._folded.get(key) or self._shortened.get(key):
                return Match(match.node, how) if how and match.node is not None else match
        keys = (form.casefold() for form, _ in forms)
        nodes = [self.aliases[key] for key in keys if key in self.aliases]
        for node in nodes:
            if node is not None:
                return Match(node, "by an alias")
        if nodes:
            return AMBIGUOUS
        plain = unicodedata.normalize("NFKC", name).rstrip(_MARKS)
        node = self(plain) if plain and plain != name else None
        return _ABSENT if node is None else Match(node, "without stray marks")


def without_id(name: str) -> str:
    """`AAMP` for `AAMP (14)`."""
    parts = _BRACKETS.fullmatch(name) if name.endswith(")") else None
    return parts[1] if parts else name


def shortest_form(name: str) -> str:
    """A name without its prefix and its version, as `ENSP1` is for `9606.ENSP1.2`."""
    return name if name.endswith(")") else [(name, ""), *_shorter_forms(name)][-1][0]


def _shorter_forms(name: str) -> Iterator[tuple[str, str]]:
    """The other names that stand in this one, each with how it is found."""
    if name.endswith(")") and (parts := _BRACKETS.fullmatch(name)):
        yield parts[1], "without the id in brackets"
        if any(map(str.isdecimal, parts[2])):
            yield parts[2], "by the id in brackets"
    elif "." in name or ":" in name:
        if prefix := _PREFIX.match(name):
            name = name[prefix.end() :]
            yield name, "without the taxon or database prefix"
        if version := _VERSION.fullmatch(name):
            yield version[1] or version[2], "without the version"


def _enter(index: dict[str, Match], name: str, match: Match) -> None:
    key = name.casefold()
    if index.setdefault(key, match).node != match.node:
        index[key] = AMBIGUOUS


def by_case(names: Sequence[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[name.casefold()].append(name)
    return groups
