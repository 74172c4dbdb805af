"""What the columns of an edge table, other than its two ends, say of each edge."""

import kobench
from kobench_builtin.readers import evidence
from kobench_builtin.readers.arcs import Undirected
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import Column
from kobench_builtin.readers.remarks import Remarks
from kobench_builtin.readers.tables import body, databases
from kobench_builtin.readers.tables.columns import Roles, ambiguous
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.header import Header
from kobench_builtin.readers.tables.kinds import filled


def read_edges(
    source: kobench.Source,
    header: Header,
    roles: Roles,
    database: Database,
    undirected: Undirected,
    remarks: Remarks,
) -> Edges:
    places = _further_places(header, roles, database)
    further = {place: _column(header, place, []) for place in places}
    edges = Edges(body.read(source, header, roles, further, database.until, remarks))
    if roles.sign is not None or not database.undirected:
        edges.effect = _sign(source, header, roles, further, remarks)
    columns = list(further.values())
    if not (roles.by == "user" and edges.effect and not edges.effect.is_unit):
        edges.weight = evidence.weight_column(columns)
    edges.undirected = evidence.undirected_edges(columns, len(edges.ends), undirected, remarks)
    _direct(edges, header, database, further)
    remarks.notes.append(_roles_in_words(header, roles, edges.effect))
    return edges


def _direct(edges: Edges, header: Header, database: Database, further: dict[int, Column]) -> None:
    """Apply what a database's layout says of direction."""
    edges.undirected |= database.undirected
    for place in databases.places(header.names, database.directed)[:1]:
        edges.undirected |= further[place].no
    for place in databases.places(header.names, database.forward):
        edges.ends.swap(further[place].no)


def _roles_in_words(header: Header, roles: Roles, sign: Column | None) -> str:
    regulator, target = (_column(header, each[0], []) for each in (roles.regulator, roles.target))
    ends = f"regulator: {regulator.label}; target: {target.label}"
    return f"{ends}; sign: {sign.label}" if sign else ends


def _column(header: Header, place: int, texts: list[str]) -> Column:
    heading = header.names[place] if place < len(header.names) else ""
    return Column(texts, heading, heading or f"column {place + 1}")


def _further_places(header: Header, roles: Roles, database: Database) -> list[int]:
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
