"""Accounting for the other columns of a table that is given as a plain list of genes.

Each is harmless, or gets a warning, or is refused because it says that some rows do not count.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from kobench._base.errors import listing
from kobench._tables.advice import Options, Spelling
from kobench._tables.cells import number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.grid import Grid
from kobench._tables.genes.locate import GeneTable
from kobench._tables.genes.vocabulary import LETHAL, NO, OFF, ON, VIABLE, YES, key

Meaning = Literal["lethal", "viable", "on"]

_EVERY_ROW = {"every_row": True}
_MOST_READINGS = 5
_MOST_CALLS = 8
_UNKNOWN_SCORE = len(vocabulary.SCORES) + 1
_FOR = {"lethal": LETHAL, "viable": VIABLE, "on": ON}
_AGAINST = {"lethal": VIABLE, "viable": LETHAL, "on": OFF}


class _Doubt(NamedTuple):
    """A column that may say which rows count.

    Attributes:
        weight: 0 if the list is probably meant as it stands, 1 if either is plausible, and 2 if
            the column plainly says that some of the genes are not what the list is for.
        order: Calls come first, then the scores whose cut-off is customary, then other numbers.
    """

    weight: int
    finding: str
    readings: dict[str, Options]
    order: int = 0


def account_for_others(
    table: GeneTable, meaning: Meaning, spell: Spelling, *, confirmed: bool
) -> list[str]:
    """The warnings, unless it raises. `confirmed` says that the user named the genes' columns."""
    grid = table.grid
    others = [place for place in table.others if place in grid.columns]
    filtered = any(_all_significant(grid, place) for place in others)
    found = (_doubt(grid, place, meaning, filtered=filtered) for place in others)
    doubts = sorted(filter(None, found), key=lambda doubt: (-doubt.weight, doubt.order))
    if doubts and doubts[0].weight > confirmed:
        likely = [each for each in doubts if each.weight and each.order < _UNKNOWN_SCORE]
        every = (each for doubt in likely or doubts for each in doubt.readings.items())
        readings = dict(itertools.islice(every, _MOST_READINGS))
        readings[f"If every listed one is {meaning}"] = _EVERY_ROW
        cause = f"{doubts[0].finding}, but every row would count as {meaning}"
        raise grid.source.ambiguous(cause, readings)
    if not doubts:
        return []
    choice = next((each for doubt in doubts for each in doubt.readings.values()), None)
    advice = f"to choose rows, give the like of {spell(choice)}; " if choice else ""
    findings = "; ".join(doubt.finding for doubt in doubts[:3])
    return [f"{findings}, but every row counts; {advice}to confirm, give {spell(_EVERY_ROW)}"]


def holds_measurements(grid: Grid, place: int) -> bool:
    """Whether a column has numbers that are not ids, positions or row numbers."""
    if place not in grid.columns or not (numbers := _numbers(grid, place)):
        return False
    if not all(each.is_integer() for each in numbers):
        return True
    return not _is_annotation(grid, place) and not _are_row_numbers(numbers)


def _doubt(grid: Grid, place: int, meaning: Meaning, *, filtered: bool) -> _Doubt | None:
    numbers = _numbers(grid, place)
    if numbers and not set(numbers) <= {0, 1}:
        return _of_scores(grid, place, numbers, meaning, filtered=filtered)
    return _of_calls(grid, place, meaning)


def _of_calls(grid: Grid, place: int, meaning: Meaning) -> _Doubt | None:
    counts = Counter(grid.counts(place))
    if "+" in counts and "-" in grid.columns[place]:
        counts["-"] = 1
    # For each call, its most common spelling.
    spellings: dict[str, str] = {}
    for word, _ in counts.most_common():
        spellings.setdefault(key(word), word)
    if (weight := _weight_of_calls(grid, place, set(spellings), meaning)) is None:
        return None
    heading = grid.headings[place]
    yes, no = (NO, YES) if (heading in vocabulary.VIABILITY) != (meaning == "viable") else (YES, NO)
    calls = sorted(spellings, key=lambda call: call not in _FOR[meaning] | yes)
    unlikely = _AGAINST[meaning] | (no if heading in vocabulary.LETHALITY else set())
    only_marks = {"blanks": "negative"} if len(calls) == 1 else {}
    readings: dict[str, Options] = {
        f"If {spellings[call][:60]!r} in {grid.label(place)} means {meaning}": {
            "value": grid.key(place),
            "equals": spellings[call],
            **only_marks,
        }
        for call in calls[:4]
        if call not in unlikely
    }
    shown = listing((word[:30] for word in spellings.values()), 4)
    return _Doubt(weight, f"{grid.label(place)} holds calls ({shown})", readings)


