"""Tables in which each row names one gene in several ways."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kobench._base.errors import counted, listing
from kobench._tables.cells import is_blank, number
from kobench._tables.genes import vocabulary
from kobench._tables.genes.grid import Column, Grid, read_grid
from kobench._tables.genes.locate import best_split, may_be_names
from kobench._tables.names import Matcher, shortest_form
from kobench._tables.report import Report
from kobench._tables.source import Source

_BETWEEN_NAMES = re.compile(r"\s*(?:[|;,]|///)\s*")

# A node, or the name of a gene that the network lacks.
_Gene = int | str


class AliasTable(NamedTuple):
    """A file, with its columns of names. By default they are all that look like names."""

    source: Source
    columns: Sequence[Column] = ()


def with_aliases(
    names: Sequence[str],
    tables: Iterable[AliasTable],
    *,
    known: Matcher | None = None,
    tell: bool = True,
) -> Matcher:
    """A matcher for the nodes called `names` that also knows these tables, and has told of them.

    A table may build on an earlier one, and on the aliases that are `known` already, which come
    first. An alias that fits two genes matches neither.
    """
    match = known or Matcher(names)
    earlier = dict(match.aliases)
    genes: dict[str, set[_Gene]] = defaultdict(set)
    for source, columns in tables:
        grid = read_grid(source, best_split(source, match), match, columns)
        places = list(map(grid.place, columns)) or _name_columns(grid, match)
        if len(places) < 2:
            raise source.error("a table of aliases needs two or more columns of names")
        found = _aliases(grid, places, match)
        for alias, own in found.items():
            genes[alias] |= own
        match = Matcher(names, _resolved(genes) | earlier)
        report = _report(grid, places, found, match)
        if tell:
            report.tell()
    return match


def _name_columns(grid: Grid, match: Matcher) -> list[int]:
    """Not those of measurements, positions, or a few words such as a gene's type."""

    def holds_names(place: int) -> bool:
        counts, heading = grid.counts(place), grid.headings[place]
        if not counts or grid.holds_fractions(place) or not may_be_names(grid, place):
            return False
        if heading in vocabulary.SETS and heading not in vocabulary.NAMES:
            return False
        if any(match(cell) is not None and number(cell) is None for cell in counts):
            return len(counts) > 30 or 20 * len(counts) > counts.total() or not heading
        if heading in vocabulary.NAMES or heading in vocabulary.SYNONYMS:
            return True
        describes = heading in vocabulary.ANNOTATIONS or heading in vocabulary.REMARKS
        return not describes and 2 * len(counts) >= counts.total()

    return list(filter(holds_names, grid.columns))


def _aliases(grid: Grid, places: list[int], match: Matcher) -> dict[str, set[_Gene]]:
    """The genes that each name stands for. The rows that share a main name are one gene."""
    nodes = {place: set(map(match, grid.counts(place))) - {None} for place in places}
    main = max(places, key=lambda p: (grid.headings[p] not in vocabulary.SYNONYMS, len(nodes[p])))
    groups: dict[object, set[str]] = defaultdict(set)
    rows = zip(grid.columns[main], *(grid.columns[place] for place in places), strict=True)
    for row, (name, *cells) in enumerate(rows):
        parts = (part for cell in cells for part in _names_in(cell, match))
        groups[row if is_blank(name) else name].update(parts)
    # A synonym of one gene may be the main name of another, and then says nothing of the first.
    by_synonym = {
        name: {node for node in map(match, own) if node is not None} - nodes[main]
        for name, own in groups.items()
        if not isinstance(name, str) or match(name) is None
    }
    claims: dict[int, int] = defaultdict(int)
    for node in (node for own in by_synonym.values() for node in own):
        claims[node] += 1
    genes: dict[str, set[_Gene]] = defaultdict(set)
    for name, own in groups.items():
        gene: _Gene | None = match(name) if isinstance(name, str) else None
        if gene is None:
            free = [node for node in by_synonym[name] if claims[node] == 1]
            gene = free[0] if len(free) == 1 else name if isinstance(name, str) else None
        if gene is not None:
            for alias in {form.casefold() for each in own for form in (each, shortest_form(each))}:
                genes[alias].add(gene)
    return genes


def _names_in(cell: str, match: Matcher) -> list[str]:
    """A cell may list several names, but a description such as `kinase 2, brain` is no list."""
    parts = _BETWEEN_NAMES.split(cell)
    if len(parts) > 1 and (match(cell) is not None or any(" " in part for part in parts)):
        parts = [cell] if match(cell) is not None else cell.split("|")
    return [part for part in parts if not is_blank(part)]


def _resolved(genes: dict[str, set[_Gene]]) -> dict[str, int | None]:
    resolved: dict[str, int | None] = {}
    for alias, own in genes.items():
        if nodes := [gene for gene in own if isinstance(gene, int)]:
            resolved[alias] = nodes[0] if len(own) == 1 else None
    return resolved


def _report(grid: Grid, places: list[int], found: dict[str, set[_Gene]], match: Matcher) -> Report:
    nodes = {gene for own in found.values() for gene in own if isinstance(gene, int)}
    if not nodes:
        raise grid.source.error(
            f"no name in it is a node of the network, whose names are like "
            f"{listing(match.names, 3)}; a table that builds on another has to come after it"
        )
    unclear = sum(alias in match.aliases and match.aliases[alias] is None for alias in found)
    others = [place for place in range(len(grid.headings)) if place not in places]
    summary = (
        f"{counted(len(nodes), 'gene')} matched, in the {counted(len(grid.lines), 'row')} of "
        f"{grid.file}; names in {listing(map(grid.label, places), 8)}"
    )
    if unclear:
        summary += f"; names that fit several genes, and so match none: {unclear:,}"
    if others:
        summary += f"; not used: {listing(map(grid.label, others), 6)}"
    facts = {
        "columns": list(map(grid.key, places)),
        "unused": [grid.headings[place] or place + 1 for place in others],
        "rows": len(grid.lines),
        "matched": len(nodes),
        "ambiguous": unclear,
    }
    return Report(grid.file, "aliases", summary, facts, [*grid.warnings])
