"""Working out which row of an edge table is its header, and which column is which."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import kobench
from kobench_builtin.readers.arcs import is_effect, is_number

Row = Any  # A row of `Source.table()`: its `line` and its `cells`.

# Headings by role, the most telling first. Of "TF" and "gene", "gene" is the target.
_SOURCES = (
    "sourcegenesymbol source regulator tf transcriptionfactor from src upstream parent factor"
)
_TARGETS = "targetgenesymbol target regulated to tgt dst tg destination downstream child gene"
_SIGNS = "sign effect mor modeofregulation regulation mode interaction relation direction type"
_WEIGHTS = "weight value score edge"
_FIRST_AND_SECOND = re.compile(r"(gene|node|protein|entity|interactor|id)([12ab])")
_TRIMMINGS = re.compile(r"(gene|node|of)?(name|symbol|id|label|type|ship)?s?$")
_ALSO_GENES = {"src", "tf", "tg", "dst"}
_YES, _NO = {"1", "true", "yes", "y"}, {"0", "false", "no", "n"}
_HEADER_WITHIN = 30


class Layout(NamedTuple):
    rows: list[Row]
    source: int
    target: int
    effect: int | None
    effect_is_sign: bool
    header: list[str] | None
    notes: list[str]
    warnings: list[str]


def _roles(cells: Sequence[str], known: str) -> list[int]:
    """The columns that have the most telling of the `known` headings."""
    keys = [re.sub(r"\(.*\)|\[.*\]|[^a-z0-9]", "", cell.lower()) for cell in cells]
    for heading in known.split():
        exact = [column for column, key in enumerate(keys) if key == heading]
        if found := exact or [c for c, key in enumerate(keys) if _is_variant(key, heading)]:
            return found
    return []


def _is_variant(key: str, heading: str) -> bool:
    return key.startswith(heading) and _TRIMMINGS.fullmatch(key[len(heading) :]) is not None


def _ends(cells: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns whose headings say regulator, and those that say target."""
    sources, targets = _roles(cells, _SOURCES), _roles(cells, _TARGETS)
    if sources and targets:
        return sources, targets
    if _roles(cells, "gene") and (targets := _roles(cells, "target")):
        return _roles(cells, "gene"), targets
    return [], []


def has_known_header(rows: Sequence[Row]) -> bool:
    return _header_row(list(rows[:2000]), None) is not None


def lay_out(source: kobench.Source, columns: list[str] | None, header: bool | None) -> Layout:
    table = source.table()
    rows = table.rows
    if not any(len(row.cells) > 1 for row in rows):
        raise source.error("no row has both a regulator and a target" if rows else "it is empty")
    top = None if header is False else _header_row(rows, columns)
    first = _first_full_row(rows) if top is None else top
    if top is None and (header or (header is None and _stands_out(rows[first:]))):
        top = first
    heading = None if top is None else rows[top]
    if not heading and header is None and table.comment and _ends(table.comment.cells)[0]:
        heading = table.comment
    notes = [table.layout, f"header in line {heading.line}" if heading else "no header"]
    # A title above a header is plainly that. Above bare data, it might have been a damaged row.
    skipped = [f"took the text above line {rows[first].line} for a title"] if first else []
    data = rows[first + (top is not None) :]
    names = heading.cells if heading else None
    if names:
        data = [row for row in data if row.cells != names]  # From files joined end to end.
        if data and all(len(row.cells) == len(names) + 1 for row in data):
            names = ["", *names]  # R writes no heading over its row names.
    layout = Layout(
        data, 0, 1, None, False, names, notes + skipped * bool(heading), skipped * (not heading)
    )
    return _by_user(source, layout, columns) if columns else _by_content(source, layout)


def _header_row(rows: list[Row], columns: list[str] | None) -> int | None:
    named = {name.lower() for name in columns or () if not name.isdecimal()}
    for index, row in enumerate(rows[:_HEADER_WITHIN]):
        if named and named <= {cell.lower() for cell in row.cells}:
            return index
        sources, targets = _ends(row.cells)
        ends = {row.cells[column] for column in sources + targets}
        if {end.lower() for end in ends} - _ALSO_GENES:
            return index
        # `src dst` may be an arc: it is one if it has a sign, or comes after or meets other arcs.
        others = {cell for other in rows[1:2000] for cell in other.cells}
        if ends and not index and not ends & others and not any(map(is_effect, row.cells)):
            return index
    return None


