"""Which column of an edge table is which."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import kobench
from kobench_builtin.readers import evidence, headings
from kobench_builtin.readers.effects import Column, is_effect
from kobench_builtin.readers.remarks import Remarks, examples
from kobench_builtin.readers.tables import databases, impostors
from kobench_builtin.readers.tables.databases import Database
from kobench_builtin.readers.tables.header import Header
from kobench_builtin.readers.tables.kinds import filled, kinds_of, usual_width

_MOST_READINGS = 12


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


def place_of(source: kobench.Source, header: Header, column: str, flag: str) -> int:
    """The place of a column that the user names by its heading, or by its number from 1."""
    names, name = [name.lower().lstrip("# ") for name in header.names], column.lower().lstrip("# ")
    if names.count(name) > 1:
        raise source.error(f"{flag}: two columns are called {column!r}; give its number")
    if name in names:
        return names.index(name)
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= header.width:
        return int(name) - 1
    have = examples(header.names, most=40) or f"1 to {header.width}"
    raise source.error(f"{flag}: there is no column {column!r}; it has {have}")


def by_user(source: kobench.Source, header: Header, columns: list[str]) -> Roles:
    places = [place_of(source, header, column, "--columns") for column in columns]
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
    def overrule(cause: str, line: int) -> Exception:
        return source.ambiguous(cause, _readings(header, [ends]), line)

    regulators, targets = headings.ends(header.names)
    if len(regulators) > 1 or len(targets) > 1:
        cause = _could_each_be(header, "a regulator or a target", regulators + targets)
        raise source.ambiguous(cause, _readings(header, itertools.product(regulators, targets)))
    ends = headings.partners(header.names)
    if regulators and (not ends or ends[1] in targets or headings.find(header.names, "target")):
        ends = [_past_provenance(source, header, *regulators, *targets), *targets]
    if ends and headings.says(header.name(ends[0]), "from"):
        ends[1:] = headings.find(header.names, "to")[:1] or ends[1:]
    if ends:
        impostors.refuse_misnamed(header.data, ends, overrule)
        return Roles(ends[:1], ends[1:], "header")
    ends = headings.pair(header.names) or _name_columns(source, header)
    impostors.refuse(source, header.data, ends, overrule)
    # One heading is enough to say that the target comes first.
    first, second = map(header.name, ends)
    if headings.says(first, "target regulated") or headings.says(second, "regulator regulatory tf"):
        ends.reverse()
    return Roles(ends[:1], ends[1:], "guess")


def _past_provenance(source: kobench.Source, header: Header, regulator: int, target: int) -> int:
    """A column called source may well say where each arc was found."""
    if headings.key(header.names[regulator]) != "source":
        return regulator
    named = [place for place, kind in enumerate(kinds_of(header.data)) if kind == "name"]
    targets = set(filled(header.data, target))
    meeting = [c for c in named if c != target and not targets.isdisjoint(filled(header.data, c))]
    actors = " ".join(["regulator tf transcriptionfactor from", *(a for a, _ in headings.PARTNERS)])
    rivals = headings.find(header.names, actors)
    sources = filled(header.data, regulator)
    # Another column may hold one of the ends again, as a label does.
    ends = sources, filled(header.data, target)
    # A regulator stands before its target far more often than after it.
    before = [c for c in named if c < target < regulator and _may_head_names(header.name(c))]
    likely = rivals + meeting + before
    others = [c for c in named if c in likely and filled(header.data, c) not in ends]
    if not others or regulator in meeting:
        return regulator
    if len(others) == 1 and others[0] in rivals:
        is_provenance = len(set(sources)) == 1 < len(sources) or regulator not in named
        if is_provenance or others[0] in meeting or others[0] < regulator:
            return others[0]
    if regulator not in named:
        return regulator
    places = sorted([regulator, *others])
    cause = _could_each_be(header, "the regulator", places)
    raise source.ambiguous(cause, _readings(header, [(each, target) for each in places]))


def _name_columns(source: kobench.Source, header: Header) -> list[int]:
    kinds = kinds_of(header.data)
    if header.names[:1] == [""] and kinds:
        kinds[0] = "empty"  # The index of a data frame, unless it is one of the only two names.
        kinds = kinds if kinds.count("name") != 1 else kinds_of(header.data)
    names = [column for column, kind in enumerate(kinds) if kind == "name"]
    if len(names) > 2:
        impostors.refuse_text(source, header.data)
        names = [c for c in names if c < 2 or {*filled(header.data, c)} - {"U", "D"}]
    if len(names) > 2:
        likely = [column for column in names if not headings.describes(header.name(column))]
        # Ids beside symbols are no network, so the two that remain must have a name in common.
        if len(likely) == 2 and set.intersection(*({*filled(header.data, c)} for c in likely)):
            return likely
        names = likely if len(likely) > 1 else names
        cause = _could_each_be(header, "a regulator or a target", names)
        raise source.ambiguous(cause, _readings(header, _both_ways(names)))
    if len(names) == 2:
        return names
    # Nodes that are numbers, or named like signs.
    others = [column for column, kind in enumerate(kinds) if kind in ("name", "number")]
    ends = others[:2] if len(others) > 1 else [0, 1]
    if not names and len(others) > 2 and _starts_with_row_numbers(header, others):
        cause = f"{header.label(others[0])} may hold row numbers, or ids of genes"
        raise source.ambiguous(cause, _readings(header, [others[1:3], ends]))
    one, other = (set(filled(header.data, end)) for end in ends)
    if names and not one & other and not all(map(_may_be_gene, one | other)):
        cause = f"only column {names[0] + 1} holds names, and an arc needs two names"
        raise source.ambiguous(cause, _readings(header, [ends]))
    if not names and header.names and usual_width(header.data) > 4:
        cause = "it holds only numbers, of which two columns may be ids of genes"
        raise source.ambiguous(cause, _readings(header, _both_ways(others[:3])))
    return ends


def _may_head_names(heading: str) -> bool:
    return headings.key(heading) not in ("", "id") and not headings.describes(heading)


def _starts_with_row_numbers(header: Header, places: Sequence[int]) -> bool:
    """Whether the first column counts up, and the next two have more in common than it has."""
    first, second, third = (filled(header.data, place) for place in places[:3])
    counted = ([str(start + row) for row in range(len(first))] for start in (0, 1))
    shared = len({*second} & {*third}) > len({*first} & {*second})
    return len(first) > 2 and first in counted and (shared or {*first}.isdisjoint(second))


def _may_be_gene(cell: str) -> bool:
    """In a short list, a column may hold nothing but a gene such as NA or ACT."""
    return cell[0].isalpha() and (len(cell) < 5 or not is_effect(cell))


def several_signs(
    source: kobench.Source, header: Header, roles: Roles, places: Sequence[int]
) -> Exception:
    choices = [(roles.regulator[0], roles.target[0], place) for place in places]
    return source.ambiguous(_could_each_be(header, "the sign", places), _readings(header, choices))


def _sample(header: Header, place: int) -> Column:
    """A column with the cells of the first rows."""
    cells = [row.cells[place] if place < len(row.cells) else "" for row in header.data]
    return Column(cells, header.name(place), header.label(place))


def _both_ways(places: Sequence[int]) -> list[tuple[int, int]]:
    """Each two of the columns, first in the file's order."""
    forth = list(itertools.combinations(places[:8], 2))
    return forth + [(second, first) for first, second in forth]


