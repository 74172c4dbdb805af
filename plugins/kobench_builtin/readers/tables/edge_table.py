"""Tables with one arc a row."""

import numpy as np

import kobench
from kobench_builtin.readers import evidence, unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import Column, is_effect
from kobench_builtin.readers.remarks import Remarks
from kobench_builtin.readers.tables import body, databases
from kobench_builtin.readers.tables.columns import (
    Roles,
    ambiguous,
    by_content,
    by_database,
    by_user,
)
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.genes import by_gene
from kobench_builtin.readers.tables.header import Header, find, has_known_header
from kobench_builtin.readers.tables.kinds import filled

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
    chosen = [
        str(each).strip()
        for each in (columns.split(",") if isinstance(columns, str) else columns or ())
    ]
    top = find(
        source, {c.lower().lstrip("# ") for c in chosen if not c.isdecimal()}, header, remarks
    )
    database = databases.by_header(top.names) or _ANY
    if chosen:
        roles = by_user(source, top, chosen)
    else:
        roles = by_content(source, top) if database is _ANY else by_database(top, database)
    if database.undirected:
        undirected = undirected or "both"
    edges = _edges(source, top, roles, database, undirected, remarks)
    if roles.by == "database":
        remarks.notes.append(f"in the layout of {database.name}")
        edges = by_gene(edges, database, remarks)
    if top.written is None and header is None:
        _doubt_first_row(top, edges, remarks)
    if top.written and roles.by == "guess" and undirected != "all" and not np.all(edges.undirected):
        remarks.warnings.append(
            f"the header does not say which column regulates: "
            f"took column {roles.regulator[0] + 1}; see --columns and --undirected"
        )
    return assemble(source, edges, Keep(undirected, min_weight, top_arcs), remarks)


def _edges(
    source: kobench.Source,
    header: Header,
    roles: Roles,
    database: Database,
    undirected: Undirected,
    remarks: Remarks,
) -> Edges:
    places = _further_places(source, header, roles, database)
    further = {place: _column(header, place, []) for place in places}
    ends = body.read(source, header, roles, further, database.until, remarks)
    columns = list(further.values())
    unsigned = database.undirected and roles.sign is None
    sign = None if unsigned else _sign(source, header, roles, further, remarks)
    weighs = roles.by == "user" and sign and sign.is_numeric and not sign.is_unit
    edges = Edges(
        ends, sign, sign if weighs else evidence.weight_column(columns), database.undirected
    )
    edges.undirected |= evidence.undirected_edges(columns, len(ends), undirected, remarks)
    for place in databases.places(header.names, database.directed)[:1]:
        edges.undirected |= further[place].no
    for place in databases.places(header.names, database.forward):
        ends.swap(further[place].no)
    said = [
        f"{role}: {_column(header, place, []).label}"
        for role, place in (("regulator", roles.regulator[0]), ("target", roles.target[0]))
    ]
    remarks.notes.append("; ".join([*said, f"sign: {sign.label}"] if sign else said))
    return edges


def _column(header: Header, place: int, texts: list[str]) -> Column:
    heading = header.names[place] if place < len(header.names) else ""
    return Column(texts, heading, heading or f"column {place + 1}")


def _further_places(
    source: kobench.Source, header: Header, roles: Roles, database: Database
) -> list[int]:
    """The columns, other than the two ends, that are worth reading."""
    width = max((len(row.cells) for row in header.data), default=0)
    wanted = {
        roles.sign,
        *databases.places(header.names, f"{database.directed} {database.forward}"),
    }
    if not header.names:
        wanted |= {0, 1, 2}
    return [
        place
        for place in range(max(width, len(header.names)))
        if place not in roles.regulator + roles.target
        and (
            place in wanted
            or evidence.may_matter(_column(header, place, filled(header.data, place)))
        )
    ]


def _sign(
    source: kobench.Source,
    header: Header,
    roles: Roles,
    further: dict[int, Column],
    remarks: Remarks,
) -> Column | None:
    if roles.sign is not None:
        if roles.by == "user":
            further[roles.sign].heading = "sign"  # The user's word counts as a heading would.
        return further[roles.sign]
    if roles.by == "user":
        return None
    if not header.names and (third := _third_column(header, further)):
        return third

    def refusal(rivals: list[Column]) -> Exception:
        return ambiguous(source, header, "the sign", [p for p in further if further[p] in rivals])

    columns = list(further.values())
    sign = evidence.sign_column(columns, refusal, remarks)
    if not (sign and sign.is_signed) and (unused := evidence.unused_minus(columns)):
        remarks.warnings.append(
            f"did not take the negative numbers in {unused} for signs; "
            "--columns REGULATOR,TARGET,SIGN does"
        )
    return sign


def _third_column(header: Header, further: dict[int, Column]) -> Column | None:
    """Without a header, the custom is that a sign or a weight follows the two names."""
    three = max(len(row.cells) for row in header.data) == 3
    third = next(iter(further.values()), None) if three else further.get(2)
    if third is None or any(each.is_signed for each in further.values() if each is not third):
        return None
    if not third.is_numeric:
        return third if third.holds_effects else None
    return third if third.is_signed or three else None


def _doubt_first_row(header: Header, edges: Edges, remarks: Remarks) -> None:
    """A first row whose two names never come again may be a header in unknown words."""
    if header.names or len(edges.ends) < 5 or any(map(is_effect, header.data[0].cells[2:])):
        return
    if edges.ends.first_is_apart():
        line = header.data[0].line
        remarks.warnings.append(
            f"took line {line} for an arc; if it names the columns, set --header"
        )