def _first_full_row(rows: list[Row]) -> int:
    """Titles are told from data by their width."""
    widths = Counter(len(row.cells) for row in rows[:1000] if len(row.cells) > 1)
    usual = widths.most_common(1)[0][0] if widths else 2
    later = {cell for row in rows[:1000] if len(row.cells) == usual for cell in row.cells}
    return next(
        index
        for index, row in enumerate(rows)
        if len(row.cells) == usual or (len(row.cells) > 1 and later & set(row.cells[:2]))
    )


def _stands_out(rows: list[Row]) -> bool:
    """Whether the first row is a header in unknown words: text above signs or numbers."""
    first, rest = rows[0].cells, rows[1:1000]
    if first == ["", *map(str, range(len(first) - 1))]:
        return True  # pandas numbers columns that have no names.
    if sum(bool(_FIRST_AND_SECOND.fullmatch(re.sub(r"\W|_", "", c.lower()))) for c in first) == 2:
        return not set(first[:2]) & {cell for row in rest for cell in row.cells}
    kinds = [_kind(_column(rest, column)) for column in range(len(first))]
    seen = {cell for row in rest for cell in row.cells}
    return not any(cell in seen for cell in first) and any(
        kind in ("sign", "number") and not is_effect(cell) and not cell[0].isdecimal()
        for cell, kind in zip(first, kinds, strict=True)
    )


def _column(rows: Sequence[Row], column: int) -> list[str]:
    return [row.cells[column] for row in rows if column < len(row.cells) and row.cells[column]]


def _kind(cells: list[str]) -> str:
    """What a column holds: "sign", "number" (weights, ids, references), "name" or "empty"."""
    counts = Counter(cells)
    if not counts:
        return "empty"

    def mostly(texts: Sequence[str]) -> bool:
        return sum(counts[text] for text in texts) >= 0.6 * len(cells)

    numbers = [text for text in counts if is_number(text)]
    if mostly(numbers):
        signs = {kobench.parse_sign(text) for text in numbers}
        ones = all(
            text.strip("+").rstrip("0.,") in ("", "1") and text[1:2] != "0" for text in numbers
        )
        return "sign" if -1 in signs or ones else "number"
    if mostly([text for text in counts if re.fullmatch(r"[;,|:/. -]*+\d[\d;,|:/. -]*+", text)]):
        return "number"
    return "sign" if mostly([text for text in counts if is_effect(text)]) else "name"


def _by_user(source: kobench.Source, layout: Layout, columns: list[str]) -> Layout:
    headings = [heading.lower() for heading in layout.header or ()]
    width = max((len(row.cells) for row in layout.rows), default=len(headings))
    places = []
    for name in columns:
        if name.lower() in headings:
            places.append(headings.index(name.lower()))
        elif name.isdecimal() and 1 <= int(name) <= width:
            places.append(int(name) - 1)
        else:
            have = ", ".join(layout.header or [f"1 to {width}"])
            raise source.error(f"--columns: there is no column {name!r}; it has {have}")
    if len(set(places)) != len(places) or len(places) not in (2, 3):
        raise source.error("--columns takes two or three different ones: regulator, target, sign")
    effect = places[2] if len(places) == 3 else None
    return layout._replace(source=places[0], target=places[1], effect=effect, effect_is_sign=True)


