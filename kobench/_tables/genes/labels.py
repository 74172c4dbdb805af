"""Which genes or pairs a table calls positive, and which it tested and found negative."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kobench._base.errors import InputError, counted, listing
from kobench._data.arrays import Bools
from kobench._tables.advice import Options, Spelling, spelled
from kobench._tables.cells import is_blank
from kobench._tables.genes import caveats, row_checks, vocabulary
from kobench._tables.genes.grid import Column
from kobench._tables.genes.locate import GeneTable, locate
from kobench._tables.genes.row_conditions import Condition, in_words, judge, rows_where
from kobench._tables.genes.unused import Meaning, account_for_others, holds_measurements
from kobench._tables.genes.values import comparable, numbers_in
from kobench._tables.names import Matcher, without_id
from kobench._tables.report import Report
from kobench._tables.source import Source

# Genes, or pairs in the order of the network's nodes, by the network's names.
Named = set[tuple[str, ...]]


@dataclass(frozen=True)
class Choice:
    """Which rows of a table are positive. Without `equals` or a cut-off, all are.

    Attributes:
        columns: The columns of names, if the user gave them.
        values: The columns to test. A row is positive if it passes in any of them.
        every_row: The user confirms that all rows count, whatever the other columns say.
        blanks_are_negative: A row without a value was tested, as where only the hits are marked.
        also: What a positive row must meet besides.
        where: Rows that do not meet all of these are not read.
    """

    columns: Sequence[Column] = ()
    values: Sequence[Column] = ()
    equals: Sequence[str] = ()
    at_most: float | None = None
    at_least: float | None = None
    every_row: bool = False
    blanks_are_negative: bool = False
    also: Sequence[Condition] = ()
    where: Sequence[Condition] = ()

    @property
    def has_test(self) -> bool:
        return bool(self.equals) or self.at_most is not None or self.at_least is not None

    @property
    def test(self) -> str:
        if self.equals:
            return f"is {' or '.join(map(repr, self.equals))}"
        return f"≥ {self.at_least:g}" if self.at_most is None else f"≤ {self.at_most:g}"


class Labelled(NamedTuple):
    """What a table says. A gene whose rows disagree is both positive and negative.

    Attributes:
        negatives: None if the table is a plain list, and so does not say what was tested.
        missing: The labelled names that the network lacks, in the order of the file.
        report: How the file was read. The caller tells it.
    """

    positives: Named
    negatives: Named | None
    missing: list[str]
    report: Report


def read_labels(
    source: Source,
    match: Matcher,
    width: int,
    choice: Choice,
    *,
    role: str,
    meaning: Meaning,
    spell: Spelling,
    keep_missing: bool = False,
) -> Labelled:
    """Read a list, or a table of calls or of scores.

    Args:
        width: 1 for genes, or 2 for pairs.
        role: What the report calls the file.
        meaning: What a positive row says of its genes.
        spell: How advice is written.
        keep_missing: Also return the rows with genes that the network lacks, by their own names.
    """
    with spelled(spell):
        warnings: list[str] = []
        whole = _located(source, match, width, choice)
        table = rows_where(whole, choice.where, warnings)
        passed = tested = np.ones(len(table.names), np.bool_)
        if choice.has_test:
            table.values = table.values or [_only_measurements(table)]
            passed, tested = _apply_test(table, choice, warnings)
            warnings += caveats.of_a_test(table, passed, spell)
            warnings += row_checks.of_quality_flags(table, choice.where, spell)
            warnings += row_checks.of_conditions(table, choice.also, choice.where, spell)
            if not choice.equals:
                warnings += caveats.of_a_cutoff(
                    table, choice.at_most, choice.at_least, meaning, spell
                )
        elif not choice.every_row:
            confirmed = bool(choice.columns)
            warnings += account_for_others(table, meaning, spell, confirmed=confirmed)
            warnings += caveats.of_a_list(table, meaning, confirmed=confirmed)
        if table.doubt:
            raise table.doubt
    matched = np.array([nodes is not None for nodes in table.nodes])
    if not (tested & matched).any():
        where = listing(repr(table.grid.key(place)) for place in table.values)
        raise source.error(f"no row that names a node has a value in the {table.grid.unit} {where}")
    positives, negatives = (_named(table, rows) for rows in (passed, tested & ~passed))
    blank = int((matched & ~tested).sum())
    report = _report(table, choice, role, positives, negatives, blank)
    if choice.where:
        others = counted(len(whole.names) - len(table.names), "other row")
        report.summary += f"; read only the rows with {in_words(choice.where)}, and not {others}"
    if both := positives & negatives:
        shown = listing((" + ".join(names) for names in sorted(both)), 3)
        report.warnings.append(
            f"{'gene' if width == 1 else 'pair'}s whose rows disagree count as "
            f"{'untested' if meaning == 'lethal' else meaning}: {len(both):,} ({shown})"
            + caveats.why_rows_disagree(table, tested, spell)
        )
    if blank and not negatives:
        advice = spell({"blanks": "negative"})
        warnings.append(f"no row is negative; if those without a value are, give {advice}")
    report.warnings += warnings + _doubts_about_words(table, choice)
    absent = _absent(table, tested)
    if keep_missing:
        positives |= {names for row, names in absent.items() if passed[row]}
        negatives |= {names for row, names in absent.items() if not passed[row]}
    missing = dict.fromkeys(name for row in absent.values() for name in row if match(name) is None)
    return Labelled(positives, negatives if choice.has_test else None, list(missing), report)


def _located(source: Source, match: Matcher, width: int, choice: Choice) -> GeneTable:
    """The columns of conditions are kept like those of values, and are never taken for names."""
    conditions, count = [each.column for each in (*choice.also, *choice.where)], len(choice.values)
    table = locate(source, match, width, choice.columns, [*choice.values, *conditions])
    table.values, table.conditions = table.values[:count], table.values[count:]
    return table


def _apply_test(table: GeneTable, choice: Choice, warnings: list[str]) -> tuple[Bools, Bools]:
    """Which rows are positive, and which have the values that it takes to tell."""
    passed, tested = _by_word(table, choice) if choice.equals else _by_cutoff(table, choice)
    meets, fails = judge(table, choice.also, warnings)
    tested &= ~passed | meets | fails
    return passed & meets, tested | choice.blanks_are_negative


def _only_measurements(table: GeneTable) -> int:
    """The column that a cut-off is for, where the user has not named one."""
    grid = table.grid
    places = [place for place in table.others if holds_measurements(table, place)]
    if len(places) == 1 and len(grid.columns) == len(grid.headings):
        return places[0]
    if not places:
        raise grid.source.error(f"a cut-off needs a {grid.unit} of numbers, and it has none")
    readings: dict[str, Options] = {
        f"To use {grid.label(place)}": {"value": grid.key(place)} for place in places[:4]
    }
    if len(places) <= 8 and len(grid.columns) == len(grid.headings):
        readings["To count a gene that passes the cut-off in any of them"] = {
            "value": list(map(grid.key, places))
        }
    raise grid.source.ambiguous(f"the cut-off could be for several {grid.unit}s", readings)


def _by_cutoff(table: GeneTable, choice: Choice) -> tuple[Bools, Bools]:
    cutoff = choice.at_least if choice.at_most is None else choice.at_most
    numbers = np.column_stack([numbers_in(table, place, cutoff) for place in table.values])
    least = -math.inf if choice.at_least is None else choice.at_least
    most = math.inf if choice.at_most is None else choice.at_most
    passed = ((least <= numbers) & (numbers <= most)).any(axis=1)
    return np.asarray(passed), np.asarray(~np.isnan(numbers).all(axis=1))


def _by_word(table: GeneTable, choice: Choice) -> tuple[Bools, Bools]:
    wanted = set(map(comparable, choice.equals))
    passed, tested = np.zeros((2, len(table.names)), np.bool_)
    for place in table.values:
        cells = table.grid.columns[place]
        texts = set(cells)
        hits = {text for text in texts if comparable(text) in wanted}
        calls = hits | _calls(texts)
        passed |= [cell in hits for cell in cells]
        tested |= [cell in calls for cell in cells]
    if not passed.any():
        raise _never_equal(table, choice)
    return passed, tested


def _calls(texts: set[str]) -> set[str]:
    """The texts that say something. `-` does beside `+`, and `none` beside `strong` and `weak`."""
    calls = {t for t in texts if not is_blank(t) and vocabulary.key(t) not in vocabulary.UNTESTED}
    if "+" in calls:
        calls |= texts & {"-", "–"}
    if not {vocabulary.key(text) for text in calls} & vocabulary.NO:
        calls |= {text for text in texts if text.lower() == "none"}
    return calls


def _words(table: GeneTable) -> list[str]:
    counts = sum((table.grid.counts(place) for place in table.values), Counter[str]())
    return [word for word, _ in counts.most_common()]


def _never_equal(table: GeneTable, choice: Choice) -> InputError:
    words, where = _words(table), listing(map(table.grid.label, table.values))
    return table.grid.source.ambiguous(
        f"no cell in {where} {choice.test}; it holds {listing(words) or 'nothing'}",
        {f"If {word[:60]!r} marks the rows": {"equals": word} for word in words[:4]},
    )


def _doubts_about_words(table: GeneTable, choice: Choice) -> list[str]:
    if not choice.equals:
        return []
    words, wanted = _words(table), set(map(comparable, choice.equals))
    found = set(map(comparable, words))
    warnings = [f"no cell is {word!r}" for word in choice.equals if comparable(word) not in found]
    keys = set(map(vocabulary.key, choice.equals))
    for alike in (vocabulary.YES, vocabulary.NO, vocabulary.LETHAL, vocabulary.VIABLE):
        keys |= alike if keys & alike else set()
    others = (word for word in words if comparable(word) not in wanted)
    if near := [word for word in others if vocabulary.key(word.partition(" (")[0]) in keys]:
        warnings.append(f"rows with {listing(map(repr, near))} are negative; should they pass too?")
    if unsure := [w for w in words if vocabulary.key(w) in vocabulary.UNSURE - keys]:
        warnings.append(
            f"rows with {listing(map(repr, unsure))} are negative; if they are untested, write NA"
        )
    return warnings


def _named(table: GeneTable, rows: Bools) -> Named:
    names = table.match.names
    found = {table.nodes[row] for row in np.flatnonzero(rows).tolist()}
    return {tuple(names[node] for node in sorted(nodes)) for nodes in found if nodes}


def _absent(table: GeneTable, tested: Bools) -> dict[int, tuple[str, ...]]:
    """The names of each labelled row that has a gene which the network lacks."""
    match, absent = table.match, {}
    for row in np.flatnonzero(tested).tolist():
        if table.nodes[row] is None and not any(map(is_blank, table.names[row])):
            written = table.names[row]
            own = {without_id(n) if (at := match(n)) is None else match.names[at] for n in written}
            if len(own) == len(written):
                absent[row] = tuple(sorted(own))
    return absent


def _report(
    table: GeneTable, choice: Choice, role: str, positives: Named, negatives: Named, blank: int
) -> Report:
    noun = "gene" if len(table.names[0]) == 1 else "pair"
    outcome = f"{counted(len(positives | negatives), noun)} matched"
    if not choice.has_test:
        return table.report(role, outcome)
    both = positives & negatives
    counts = {"positive": len(positives - both), "negative": len(negatives - both)}
    how = f"{counts['positive']:,} positive ({' or '.join(map(table.grid.label, table.values))}"
    besides = f", and {in_words(choice.also)}" if choice.also else ""
    how += f" {choice.test}{besides}) and {counts['negative']:,} negative"
    if choice.equals:
        wanted, words = set(map(comparable, choice.equals)), _words(table)
        calls = _calls(set(words))
        if others := [w[:30] for w in words if w in calls and comparable(w) not in wanted]:
            how += f" ({listing(map(repr, others), 4)})"
    if blank:
        how += f"; {counted(blank, 'row')} without a value left out as untested"
    report = table.report(role, outcome, how)
    report.facts |= counts | {"untested": blank}
    return report
