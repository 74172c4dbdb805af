"""Tables with one arc a row."""

import numpy as np

import kobench
from kobench_builtin.readers import unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import is_effect
from kobench_builtin.readers.remarks import Remarks
from kobench_builtin.readers.tables import databases
from kobench_builtin.readers.tables.columns import (
    Roles,
    by_content,
    by_database,
    by_user,
)
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.further import read_edges
from kobench_builtin.readers.tables.genes import by_gene
from kobench_builtin.readers.tables.header import Header, find, has_known_header

_ANY = Database("", "", "")


def sniff(source: kobench.Source) -> float:
    """As the reader of last resort, it is this one that names the formats that none reads."""
    unread.refuse_known(source)
    if unread.is_markup(source):
        return 0.0
    return 0.7 if has_known_header(source) else 0.1


def read(
    source: kobench.Source,
    columns: str | list[str | int] | None = None,
    header: bool | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """CSV, TSV or xlsx with a regulator, a target and perhaps a sign or a weight in each row."""
    remarks = Remarks([source.table().layout])
    listed = columns.split(",") if isinstance(columns, str) else columns or ()
    chosen = [str(each).strip() for each in listed]
    top = find(source, chosen, header, remarks)
    database = databases.by_header(top.names) or _ANY
    if chosen:
        roles = by_user(source, top, chosen)
    else:
        roles = by_content(source, top) if database is _ANY else by_database(top, database)
    if database.undirected:
        undirected = undirected or "both"
    edges = read_edges(source, top, roles, database, undirected, remarks)
    if roles.by == "database":
        remarks.notes.append(f"in the layout of {database.name}")
        edges = by_gene(edges, database, remarks)
    if top.written is None and header is None:
        _doubt_first_row(top, edges, remarks)
    if top.written and undirected != "all":
        _doubt_order(roles, edges, remarks)
    return assemble(source, edges, Keep(undirected, min_weight, top_arcs), remarks)


def _doubt_order(roles: Roles, edges: Edges, remarks: Remarks) -> None:
    if roles.by == "guess" and not np.all(edges.undirected):
        remarks.warnings.append(
            "the header does not say which column regulates: "
            f"took column {roles.regulator[0] + 1}; see --columns and --undirected"
        )


def _doubt_first_row(header: Header, edges: Edges, remarks: Remarks) -> None:
    """A first row whose two names never come again may be a header in unknown words."""
    if header.names or len(edges.ends) < 5 or any(map(is_effect, header.data[0].cells[2:])):
        return
    if edges.ends.first_is_apart():
        line = header.data[0].line
        remarks.warnings.append(
            f"took line {line} for an arc; if it names the columns, set --header"
        )
