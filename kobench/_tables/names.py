"""Matching the names that users write to the nodes of a graph, and noticing suspicious ones."""

import re
from collections import defaultdict
from collections.abc import Sequence

from kobench._base.errors import counted, listing

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|sept|oct|nov|dec)"
_DATE = re.compile(
    rf"\d\d?[-./ ] ?{_MONTH}([-./ ]\d\d+)?|{_MONTH}[-./ ]\d\d"
    r"|\d{4}-\d\d-\d\d([ T][\d:]+)?|\d\d?[./]\d\d?[./](\d\d){1,2}",
    re.IGNORECASE,
)


def suspicions(names: Sequence[str]) -> list[str]:
    """Warnings about names that are probably not what their author meant."""
    warnings = []
    if twins := [" / ".join(group) for group in _by_case(names).values() if len(group) > 1]:
        warnings.append(f"names that differ only in case are separate nodes: {listing(twins)}")
    if dates := list(filter(_DATE.fullmatch, names)):
        what = counted(len(dates), "name")
        warnings.append(f"a spreadsheet may have turned {what} into dates: {listing(dates)}")
    known = set(names)
    if lists := [repr(name) for name in names if _is_list(name, known)]:
        warnings.append(f"names that look like lists are single nodes: {listing(lists, 3)}")
    return warnings


def _is_list(name: str, known: set[str]) -> bool:
    parts = re.split(r"[,| ]", name)
    return ", " in name or ";" in name or (len(parts) > 1 and known.issuperset(parts))


class Matcher:
    """Finds a node by its name: exactly, else without a trailing `(id)`, else in any case."""

    def __init__(self, names: Sequence[str]) -> None:
        self._exact = {name: node for node, name in enumerate(names)}
        groups = _by_case(names).items()
        self._folded = {key: self._exact[group[0]] for key, group in groups if len(group) == 1}

    def __call__(self, name: str) -> int | None:
        if name in self._exact:
            return self._exact[name]
        bare = re.sub(r"\s*\([^()]*\)$", "", name) if name.endswith(")") else name
        return self._exact.get(bare, self._folded.get(bare.casefold()))


def _by_case(names: Sequence[str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[name.casefold()].append(name)
    return groups
