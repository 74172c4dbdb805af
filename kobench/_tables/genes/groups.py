"""Tables of genes and their groups, such as protein families."""

from collections import defaultdict
from collections.abc import Sequence

from kobench._base.errors import counted
from kobench._tables.cells import is_blank
from kobench._tables.genes.grid import Column, read_grid
from kobench._tables.genes.locate import GeneTable, best_split
from kobench._tables.names import Matcher
from kobench._tables.report import Report
from kobench._tables.source import Source


def read_groups(
    source: Source, match: Matcher, columns: Sequence[Column] = ()
) -> tuple[list[list[str]], Report]:
    """The genes of each group, by the network's names. `columns` are the gene's and the group's."""
    if len(columns) not in (0, 2):
        raise source.error("columns must name two: the gene and its group")
    grid = read_grid(source, best_split(source, match), match, columns)
    # A group may be named after one of its genes, but there are more genes than groups.
    found = {place: len(set(map(match, grid.counts(place))) - {None}) for place in grid.columns}
    places = list(map(grid.place, columns)) or sorted(found, key=lambda place: -found[place])
    if not any(found.values()):
        raise source.error("no name in it is a node of the network")
    if len(places) != 2:
        readings = {
            f"If {grid.label(place)} is the group": {
                "columns": [*map(grid.key, (places[0], place))]
            }
            for place in places[1:5]
        }
        raise source.ambiguous("expected a gene and its group", readings)
    genes, names = (grid.columns[place] for place in places)
    groups = defaultdict(list)
    for node, name in zip(map(match, genes), names, strict=True):
        if node is not None and not is_blank(name):
            groups[name].append(match.names[node])
    if not groups:
        raise source.error("no row has both a node of the network and a group")
    matched = counted(len({gene for own in groups.values() for gene in own}), "gene")
    table = GeneTable(grid, match, places[:1], [(gene,) for gene in genes], places[1:])
    how = f"{counted(len(groups), 'group')} in {grid.label(places[1])}"
    return list(groups.values()), table.report("groups", f"{matched} matched", how)
