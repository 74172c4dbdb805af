"""Which column of an edge table is which."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.effects import is_effect
from kobench_builtin.readers.remarks import examples
from kobench_builtin.readers.tables import databases, impostors
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.header import Header
from kobench_builtin.readers.tables.kinds import filled, kinds_of, usual_width

ADVICE = "set --columns REGULATOR,TARGET[,SIGN]"


class Roles(NamedTuple):
    """Of several columns for one end, the first filled one counts in each row.

    Attributes:
        sign: Its column, if the user or the database says; else the evidence decides.
        by: What settled the two ends.
    """

    regulator: list[int]
    target: list[int]
    by: Literal["user", "database", "header", "guess"]
    sign: int | None = None


def by_user(source: kobench.Source, header: Header, columns: list[str]) -> Roles:
    names = [name.lower().lstrip("# ") for name in header.names]
    width = max([len(names), *(len(row.cells) for row in header.data)])
    places = []
    for column in columns:
        name = column.lower().lstrip("# ")
        if names.count(name) > 1:
            raise source.error(f"--columns: two columns are called {column!r}; give its number")
        if name in names:
            places.append(names.index(name))
        elif name.isdecimal() and len(name) < 9 and 1 <= int(name) <= width:
            places.append(int(name) - 1)
        else:
            have = examples(header.names, most=40) or f"1 to {width}"
            raise source.error(f"--columns: there is no column {column!r}; it has {have}")
    if len(set(places)) != len(places) or len(places) not in (2, 3):
        raise source.error("--columns takes two or three different ones: regulator, target, sign")
    return Roles(places[:1], places[1:2], "user", *places[2:])


def by_database(header: Header, database: Database) -> Roles:
    regulator, target, sign = (
        databases.places(header.names, wanted)
        for wanted in (database.regulator, database.target, database.sign)
    )
    return Roles(regulator, target, "database", *sign)


def by_content(source: kobench.Source, header: Header) -> Roles:
    regulators, targets = headings.ends(header.names)
    if len(regulators) > 1 or len(targets) > 1:
        raise ambiguous(source, header, "a regulator or a target", regulators + targets)
    if regulators:
        regulators = [_past_provenance(header, *regulators, *targets)]
        impostors.refuse_misnamed(source, header.data, regulators + targets)
        return Roles(regulators, targets, "header")
    ends = headings.pair(header.names) or _name_columns(source, header)
    impostors.refuse(source, header.data, ends)
    # One heading is enough to say that the target comes first.
    first, second = (header.names[end] if end < len(header.names) else "" for end in ends)
    if headings.says(first, "target regulated") or headings.says(second, "regulator regulatory tf"):
        ends.reverse()
    return Roles(ends[:1], ends[1:], "guess")


def _past_provenance(header: Header, regulator: int, target: int) -> int:
    """Beside a column TF, one called source may well say where each arc was found."""
    rivals = headings.find(header.names, "regulator tf transcriptionfactor")
    kinds = kinds_of(header.data)
    if headings.key(header.names[regulator]) != "source" or len(rivals) != 1:
        return regulator
    named = [
        column for column in sorted([regulator, *rivals]) if kinds[column : column + 1] == ["name"]
    ]
    targets = set(filled(header.data, target))
    return max(
        named, key=lambda c: not targets.isdisjoint(filled(header.data, c)), default=regulator
    )


def _name_columns(source: kobench.Source, header: Header) -> list[int]:
    kinds = kinds_of(header.data)
    if header.names[:1] == [""] and kinds:
        kinds[0] = "empty"  # The index of a data frame, unless it is one of the only two names.
        kinds = kinds if kinds.count("name") != 1 else kinds_of(header.data)
    names = [column for column, kind in enumerate(kinds) if kind == "name"]
    if len(names) > 2:
        impostors.refuse_text(source, header.data)
        raise ambiguous(source, header, "a regulator or a target", names)
    if len(names) == 2:
        return names
    # Nodes that are numbers, or named like signs.
    others = [column for column, kind in enumerate(kinds) if kind in ("name", "number")]
    ends = others[:2] if len(others) > 1 else [0, 1]
    one, other = (set(filled(header.data, end)) for end in ends)
    if names and not one & other and not all(map(_may_be_gene, one | other)):
        raise source.error(
            f"only column {names[0] + 1} holds names, and an arc needs two names; "
            "if the others are ids of genes, set --columns REGULATOR,TARGET"
        )
    if not names and header.names and usual_width(header.data) > 4:
        raise source.error(f"it holds only numbers; if two columns are ids of genes, {ADVICE}")
    return ends


def _may_be_gene(cell: str) -> bool:
    """In a short list, a column may hold nothing but a gene such as NA or ACT."""
    return cell[0].isalpha() and (len(cell) < 5 or not is_effect(cell))


def ambiguous(
    source: kobench.Source, header: Header, role: str, columns: Sequence[int]
) -> Exception:
    shown = header.names or header.data[0].cells
    places = (f"{c + 1} ({shown[c]})" if c < len(shown) else str(c + 1) for c in sorted(columns))
    return source.error(f"the columns {examples(places, most=8)} could each be {role}; {ADVICE}")