def _by_content(source: kobench.Source, layout: Layout) -> Layout:
    width = max((len(row.cells) for row in layout.rows), default=0)
    kinds = [_kind(_column(layout.rows, column)) for column in range(width)]
    sources, targets = _ends(layout.header or [])
    if len(sources) > 1 or len(targets) > 1:
        raise _ambiguous(source, layout, "a regulator or a target", sources + targets)
    ends = sources + targets or _name_columns(source, layout, kinds)
    if not sources:
        doubt = "the header does not say which column regulates: took the first; see --columns"
        layout.warnings.extend([doubt] if layout.header else _doubts(layout.rows, ends))
    header = layout.header or []
    if flagged := _from_flags(layout, width):
        return flagged._replace(source=ends[0], target=ends[1])
    named = [c for c in _roles(header, _SIGNS) if c not in ends and c < width]
    signs = [c for c, kind in enumerate(kinds) if kind == "sign" and c not in ends]
    if header:  # Under a heading of their own, mere zeros and ones are some other flag.
        signs = [
            c
            for c in signs
            if c in named or not _column(layout.rows, c)[0].isdecimal() or _has_minus(layout, c)
        ]
    weights = [c for c in _roles(header, _WEIGHTS) if c < width and kinds[c] in ("sign", "number")]
    found = (
        [c for c in named if c in signs]
        or [c for c in weights if c in signs]
        or signs
        or named
        or weights
    )
    if not header and len(found) > 1:
        found = [c for c in found if _has_minus(layout, c)] or found
    if len(found) > 1:
        raise _ambiguous(source, layout, "the sign", found)
    if not header and not found and width == 3 and kinds[2] == "number" and 2 not in ends:
        found = [2] if all(map(is_number, _column(layout.rows, 2))) else []
    effect = found[0] if found else None
    return layout._replace(
        source=ends[0], target=ends[1], effect=effect, effect_is_sign=effect in named
    )


def _from_flags(layout: Layout, width: int) -> Layout | None:
    """A sign column made from yes-or-no columns, such as `is_stimulation` and `is_inhibition`."""
    flags: dict[int | None, int] = {}
    for column, heading in enumerate(layout.header or []):
        values = {cell.lower() for cell in _column(layout.rows, column)}
        if (sign := kobench.parse_sign(heading)) and values and values <= _YES | _NO:
            flags.setdefault(sign, column)
    if not flags or layout.header is None:
        return None

    def effect(cells: list[str]) -> str:
        says = {sign: cells[column].lower() in _YES for sign, column in flags.items()}
        plus, minus = says.get(1, not says.get(-1)), says.get(-1, not says.get(1))
        return "?" if plus == minus else "+" if plus else "-"

    width = max(width, len(layout.header))
    padded = ((row, row.cells + [""] * (width - len(row.cells))) for row in layout.rows)
    rows = [
        row._replace(cells=[*cells, effect(cells)]) if row.cells[1:] else row
        for row, cells in padded
    ]
    heading = " and ".join(layout.header[column] for column in flags.values())
    header = [*layout.header, *[""] * (width - len(layout.header)), heading]
    return layout._replace(rows=rows, effect=width, header=header)


def _has_minus(layout: Layout, column: int) -> bool:
    return -1 in map(kobench.parse_sign, set(_column(layout.rows, column)))


def _name_columns(source: kobench.Source, layout: Layout, kinds: list[str]) -> list[int]:
    names = [column for column, kind in enumerate(kinds) if kind == "name"]
    if len(names) > 2:
        raise _ambiguous(source, layout, "a regulator or a target", names)
    if len(names) == 2:
        return names
    if sorted(kinds) == ["name", "sign"] and _has_minus(layout, kinds.index("sign")):
        raise source.error("it has one column of names and one of signs; an arc needs two names")
    # Nodes that are numbers, or named like signs.
    others = [column for column, kind in enumerate(kinds) if kind in ("name", "number")]
    return others[:2] if len(others) > 1 else [0, 1]


def _doubts(rows: list[Row], ends: list[int]) -> list[str]:
    """A first row whose two names never come again may be a header in unknown words."""
    first = {rows[0].cells[column] for column in ends if column < len(rows[0].cells)}
    if len(rows) < 5 or any(first.intersection(row.cells) for row in rows[1:]):
        return []
    return [f"took line {rows[0].line} for an arc; if it names the columns, set --header"]


def _ambiguous(source: kobench.Source, layout: Layout, role: str, columns: list[int]) -> Exception:
    shown = layout.header or layout.rows[0].cells
    places = ", ".join(
        f"{c + 1} ({shown[c]})" if c < len(shown) else str(c + 1) for c in sorted(columns)
    )
    return source.error(
        f"the columns {places} could each be {role}; set --columns REGULATOR,TARGET,SIGN"
    )
