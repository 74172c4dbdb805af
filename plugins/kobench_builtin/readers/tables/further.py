"""What the columns of an edge table, other than its two ends, say of each edge."""

from typing import NamedTuple

import numpy as np

import kobench
from kobench_builtin.readers import evidence, unused
from kobench_builtin.readers.arcs import Undirected
from kobench_builtin.readers.direction import direction_column
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import Column
from kobench_builtin.readers.remarks import Remarks, counted, examples
from kobench_builtin.readers.tables import body, databases
from kobench_builtin.readers.tables.columns import Roles, several_signs
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.header import Header
from kobench_builtin.readers.tables.kinds import filled


class Asked(NamedTuple):
    """What the user says of the further columns.

    Attributes:
        only_if: The column that says which rows are arcs.
        equals: The words in that column that mark an arc. By default, any word for yes.
        ignored: The columns that mean nothing, whatever they look like.
    """

    undirected: Undirected
    only_if: int | None
    equals: list[str]
    ignored: list[int]


def read_edges(
    source: kobench.Source,
    header: Header,
    roles: Roles,
    database: Database,
    asked: Asked,
    remarks: Remarks,
) -> Edges:
    places = _further_places(header, roles, database, asked)
    further = {place: Column([], header.name(place), header.label(place)) for place in places}
    edges = Edges(body.read(source, header, roles, further, database.until, remarks))
    filter_ = None if asked.only_if is None else further.pop(asked.only_if, None)
    if roles.sign is not None or not database.undirected:
        edges.effect = _sign(source, header, roles, further, remarks)
    columns = list(further.values())
    if not (roles.by == "user" and edges.effect and not edges.effect.is_unit):
        edges.weight = evidence.weight_column(columns)
    count = len(edges.ends)
    edges.undirected, telling = evidence.undirected_edges(columns, count, asked.undirected, remarks)
    edges.direction = direction_column(columns)
    telling += _direct(edges, header, database, further)
    idle = {place: own for place, own in further.items() if own not in telling + edges.columns}
    harmless = databases.places(header.names, database.harmless)
    doubtful = {header.key(place): own for place, own in idle.items() if place not in harmless}
    confirmed = roles.by in ("user", "database")
    unused.account_for(source, doubtful, remarks, confirmed=confirmed, has_signs=edges.has_signs)
    used = {*roles.regulator, *roles.target, asked.only_if, *(further.keys() - idle)}
    remarks.notes += [counted(count, "row"), _roles_in_words(header, roles, edges, telling)]
    if others := [header.label(place) for place in range(header.width) if place not in used]:
        remarks.notes.append(f"not used: {examples(others, most=6)}")
    return edges if filter_ is None else _only_if(source, edges, filter_, asked.equals, remarks)


def _only_if(
    source: kobench.Source, edges: Edges, column: Column, words: list[str], remarks: Remarks
) -> Edges:
    if not words and not (column.is_flag and column.yes.any()):
        raise source.error(
            f"only_if: {column.label} should hold yes and no, or 1 and 0; for other words, "
            "give equals too"
        )
    if not words:
        kept = column.yes
    elif column.is_flag and words == ["no"]:
        kept = column.no
    else:
        kept = column.equals(words)
        if absent := [word for word in words if not column.equals([word]).any()]:
            held = examples(map(repr, column.words)) or "numbers"
            raise source.error(f"equals: {column.label} has no {absent[0]!r}; it holds {held}")
    remarks.notes.append(f"kept by {column.label}: {kept.sum():,} of {column.size:,}")
    return edges.take(np.flatnonzero(kept).tolist())


def _direct(
    edges: Edges, header: Header, database: Database, further: dict[int, Column]
) -> list[Column]:
    """Apply what a database's layout says of direction. Returns the columns that say it."""
    directed, forward = (
        [further[place] for place in databases.places(header.names, each) if place in further]
        for each in (database.directed, database.forward)
    )
    edges.undirected |= database.undirected
    for column in directed[:1]:
        edges.undirected |= column.no
    for column in forward:
        edges.ends.swap(column.no)
    return directed + forward


def _roles_in_words(header: Header, roles: Roles, edges: Edges, telling: list[Column]) -> str:
    """For example: regulators in column TF, targets in column gene, signs in column 3."""
    regulator, target = header.label(roles.regulator[0]), header.label(roles.target[0])
    parts = {"regulators": regulator, "targets": target}
    effect, weight = edges.effect, edges.weight
    if effect and (effect.is_signed or effect.is_unit):
        parts["signs"] = effect.label
    elif effect:
        parts["weights" if weight in (None, effect) else "absent arcs (0)"] = effect.label
    if weight and weight is not effect:
        parts["weights"] = weight.label
    if pointing := dict.fromkeys(each.label for each in (*telling, edges.direction) if each):
        parts["directions"] = " and ".join(pointing)
    return ", ".join(
        f"{role} in column {label.removeprefix('column ')}" for role, label in parts.items()
    )


def _further_places(header: Header, roles: Roles, database: Database, asked: Asked) -> list[int]:
    """The columns, other than the two ends, that are worth reading."""
    wanted = {
        roles.sign,
        asked.only_if,
        *databases.places(header.names, f"{database.directed} {database.forward}"),
    }
    if not header.names:
        wanted |= {0, 1, 2}
    return [
        place
        for place in range(header.width)
        if place not in roles.regulator + roles.target + asked.ignored
        and (
            place in wanted
            or evidence.may_matter(Column(filled(header.data, place), header.name(place)))
        )
    ]


def _sign(
    source: kobench.Source,
    header: Header,
    roles: Roles,
    further: dict[int, Column],
    remarks: Remarks,
) -> Column | None:
    if roles.sign is not None and roles.sign in further:
        if roles.by == "user":
            further[roles.sign].heading = "sign"  # The user's word counts as a heading would.
        return further[roles.sign]
    if roles.by == "user":
        return None
    if not header.names and (third := _third_column(header, further)):
        return third

    def refusal(rivals: list[Column]) -> Exception:
        return several_signs(source, header, roles, [p for p in further if further[p] in rivals])

    columns = list(further.values())
    sign = evidence.sign_column(columns, refusal, remarks)
    if not (sign and sign.is_signed) and (doubtful := evidence.unused_minus(columns)):
        remarks.warnings.append(
            f"did not take the negative numbers in {doubtful} for signs; "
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
