"""Tables of treatments: each row gives a treatment's name, one of its nodes, and a level."""

from typing import NamedTuple

from kobench._base.errors import counted, listing, unknown
from kobench._tables.genes.grid import Grid, read_grid
from kobench._tables.genes.locate import BETWEEN_GENES
from kobench._tables.genes.vocabulary import Headings
from kobench._tables.names import EXACTLY, Matcher, by_case
from kobench._tables.report import Report
from kobench._tables.source import Source
from kobench._tables.table import Table

# A heading has the first role that fits, so that "drug target" is the node and not the name.
_HEADINGS = {
    "level": Headings("level value state"),
    "node": Headings("node target gene protein"),
    "name": Headings("name treatment drug mutant compound inhibitor perturbation condition"),
}
_ROLES = ("name", "node", "level")
_LEVELS = "The level is what the node is held at: 0 for an inhibitor, and not the dose"


class PanelRow(NamedTuple):
    """`node` is spelled as the model spells it. `level` is still the cell's text."""

    line: int | None
    name: str
    node: str
    level: str


def read_panel_rows(source: Source, match: Matcher) -> tuple[list[PanelRow], Report]:
    """The rows of a panel, and how they were read. Without a header, the columns are in order."""
    grid = read_grid(source, _best_split(source), match, ())
    if not grid.lines:
        raise source.error("it lists no treatment")
    places = _places(grid)
    rows, respelled = [], {}
    for row, (name, node, level) in enumerate(zip(*(grid.columns[p] for p in places), strict=True)):
        if not (name and node and level):
            raise grid.error("expected a name, a node and a level, as in `MEKi,MEK,0`", row)
        number, how = match.find(node)
        if number is None:
            if BETWEEN_GENES.search(node):
                raise grid.error(f"unknown node {node!r}; give each target a row of its own", row)
            raise grid.error(unknown("node", node, match.names), row)
        if how != EXACTLY:
            respelled[node] = f"{node} as {match.names[number]}"
        rows.append(PanelRow(grid.lines[row], name, match.names[number], level))
    report = _report(grid, places, rows)
    if respelled:
        report.warnings.append(f"read {listing(respelled.values())}")
    return rows, report


def _best_split(source: Source) -> Table:
    """A treatment's name may hold spaces, so they separate cells only if nothing else does."""
    whole = source.table(split_spaces=False)
    return whole if any(len(row.cells) > 1 for row in whole.head) else source.table()


def _places(grid: Grid) -> list[int]:
    """The columns of the name, the node and the level."""
    if grid.turned or len(grid.headings) < len(_ROLES):
        raise grid.source.error(f"a panel needs three columns: name, node and level. {_LEVELS}")
    if not any(grid.headings):
        return [0, 1, 2]
    places = []
    for role in _ROLES:
        exact = [place for place in grid.columns if grid.headings[place].lower() == role]
        found = exact or [place for place in grid.columns if _role(grid.headings[place]) == role]
        if len(found) != 1:
            raise grid.source.error(
                f"cannot tell which of the columns {listing(map(grid.label, grid.columns), 8)} "
                f"is the {role}; head them name, node and level. {_LEVELS}"
            )
        places += found
    return places


def _role(heading: str) -> str | None:
    return next((role for role, known in _HEADINGS.items() if heading in known), None)


def _report(grid: Grid, places: list[int], rows: list[PanelRow]) -> Report:
    treatments = len({row.name for row in rows})
    others = [place for place in grid.columns if place not in places and grid.counts(place)]
    summary = (
        f"{counted(treatments, 'treatment')}, in the {counted(len(rows), 'row')} of {grid.file}; "
        f"name, node and level in {listing(map(grid.label, places))}"
    )
    facts = {
        "columns": list(map(grid.key, places)),
        "unused": [grid.headings[place] or place + 1 for place in others],
        "rows": len(rows),
        "treatments": treatments,
    }
    report = Report(grid.file, "panel", summary, facts, [*grid.warnings])
    groups = by_case(list(dict.fromkeys(row.name for row in rows))).values()
    if alike := [name for group in groups if len(group) > 1 for name in group]:
        report.warnings.append(
            f"names that differ only in case are separate treatments: {listing(alike)}"
        )
    if others:
        report.warnings.append(f"these columns are not used: {listing(map(grid.label, others))}")
    return report
