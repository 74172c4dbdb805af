"""Accounting for the columns of an edge table that gave no end, sign, weight or direction."""

from collections.abc import Mapping

import numpy as np

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.effects import Column, is_effect
from kobench_builtin.readers.remarks import Remarks, examples

_NOT_SIGNIFICANT = 0.1


def account_for(
    source: kobench.Source, columns: Mapping[str, Column], remarks: Remarks, *, confirmed: bool
) -> None:
    """Warn of those that could change what a row means, and refuse those that plainly do.

    Args:
        columns: By how the user can name them.
        confirmed: The user chose the columns, so nothing is refused.
    """
    for name, column in columns.items():
        ignore = {"If it does not matter": {"ignore": name}}
        if column.is_flag and column.yes.any() and column.no.any():
            cause = f"{column.label} holds yes and no, but every row is an arc"
            if headings.says(column.heading, headings.PRESENCE) and not confirmed:
                keep = {"If only the rows with yes are arcs": {"only_if": name}}
                raise source.ambiguous(cause, keep | ignore)
            remarks.warnings.append(f"{cause}; --option only_if={name} keeps those with yes")
        elif headings.says(column.heading, headings.DIRECTION) and _is_unclear(column):
            words = examples(map(repr, column.words))
            cause = f"{column.label} holds {words}, which is not understood"
            if not confirmed:
                raise source.ambiguous(f"{cause}; write ->, <- or <->", ignore)
            remarks.warnings.append(f"{cause}, so each arc runs as written")
        elif headings.says(column.heading, headings.EFFECT) and _is_unclear(column):
            words = examples(repr(word) for word in column.words if not is_effect(word))
            remarks.warnings.append(f"{column.label} holds {words}, which are not taken as signs")
        elif headings.is_significance(column.heading):
            what = f"rows with {column.label} above {_NOT_SIGNIFICANT}, kept as arcs"
            remarks.count(what, int(np.count_nonzero(column.numbers > _NOT_SIGNIFICANT)))


def _is_unclear(column: Column) -> bool:
    """Whether its words tell one row from another, in a way that is not known."""
    words = column.words.keys() - {""}
    known = {"forward", "forwards"}
    return len(words) > 1 and not all(is_effect(w) or w.lower() in known for w in words)
