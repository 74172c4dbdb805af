"""Accounting for the other columns of a table that is given as a plain list of genes.

A column is harmless only if it is known to be. Any other gets a warning, or is refused because it
says that some rows do not count.
"""

import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

from kobench._base.errors import listing
from kobench._tables.advice import Options, Spelling
from kobench._tables.cells import number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.grid import Grid
from kobench._tables.genes.locate import GeneTable
from kobench._tables.genes.row_checks import without_failures
from kobench._tables.genes.vocabulary import LETHAL, NO, OFF, ON, VIABLE, YES, key

Meaning = Literal["lethal", "viable", "on"]

_EVERY_ROW = {"every_row": True}
_MOST_READINGS = 5
_MOST_CALLS = 8
_MOST_CATEGORIES = 40
_UNKNOWN_SCORE = len(vocabulary.SCORES) + 1
_FOR = {"lethal": LETHAL, "viable": VIABLE, "on": ON}
_AGAINST = {"lethal": VIABLE, "viable": LETHAL, "on": OFF}
_OTHER_SIDE = {"at_most": "at_least", "at_least": "at_most"}
# As in `95%`, `<0.001`, `3/1100` and `***`.
_QUANTITY = re.compile(r"[<>≤≥]=? ?[-\d.,eE]+|[-\d.,]+ ?%|\d+ ?/ ?\d+|\*+")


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
    found = (_doubt(table, place, meaning, filtered=filtered) for place in others)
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
    advice = f"to choose rows, give, for example, {spell(choice)}; " if choice else ""
    findings = "; ".join(doubt.finding for doubt in doubts[:3])
    return [f"{findings}, but every row counts; {advice}to confirm, give {spell(_EVERY_ROW)}"]


def holds_measurements(table: GeneTable, place: int) -> bool:
    """Whether a column has numbers that are not ids, positions or row numbers."""
    if place not in table.grid.columns or not (numbers := _numbers(table.grid, place)):
        return False
    if not all(each.is_integer() for each in numbers):
        return True
    return not _is_annotation(table.grid, place) and not _are_row_numbers(table, place, numbers)


def contradicts(phrase: str, meaning: Meaning) -> bool:
    """Whether a heading or a remark says that genes are not what a list is for.

    >>> [contradicts(each, "lethal") for each in ("Non-essential genes", "essential", "gene")]
    [True, False, False]
    """
    if meaning == "on":
        return phrase in vocabulary.SAYS_OFF
    is_viable = phrase in vocabulary.SAYS_VIABLE
    return is_viable if meaning == "lethal" else phrase in vocabulary.SAYS_LETHAL and not is_viable


def _doubt(table: GeneTable, place: int, meaning: Meaning, *, filtered: bool) -> _Doubt | None:
    grid = table.grid
    numbers = _numbers(grid, place)
    if numbers and not set(numbers) <= {0, 1}:
        return _of_scores(table, place, numbers, meaning, filtered=filtered)
    if not numbers and _names_other_genes(table, place):
        return _of_other_genes(grid, place)
    return _of_calls(grid, place, meaning)


def _names_other_genes(table: GeneTable, place: int) -> bool:
    grid, match = table.grid, table.match
    rows = zip(grid.columns[place], table.names, strict=True)
    found = [(match(cell), names) for cell, names in rows if len(cell) > 2]
    known = [(node, names) for node, names in found if node is not None]
    others = {node for node, names in known if node not in map(match, names)}
    return 2 * len(others) > len(known) and 10 * len(others) > len(found)


def _of_other_genes(grid: Grid, place: int) -> _Doubt | None:
    heading = grid.headings[place]
    if heading in vocabulary.SYNONYMS or _is_annotation(grid, place):
        return None
    return _Doubt(0, f"{grid.label(place)} names other genes", {}, _UNKNOWN_SCORE)