def _could_each_be(header: Header, role: str, columns: Sequence[int]) -> str:
    shown = header.names or header.data[0].cells
    places = (f"{c + 1} ({shown[c]})" if c < len(shown) else str(c + 1) for c in sorted(columns))
    return f"the columns {examples(places, most=8)} could each be {role}"


def _readings(header: Header, choices: Iterable[Sequence[int]]) -> dict[str, dict[str, object]]:
    """The columns to give for each choice. They include the sign, which two alone would drop."""
    readings: dict[str, dict[str, object]] = {}
    for choice in itertools.islice(choices, _MOST_READINGS):
        places = [*choice, *(_evident_sign(header, choice) if len(choice) == 2 else ())]
        meaning = f"If {header.label(places[0])} regulates {header.label(places[1])}"
        meaning += "".join(f", with the sign in {header.label(place)}" for place in places[2:])
        readings[meaning] = {"columns": ",".join(map(header.key, places))}
    return readings


def _evident_sign(header: Header, ends: Sequence[int]) -> list[int]:
    further = {_sample(header, place): place for place in range(header.width) if place not in ends}
    try:
        column = evidence.sign_column(list(further), lambda _: LookupError(), Remarks())
    except LookupError:  # Several columns could be the sign.
        return []
    if column is None and not header.names:
        column = next((each for each in further if each.is_numeric and each.is_signed), None)
    return [further[column]] if column and column.is_signed and column in further else []