def _weight_of_calls(grid: Grid, place: int, calls: set[str], meaning: Meaning) -> int | None:
    """As `_Doubt.weight`, or None if the words are harmless."""
    heading, filled = grid.headings[place], grid.counts(place).total()
    is_annotation = _is_annotation(grid, place)
    called_so = heading in vocabulary.CALLS and not is_annotation
    few = len(calls) <= _MOST_CALLS
    if (against := calls & _AGAINST[meaning]) and (few or called_so):
        is_plain = calls & _FOR[meaning] or any(len(call) > 2 for call in against)
        return 2 if is_plain else 1
    if not calls or is_annotation:
        return None
    if len(calls) == 1:  # One word tells no row from another, unless the others have none.
        is_mark = filled < len(grid.lines) and (called_so or calls <= YES | _FOR[meaning])
        return 1 if is_mark or (called_so and calls <= NO and meaning != "viable") else None
    if calls & YES and calls & NO and few:
        return 2 if heading in vocabulary.LETHALITY else 1
    if called_so or (calls & _FOR[meaning] and few):
        return 1
    if len(calls) == filled or not few:  # Names, or free text.
        return None
    return 1 if len(calls) <= 3 else 0


def _of_scores(
    grid: Grid, place: int, numbers: list[float], meaning: Meaning, *, filtered: bool
) -> _Doubt | None:
    heading, low, high = grid.headings[place], min(numbers), max(numbers)
    kind = next((each for each in vocabulary.SCORES if heading in each.headings), None)
    called_so = kind or heading in vocabulary.MEASURES or heading in vocabulary.CALLS
    whole = all(each.is_integer() for each in numbers)
    is_annotation = _is_annotation(grid, place) and (whole or low >= 0)
    if is_annotation or (low == high and not called_so):
        return None
    if whole and not called_so:
        if _are_row_numbers(numbers):
            if "rank" not in heading.lower():
                return None
        elif low > 0:
            few = len(set(numbers)) <= 3 and len(set(numbers)) < len(numbers)
            return _of_calls(grid, place, meaning) if few else None
    if meaning == "on":
        weight, side, cutoff = int(low <= 0), "at_least", 1.0
    else:
        # A list of hits may keep its scores, which are then all on one side.
        weight = int(not filtered and high > -0.5 and not _are_row_numbers(numbers))
        if heading in vocabulary.EFFECTS and low < 0 < high:
            weight = 1
        side, cutoff = (kind.side, kind.cutoff) if kind else ("at_most", _example(numbers))
        if meaning == "viable":
            side = "at_least" if side == "at_most" else "at_most"
    passing = f"{side.replace('_', ' ')} {cutoff:g}"
    readings: dict[str, Options] = {
        f"If {passing} in {grid.label(place)} means {meaning} (set your own cut-off)": {
            "value": grid.key(place),
            side: int(cutoff) if cutoff % 1 == 0 else cutoff,
        }
    }
    finding = f"{grid.label(place)} holds scores ({low:.3g} to {high:.3g})"
    order = vocabulary.SCORES.index(kind) + 1 if kind else _UNKNOWN_SCORE
    return _Doubt(weight, finding, readings, order)


def _example(numbers: list[float]) -> float:
    """A cut-off for scores of an unknown kind."""
    return -0.5 if min(numbers) <= -0.5 else float(f"{sorted(numbers)[len(numbers) // 4]:.2g}")


def _numbers(grid: Grid, place: int) -> list[float]:
    """The finite numbers of a column, if most of its cells are numbers."""
    counts = grid.counts(place)

    def found(texts: Iterator[str]) -> list[float]:
        return [each for each in map(number, texts) if each is not None and abs(each) < 1e300]

    if 2 * len(found(itertools.islice(counts, 200))) <= min(len(counts), 200):
        return []
    return found(counts.elements())


def _are_row_numbers(numbers: list[float]) -> bool:
    first = int(min(numbers))
    in_turn = sorted(numbers) == list(range(first, first + len(numbers)))
    return first in (0, 1) and len(numbers) > 2 and in_turn


def _is_annotation(grid: Grid, place: int) -> bool:
    heading = grid.headings[place]
    if grid.turned or heading not in vocabulary.ANNOTATIONS:
        return place == 0 and not heading and any(grid.headings)  # A data frame's index.
    telling = (vocabulary.MEASURES, *(each.headings for each in vocabulary.SCORES))
    is_result = any(heading in each for each in telling) or "essential" in heading.lower()
    return not is_result or heading in vocabulary.CONFIDENCES


def _all_significant(grid: Grid, place: int) -> bool:
    """Whether it is a column of p-values that shows the table to be a list of hits."""
    heading = grid.headings[place]
    if heading not in vocabulary.ADJUSTED and heading not in vocabulary.UNADJUSTED:
        return False
    numbers = _numbers(grid, place)
    return bool(numbers) and 0 <= min(numbers) <= max(numbers) <= 0.1