def _of_calls(grid: Grid, place: int, meaning: Meaning) -> _Doubt | None:
    counts = Counter(grid.counts(place))
    if "+" in counts and "-" in grid.columns[place]:
        counts["-"] = 1
    if counts and grid.headings[place] in vocabulary.MEASURES and "none" in grid.columns[place]:
        counts["none"] = 1
    # For each call, its most common spelling.
    spellings: dict[str, str] = {}
    for word, _ in counts.most_common():
        spellings.setdefault(key(word), word)
    if (weight := _weight_of_calls(grid, place, spellings, meaning)) is None:
        return None
    heading = grid.headings[place]
    if 2 * sum(bool(_QUANTITY.fullmatch(word)) for word in counts) > len(counts):
        shown = listing(counts, 3)
        return _Doubt(weight, f"{grid.label(place)} holds values ({shown})", {}, _UNKNOWN_SCORE)
    if heading in vocabulary.CHECKS and len(counts) <= _MOST_CALLS:
        finding = f"{grid.label(place)} marks rows ({listing(counts, 4)})"
        reading = {"To leave out the rows that failed": without_failures(grid, place)}
        return _Doubt(weight, finding, reading, _UNKNOWN_SCORE)
    yes, no = (NO, YES) if (heading in vocabulary.VIABILITY) != (meaning == "viable") else (YES, NO)
    likely = _FOR[meaning] | yes
    calls = sorted(spellings, key=lambda call: (call not in likely, "lethal" not in call))
    unlikely = _AGAINST[meaning] | (no if heading in vocabulary.LETHALITY else set())
    unlikely |= {call for call in calls[:_MOST_CALLS] if contradicts(spellings[call], meaning)}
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


def _weight_of_calls(
    grid: Grid, place: int, spellings: dict[str, str], meaning: Meaning
) -> int | None:
    """As `_Doubt.weight`, or None if the words are harmless."""
    heading, filled, calls = grid.headings[place], grid.counts(place).total(), set(spellings)
    is_annotation = _is_annotation(grid, place)
    announces = heading in vocabulary.CALLS or heading in vocabulary.MEASURES
    called_so = announces and not is_annotation and heading not in vocabulary.REMARKS
    few = len(calls) <= _MOST_CALLS
    if (against := calls & _AGAINST[meaning]) and (few or called_so):
        is_plain = calls & _FOR[meaning] or any(len(call) > 2 for call in against)
        return 2 if is_plain else 1
    if not calls:
        return None
    if is_annotation:
        is_flag = calls & YES and calls & NO and heading not in vocabulary.POSITIONS
        is_call = len(calls) > 1 and any(len(call) > 2 for call in calls & _FOR[meaning])
        return 0 if few and (is_flag or is_call) else None
    if len(calls) == 1:  # One word tells no row from another, unless the others have none.
        is_mark = filled < len(grid.lines) and (called_so or calls <= YES | _FOR[meaning])
        if contradicts(heading, meaning):
            return 1 if is_mark or calls <= YES else None
        if is_mark or (called_so and calls <= NO and meaning != "viable"):
            return 1
        return 0 if calls <= NO and meaning != "viable" else None
    if calls & YES and calls & NO and few:
        return 2 if heading in vocabulary.LETHALITY else 1
    if called_so or (calls & _FOR[meaning] and few):
        return 1
    return _weight_of_phrases(grid, place, list(spellings.values()), meaning)


def _weight_of_phrases(grid: Grid, place: int, phrases: list[str], meaning: Meaning) -> int | None:
    """For words that are no known calls, under a heading that does not announce any."""
    heading, repeats = grid.headings[place], len(phrases) < grid.counts(place).total()
    if heading in vocabulary.NAMES and not (repeats and len(phrases) <= _MOST_CALLS):
        return None
    is_remark = heading in vocabulary.REMARKS
    short = [each for each in phrases[:200] if each.count(" ") < 4]
    # A description may mention an essential cofactor, but it is not one of a few categories.
    are_categories = len(phrases) <= (_MOST_CATEGORIES if repeats else 3)
    if any(contradicts(each, meaning) for each in short):
        return int(are_categories)
    some_lethal = 0 < sum(each in vocabulary.SAYS_LETHAL for each in short) < len(phrases)
    if meaning == "lethal" and some_lethal and are_categories:
        return int(not is_remark)
    if repeats and len(phrases) <= _MOST_CALLS:
        return int(len(phrases) <= 3 and not is_remark)
    is_quantity = any(map(_QUANTITY.fullmatch, short))
    return 0 if is_quantity or (heading and not is_remark) else None


