"""Signs, outside the chosen columns, that a table's rows do not all mean what was assumed."""

import itertools
import re

from kobench._base.errors import listing
from kobench._data.arrays import Bools
from kobench._tables.advice import Options, Spelling
from kobench._tables.cells import number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.locate import GeneTable
from kobench._tables.genes.unused import Meaning, contradicts

_SHORT_COMMENT = re.compile(r"\n#+ *([^\t,;\n]{1,40})[\t,;]*$", re.MULTILINE)
_LONGEST_TITLE = 40
_MOST_CONDITIONS = 50


def of_a_list(table: GeneTable, meaning: Meaning, *, confirmed: bool) -> list[str]:
    """The warnings for a list whose own headings speak against its use, unless it is refused.

    Args:
        confirmed: The user named the columns of the genes.
    """
    grid = table.grid
    if title := _contrary_section(table, meaning):
        raise grid.source.ambiguous(
            f"{title!r} starts a section, but every row would count as {meaning}; "
            "put each section in a file of its own",
            {f"If every listed one is {meaning}": {"every_row": True}},
        )
    contrary = [place for place in table.places if contradicts(grid.headings[place], meaning)]
    if not contrary or table.doubt:
        return []
    cause = f"the heading is {grid.label(contrary[0])}, but its genes count as {meaning}"
    beside = [
        place
        for place in table.others
        if place in grid.columns
        and any(table.match(each) is not None for each in grid.counts(place))
    ]
    if confirmed or not beside:
        return [cause]
    readings: dict[str, Options] = {
        f"If the {meaning} genes are in {grid.label(place)}": {"columns": [grid.key(place)]}
        for place in [*beside[:3], contrary[0]]
    }
    raise grid.source.ambiguous(cause, readings)


def _contrary_section(table: GeneTable, meaning: Meaning) -> str | None:
    """A row or a comment such as `Non-essential`, below the first of the genes."""
    grid, rows = table.grid, zip(table.names, table.nodes, strict=True)
    later = itertools.dropwhile(lambda row: row[1] is None, rows)
    titles = [names[0] for names, nodes in later if nodes is None]
    if not grid.turned:
        text = grid.source.text
        titles += [
            found[1]
            for found in _SHORT_COMMENT.finditer(text)
            if contradicts(found[1], meaning)
            and text.count("\n", 0, found.start() + 1) >= (grid.lines[0] or 0)
        ]
    short = (each for each in titles if len(each) <= _LONGEST_TITLE)
    return next((each for each in short if contradicts(each, meaning)), None)


def of_a_test(table: GeneTable, passed: Bools, spell: Spelling) -> list[str]:
    """The warnings about columns that qualify the rows that pass."""
    grid, warnings = table.grid, []
    others = [place for place in table.others if place in grid.columns]
    if all(_is_significance(grid.headings[place]) for place in table.values):
        warnings += _of_both_directions(table, others, passed, spell)
    if beyond := _rows_beyond_header(table):
        warnings.append(
            f"rows with more cells than the header: {len(beyond):,} (first in line {beyond[0]}); "
            "if a cell holds the separator, their columns are shifted"
        )
    return warnings


def _of_both_directions(
    table: GeneTable, others: list[int], passed: Bools, spell: Spelling
) -> list[str]:
    """The effect is a column with a known heading, or else any with numbers of both signs."""
    grid = table.grid
    known = [place for place in others if grid.headings[place] in vocabulary.EFFECTS]
    for place in known[:1] or others:
        numbers = [number(cell) or 0 for cell in itertools.compress(grid.columns[place], passed)]
        up, down = sum(each > 0 for each in numbers), sum(each < 0 for each in numbers)
        if up and down and (known or not all(float(each).is_integer() for each in numbers)):
            return [
                f"a p-value has no direction: of the rows that pass, {up:,} are above 0 in "
                f"{grid.label(place)} and {down:,} below, and all count as positive; "
                f"to count only those below, give {spell(_negative(table, place))}"
            ]
    return []


def _negative(table: GeneTable, place: int) -> dict[str, object]:
    return {"also": f"{table.grid.key(place)}<0"}


def of_a_cutoff(
    table: GeneTable,
    at_most: float | None,
    at_least: float | None,
    meaning: Meaning,
    spell: Spelling,
) -> list[str]:
    """The warnings about a cut-off that does not suit a column of p-values."""
    grid = table.grid
    p_values = [place for place in table.values if _is_significance(grid.headings[place])]
    if not p_values:
        return []
    label = grid.label(p_values[0])
    for place in table.values:
        if place not in p_values and _is_no_p_value(table, place):
            both = {"value": grid.key(p_values[0])} | _negative(table, place)
            return [
                f"{label} and {grid.label(place)} share one cut-off, and a row passes in either; "
                f"to require both, give, for example, {spell(both)}"
            ]
    if at_most is not None and at_most >= 1 and not _is_no_p_value(table, p_values[0]):
        return [f"every {label} is at most {at_most:g}; a cut-off of 5% is written as 0.05"]
    if meaning != "viable" and at_least is not None and 0 < at_least < 1:
        return [f"the rows with a large {label} count as {meaning}; did you mean at most?"]
    return []


def _is_no_p_value(table: GeneTable, place: int) -> bool:
    numbers = (number(cell) or 0 for cell in table.grid.counts(place))
    return table.grid.headings[place] in vocabulary.EFFECTS or not all(0 <= x <= 1 for x in numbers)


def why_rows_disagree(table: GeneTable, tested: Bools, spell: Spelling) -> str:
    """Names a column, such as the cell line, that tells all the rows of one gene or pair apart."""
    grid = table.grid
    rows = [row for row, nodes in enumerate(table.nodes) if nodes and tested[row]]
    genes = [frozenset(table.nodes[row] or ()) for row in rows]
    for place in [*table.others, *table.conditions]:
        if place in grid.columns and 1 < len(grid.counts(place)) <= _MOST_CONDITIONS:
            cases = list(zip(genes, (grid.columns[place][row] for row in rows), strict=True))
            if len(set(cases)) == len(cases):
                shown = f"{grid.label(place)} ({listing(grid.counts(place), 3)})"
                first = spell({"where": f"{grid.key(place)}={next(iter(grid.counts(place)))}"})
                return f"; they differ in {shown}, so choose one, as in {first}"
    return ""


def _rows_beyond_header(table: GeneTable) -> list[int | None]:
    grid, last = table.grid, len(table.grid.headings) - 1
    if grid.turned or grid.headings[last] or not any(grid.headings) or last in table.values:
        return []
    lines = list(itertools.compress(grid.lines, grid.columns.get(last, ())))
    return lines if len(lines) < len(grid.lines) else []


def _is_significance(heading: str) -> bool:
    return heading in vocabulary.ADJUSTED or heading in vocabulary.UNADJUSTED
