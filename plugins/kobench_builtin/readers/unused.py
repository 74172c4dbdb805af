"""Accounting for the columns or attributes of edges that gave no end, sign, weight or direction."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.effects import Column, denies, is_effect
from kobench_builtin.readers.remarks import Remarks, examples

_NOT_SIGNIFICANT = 0.1
_MOST_VERDICTS = 8
_BOOKKEEPING = {"id", "key", "index", "selected"}


class _Verdict(NamedTuple):
    """What a column holds that may say which rows are arcs, and whether it plainly does."""

    words: str
    readings: dict[str, dict[str, str]]
    is_plain: bool


def account_for(
    source: kobench.Source,
    columns: Mapping[str, Column],
    remarks: Remarks,
    *,
    confirmed: bool,
    has_signs: bool,
    can_choose: bool = True,
) -> None:
    """Warn of those that could change what a row means, and refuse those that plainly do.

    Args:
        columns: By how the user can name them.
        confirmed: The user chose the columns, so nothing is refused.
        has_signs: Another column gave signs.
        can_choose: The reader takes `only_if` and `equals`.
    """
    effects = headings.EFFECT if has_signs else f"{headings.EFFECT} mode"
    for name, column in columns.items():
        ignore = {"If it does not matter": {"ignore": name}}
        if verdict := _verdict(name, column):
            cause = f"{column.label} holds {verdict.words}, but every row is an arc"
            if verdict.is_plain and not confirmed:
                raise source.ambiguous(cause, {**verdict.readings, **ignore})
            if can_choose and verdict.readings:
                options = next(iter(verdict.readings.values()))
                flags = (f"--option {_quoted(f'{key}={each}')}" for key, each in options.items())
                cause += f"; {' '.join(flags)} keeps those with {options.get('equals', 'yes')}"
            remarks.warnings.append(cause)
        elif headings.says(column.heading, headings.DIRECTION) and _is_unclear(column):
            words = examples(map(repr, column.words))
            cause = f"{column.label} holds {words}, which is not understood"
            if not confirmed:
                raise source.ambiguous(f"{cause}; write ->, <- or <->", ignore)
            remarks.warnings.append(f"{cause}, so each arc runs as written")
        elif headings.says(column.heading, headings.DIRECTION) and _has_strange_words(column):
            words = examples(map(repr, column.words))
            remarks.warnings.append(f"{column.label} says {words}, but each arc runs as written")
        elif headings.says(column.heading, effects) and _is_unclear(column):
            words = examples(repr(word) for word in column.words if not is_effect(word))
            remarks.warnings.append(f"{column.label} holds {words}, which are not taken as signs")
        elif not has_signs and column.hints_at_signs:
            words = examples(map(repr, column.hints_at_signs))
            remarks.warnings.append(f"{column.label} holds {words}, which are not taken as signs")
        elif headings.is_significance(column.heading):
            what = f"rows with {column.label} above {_NOT_SIGNIFICANT}, kept as arcs"
            remarks.count(what, int(np.count_nonzero(column.numbers > _NOT_SIGNIFICANT)))


def _verdict(name: str, column: Column) -> _Verdict | None:
    is_about_presence = headings.says(column.heading, headings.PRESENCE)
    if column.is_flag and column.no.any() and not column.yes.any() and is_about_presence:
        return _Verdict("no", {}, is_plain=False)
    if column.is_flag and column.yes.any() and column.no.any():
        if headings.says(column.heading, headings.ABSENCE):
            keep = {"If only the rows with no are arcs": {"only_if": name, "equals": "no"}}
            return _Verdict("yes and no", keep, is_plain=True)
        if headings.key(column.heading) in _BOOKKEEPING:
            return None
        keep = {"If only the rows with yes are arcs": {"only_if": name}}
        return _Verdict("yes and no", keep, is_about_presence)
    words = [word for word, _ in column.words.most_common() if word]
    denials = list(filter(denies, words))
    is_called_so = headings.says(column.heading, headings.VERDICT)
    if not denials and not (is_called_so and 1 < len(words) <= _MOST_VERDICTS):
        return None
    others = [word for word in words if word not in denials]
    choices = [",".join(others)] if denials and 0 < len(others) <= _MOST_VERDICTS else others[:3]
    readings = {
        f"If only the rows with {each!r} are arcs": {"only_if": name, "equals": each}
        for each in choices
    }
    return _Verdict(examples(map(repr, denials or words)), readings, bool(denials))


def _quoted(setting: str) -> str:
    return setting if re.fullmatch(r"[\w=,.-]+", setting) else f'"{setting}"'


def _is_unclear(column: Column) -> bool:
    """Whether its words tell one row from another, in a way that is not known."""
    return len(column.words.keys() - {""}) > 1 and _has_strange_words(column)


def _has_strange_words(column: Column) -> bool:
    known = {"", "forward", "forwards"}
    return not all(word.lower() in known or is_effect(word) for word in column.words)