def _of_scores(
    table: GeneTable, place: int, numbers: list[float], meaning: Meaning, *, filtered: bool
) -> _Doubt | None:
    grid = table.grid
    heading, low, high = grid.headings[place], min(numbers), max(numbers)
    kind = next((each for each in vocabulary.SCORES if heading in each.headings), None)
    called_so = kind or heading in vocabulary.MEASURES or heading in vocabulary.CALLS
    whole = all(each.is_integer() for each in numbers)
    in_turn = _are_row_numbers(table, place, numbers)
    if is_annotation := _is_annotation(grid, place):
        are_ids = whole and (low > 0 or in_turn or not heading or heading in vocabulary.POSITIONS)
        if are_ids or heading in vocabulary.CONFIDENCES:
            return None
    if low == high and not called_so:
        return None
    weight = _weight_of_scores(heading, kind, low, high, meaning, filtered=filtered or in_turn)
    if is_annotation and low >= 0:
        weight = 0
    if whole and not called_so and (in_turn or low > 0):
        are_ids = heading in vocabulary.NAMES or (not heading and len(set(numbers)) == len(numbers))
        if "rank" not in heading.lower() and (in_turn or are_ids):
            return None
        if len(set(numbers)) <= 3 and len(set(numbers)) < len(numbers):
            return _of_calls(grid, place, meaning)
        weight = 0
    side, cutoff = (kind.side, kind.cutoff) if kind else ("at_most", _example(numbers))
    if meaning == "on":
        side, cutoff = "at_least", 1.0
    elif meaning == "viable":
        side = _OTHER_SIDE[side]
    readings: dict[str, Options] = {}
    # Which end of an unknown score is lethal cannot be told, unless it has clearly negative values.
    for each in [side] if kind or meaning == "on" or low <= -0.5 else [side, _OTHER_SIDE[side]]:
        passing = f"{each.replace('_', ' ')} {cutoff:g}"
        readings[f"If {passing} in {grid.label(place)} means {meaning} (set your own cut-off)"] = {
            "value": grid.key(place),
            each: int(cutoff) if cutoff % 1 == 0 else cutoff,
        }
    finding = f"{grid.label(place)} holds scores ({_rounded(low)} to {_rounded(high)})"
    order = vocabulary.SCORES.index(kind) + 1 if kind else _UNKNOWN_SCORE
    return _Doubt(weight, finding, readings, order)


def _weight_of_scores(
    heading: str,
    kind: vocabulary.Score | None,
    low: float,
    high: float,
    meaning: Meaning,
    *,
    filtered: bool,
) -> int:
    """A list of hits may keep its scores, which are then all on one side."""
    if meaning == "on":
        return int(low <= 0)
    if heading in vocabulary.EFFECTS and low < 0 < high:
        return 1
    if filtered:
        return 0
    if kind and kind.side == "at_least":
        return int(low < kind.cutoff / 2 if meaning == "lethal" else high >= kind.cutoff)
    return int(high > -0.5)


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"


def _example(numbers: list[float]) -> float:
    """A cut-off for scores of an unknown kind."""
    return -0.5 if min(numbers) <= -0.5 else float(f"{(min(numbers) + max(numbers)) / 2:.2g}")


def _numbers(grid: Grid, place: int) -> list[float]:
    """The finite numbers of a column, if most of its cells are numbers."""
    counts = grid.counts(place)

    def found(texts: Iterator[str]) -> list[float]:
        return [each for each in map(number, texts) if each is not None and abs(each) < 1e300]

    if 2 * len(found(itertools.islice(counts, 200))) <= min(len(counts), 200):
        return []
    return found(counts.elements())


def _are_row_numbers(table: GeneTable, place: int, numbers: list[float]) -> bool:
    """A few small counts may run 0, 1, 2 by chance, but they stand after the names."""
    first = int(min(numbers))
    in_turn = sorted(numbers) == list(range(first, first + len(numbers)))
    least = 3 if first == 1 or place < min(table.places) else 20
    return first in (0, 1) and len(numbers) >= least and in_turn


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
