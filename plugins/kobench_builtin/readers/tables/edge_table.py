"""Tables with one arc a row."""

import numpy as np

import kobench
from kobench_builtin.readers import unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import is_effect
from kobench_builtin.readers.remarks import Remarks
from kobench_builtin.readers.tables import cells, databases
from kobench_builtin.readers.tables.columns import (
    Roles,
    by_content,
    by_database,
    by_user,
    place_of,
)
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.further import Asked, read_edges
from kobench_builtin.readers.tables.genes import by_gene
from kobench_builtin.readers.tables.header import (
    Header,
    find,
    has_known_header,
    is_words_over_symbols,
)

Columns = str | list[str | int] | None
Words = str | bool | int | list[str | int] | None

_ANY = Database("", "", "", whole_names=False)


def sniff(source: kobench.Source) -> float:
    """As the reader of last resort, it is this one that names the formats that none reads."""
    unread.refuse_known(source)
    if unread.is_markup(source):
        return 0.1 if unread.is_records(source) else 0.0
    return 0.7 if has_known_header(source) else 0.1


def read(
    source: kobench.Source,
    columns: Columns = None,
    header: bool | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
    lists: cells.Lists = None,
    only_if: str | int | None = None,
    ignore: Columns = None,
    equals: Words = None,
) -> kobench.Network:
    """CSV, TSV, xlsx or JSON records, with a regulator, a target and perhaps a sign in each row."""
    remarks = Remarks([source.table().layout])
    if header is None and unread.is_records(source):
        header = True
    chosen = _listed(columns)
    top = find(source, chosen, header, remarks)
    database = databases.by_header(top.names) or _ANY
    if chosen:
        roles = by_user(source, top, chosen)
    else:
        roles = by_content(source, top) if database is _ANY else by_database(top, database)
    if database.undirected:
        undirected = undirected or "both"
    asked = Asked(
        undirected,
        None if only_if is None else place_of(source, top, str(only_if), "only_if"),
        _listed(str(equals) if isinstance(equals, int) else equals),
        [place_of(source, top, each, "ignore") for each in _listed(ignore)],
    )
    if asked.equals and only_if is None:
        raise source.error("equals needs only_if, the column that holds those words")
    if asked.only_if in (*roles.regulator, *roles.target, *asked.ignored):
        raise source.error("only_if needs a column of its own")
    edges = read_edges(source, top, roles, database, asked, remarks)
    if roles.by == "database":
        remarks.notes.append(f"in the layout of {database.name}")
        edges = by_gene(edges, database, remarks)
    if top.written is None and header is None:
        _doubt_first_row(source, top, edges, remarks)
    if top.written and undirected != "all":
        _doubt_order(roles, edges, remarks)
    edges = cells.without_placeholders(edges, remarks)
    if lists or not database.whole_names:
        titles = [top.name(end[0]) for end in (roles.regulator, roles.target)]
        edges = cells.with_lists_split(source, edges, titles, lists, remarks)
    edges = cells.without_regulon_marks(edges, remarks)
    return assemble(source, edges, Keep(undirected, min_weight, top_arcs), remarks)


def _listed(columns: Columns) -> list[str]:
    listed = columns.split(",") if isinstance(columns, str) else columns or ()
    return [str(each).strip() for each in listed]


def _doubt_order(roles: Roles, edges: Edges, remarks: Remarks) -> None:
    if roles.by == "guess" and not np.all(edges.undirected):
        remarks.warnings.append(
            "the header does not say which column regulates: "
            f"took column {roles.regulator[0] + 1}; see --columns and --undirected"
        )


def _doubt_first_row(
    source: kobench.Source, header: Header, edges: Edges, remarks: Remarks
) -> None:
    """A first row whose two names never come again may be a header in unknown words."""
    if header.names or len(edges.ends) < 3 or any(map(is_effect, header.data[0].cells[2:])):
        return
    line = header.data[0].line
    if not edges.ends.first_is_apart():
        return
    if is_words_over_symbols(header.data):
        readings = {
            "If it names the columns": {"header": True},
            "If it is an arc": {"header": False},
        }
        raise source.ambiguous("this row is unlike the others", readings, line)
    if len(edges.ends) >= 5:
        remarks.warnings.append(
            f"took line {line} for an arc; if it names the columns, set --header"
        )
