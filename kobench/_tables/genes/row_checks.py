"""Signs that the wrong rows of a table count: quality flags, and conditions in the wrong place."""

from collections.abc import Iterator, Sequence

from kobench._base.errors import listing
from kobench._tables.advice import Options, Spelling
from kobench._tables.genes import vocabulary
from kobench._tables.genes.grid import Grid
from kobench._tables.genes.locate import GeneTable
from kobench._tables.genes.row_conditions import Condition

_MOST_MARKS = 6
_PASSING = {"pass", "passed", "ok", "good"}


def without_failures(grid: Grid, place: int) -> Options:
    """The `where` for a column of quality flags. Unless its words tell, most rows passed."""
    marks, column = grid.counts(place), grid.key(place)
    [(usual, count)] = marks.most_common(1)
    words = set(_PASSING)
    if grid.headings[place] in vocabulary.SAYS_FAILED:
        words |= vocabulary.NO
    elif grid.headings[place] in vocabulary.SAYS_PASSED:
        words |= vocabulary.YES
    passing = [mark for mark in marks if vocabulary.key(mark) in words]
    if not passing and count > len(grid.lines) - marks.total():
        passing = [usual]
    failing = [f"{column}!={mark}" for mark in marks if mark not in passing]
    return {"where": failing[0] if len(failing) == 1 else failing or f"{column}={usual}"}


def of_quality_flags(
    table: GeneTable, where: Sequence[Condition], spell: Spelling
) -> Iterator[str]:
    """Warn of flags that are not used, and of those that a condition with `!=` lets through."""
    grid = table.grid
    filtered = [grid.place(each.column) for each in where if each.comparison == "!="]
    for place in dict.fromkeys([*table.others, *filtered]):
        if place not in grid.columns or grid.headings[place] not in vocabulary.CHECKS:
            continue
        marks = grid.counts(place)
        is_uniform = len(marks) == 1 and marks.total() == len(grid.lines)
        if not 0 < len(marks) <= _MOST_MARKS or is_uniform:
            continue
        advice = without_failures(grid, place)
        if place not in filtered or "!=" in str(advice["where"]):
            yield (
                f"{grid.label(place)} marks rows ({listing(marks)}), but they count like all the "
                f"others; to leave rows out, give, for example, {spell(advice)}"
            )


def of_conditions(
    table: GeneTable, also: Sequence[Condition], where: Sequence[Condition], spell: Spelling
) -> Iterator[str]:
    """Warn where `also` and `where` seem to have been mixed up."""
    grid = table.grid
    for each in also:
        if grid.headings[grid.place(each.column)] in vocabulary.CHECKS:
            yield (
                f"rows that fail {each} count as negative; to leave them out, give "
                f"{spell({'where': each.as_typed()})} instead"
            )
    for each in where:
        heading = grid.headings[place := grid.place(each.column)]
        scores = vocabulary.EFFECTS, vocabulary.ADJUSTED, vocabulary.UNADJUSTED
        if each.is_numeric and (place in table.values or any(heading in own for own in scores)):
            yield (
                f"rows that fail {each} are left out as untested; to count them as negative, give "
                f"{spell({'also': each.as_typed()})} instead"
            )
