"""Which of an edge's further columns holds its sign, which its weight, and which its direction."""

from collections.abc import Callable, Sequence

import numpy as np

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.arcs import Undirected, warn_of_strange_signs
from kobench_builtin.readers.arrows import is_arrow
from kobench_builtin.readers.direction import direction_column
from kobench_builtin.readers.effects import DASHES, Bools, Column, denies, is_effect
from kobench_builtin.readers.remarks import Remarks, examples

Refusal = Callable[[list[Column]], Exception]

# Cytoscape writes this for any edge that it was given no relation for, directed or not.
_CYTOSCAPES_DEFAULT = "interacts with"
# Under these, U and D may stand for up and down.
_UP_OR_DOWN = f"{headings.ONLY_SIGN} {headings.EFFECT} expression change"


def may_matter(sample: Column) -> bool:
    """Whether a column that starts like this is worth keeping in full."""
    roles = (headings.SIGN, headings.WEIGHT, headings.IMPORTANCE, headings.DIRECTED)
    if headings.says(sample.heading, *roles, headings.DIRECTION, headings.VERDICT):
        return True
    if sample.hints_at_signs or any(map(denies, sample.words)):
        return True
    if kobench.parse_sign(sample.heading) or headings.is_significance(sample.heading):
        return True
    if sample.is_flag or sample.marked_u is not None:
        return True
    if sample.is_numeric:
        return sample.is_unit or sample.is_signed
    return sample.holds_effects or all(map(is_effect, sample.words))


def sign_column(columns: Sequence[Column], ambiguous: Refusal, remarks: Remarks) -> Column | None:
    """The one with the best evidence. Failing any, one whose zeros say that an arc is absent."""
    columns = [column for column in columns if not headings.never_signs(column.heading)]
    if flagged := _from_flags(columns):
        return flagged
    signed = [column for column in columns if column.is_signed]
    if pointing := direction_column(signed):
        # Without a bar among them, arrows may say nothing but the direction.
        others = [each for each in signed if each is not pointing and not direction_column([each])]
        says_more = (pointing.signs < 0).any() or not any(map(is_arrow, pointing.words))
        named = _headed(others, headings.ONLY_SIGN)
        signed = named or (others if others and not says_more else [pointing])
    ones = [column for column in columns if column.is_numeric and column.is_unit]
    found = (
        _headed(signed, headings.SIGN)
        or [column for column in signed if _has_sign_words(column)]
        or _headed(ones, headings.SIGN)
        or _headed(signed, headings.WEIGHT)
    )
    if not found and (found := list(filter(_is_plus_and_minus, signed))):
        remarks.warnings.append(f"took the plus and minus in {found[0].label} for signs")
    if any(not np.array_equal(column.signs, found[0].signs) for column in found):
        raise ambiguous(found)
    numeric = [column for column in columns if column.is_numeric]
    found = found or _headed(numeric, f"{headings.SIGN} {headings.WEIGHT}")
    if not (found and found[0].is_signed):
        for column in _headed(columns, headings.ONLY_SIGN):
            if column not in found[:1]:
                warn_of_strange_signs(column, remarks)
    return found[0] if found else None


def unused_minus(columns: Sequence[Column]) -> str:
    """The columns that were not taken for signs, but might be."""
    doubtful = (each for each in columns if each.is_numeric and each.is_signed)
    return examples(each.label for each in doubtful if not headings.never_signs(each.heading))


def weight_column(columns: Sequence[Column]) -> Column | None:
    numeric = [column for column in columns if column.is_numeric]
    first = f"weight importance combinedscore {headings.WEIGHT} {headings.IMPORTANCE}"
    return next(iter(_headed(numeric, first)), None)


def undirected_edges(
    columns: Sequence[Column], count: int, how: Undirected, remarks: Remarks
) -> tuple[Bools, list[Column]]:
    """Those that a flag, a U or the name of their relation says to be so; and who says it."""
    marked, telling = np.zeros(count, np.bool_), []
    for column in columns:
        own = None
        if column.marked_u is not None and not headings.says(column.heading, _UP_OR_DOWN):
            own = column.marked_u
        elif headings.says(column.heading, headings.DIRECTED):
            own = column.no | column.undirected
        elif headings.says(column.heading, headings.UNDIRECTED) and column.is_flag:
            own = column.yes
        elif how is None and 0 < count == column.words[_CYTOSCAPES_DEFAULT]:
            remarks.warnings.append(
                f"every edge only says {_CYTOSCAPES_DEFAULT!r}, so each is an arc as written; "
                "--undirected both makes each two arcs"
            )
        elif headings.says(column.heading, headings.SIGN) or column.holds_effects:
            own = column.undirected if column.undirected.any() else None
        if own is not None:
            marked |= own
            telling.append(column)
    return marked, telling


def _headed(columns: Sequence[Column], role: str) -> list[Column]:
    return [columns[place] for place in headings.find([each.heading for each in columns], role)]


def _has_sign_words(column: Column) -> bool:
    return bool(column.sign_words.keys() - {"+", *DASHES}) and column.holds_effects


def _is_plus_and_minus(column: Column) -> bool:
    """A dash alone is how many tables write an empty cell."""
    if column.is_numeric:
        return column.is_unit
    return column.holds_effects and bool((column.signs > 0).any())


def _from_flags(columns: Sequence[Column]) -> Column | None:
    """Signs made from yes-or-no columns, such as `is_stimulation` and `is_inhibition`."""
    flags: dict[int, Column] = {}
    for column in columns:
        if (sign := kobench.parse_sign(column.heading)) and column.is_flag:
            flags.setdefault(sign, column)
    if not flags:
        return None
    plus = flags[1].yes if 1 in flags else flags[-1].no
    minus = flags[-1].yes if -1 in flags else flags[1].no
    texts = np.where(plus == minus, "?", np.where(plus, "+", "-")).tolist()
    made = Column(texts, "sign", " and ".join(column.label for column in flags.values()))
    made.parts = list(flags.values())
    return made
