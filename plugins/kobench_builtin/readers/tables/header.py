"""Which row of an edge table is its header, and where its data start."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import kobench
from kobench_builtin.readers import headings
from kobench_builtin.readers.effects import is_effect
from kobench_builtin.readers.remarks import Remarks, brief
from kobench_builtin.readers.tables import databases
from kobench_builtin.readers.tables.kinds import Row, filled, kinds_of, usual_width

MAX_COLUMNS = 1000

_WITHIN = 60
_LETTERS = {"a b", "u v", "x y", "i j"}
_ALSO_GENES = {"src", "tf", "tg", "dst"}
_ABOUT_NAMES = re.compile(
    r"(gene|protein|node|orf|locus|symbol|name|id|official|entrez|source|target|regulator|tf"
    r"|interactor|partner|bait|prey|query|array|first|second|kinase|phosphatase|enzyme|protease"
    r"|ligase|substrate|ligand|receptor|mirna|microrna|mrna|lncrna|srna|rbp|drug|compound|effector"
    r"|sender|receiver|cause|effect|controller|controlled|activator|repressor|inhibitor|upstream"
    r"|downstream|input|output|head|tail|subject|object|origin|destination|start|end|vertex|entity"
    r"|molecule|species|component|regulon|operon|modulator|driver|factor|uniprot|ensembl|accession"
    r"|perturbed|perturbation|affected|responder|regulated|knockout|mutant|predictor|response"
    r"|sigma|promoter|enhancer|e3|sub|dub"
    r"|column|col|var)+s?[ab12]?"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–%]?|a\.? ?u\.?|(no )?[Uu]nits?|unitless|dimensionless|<\w+>"
    r"|([Gg]ene )?([Nn]ame|[Ss]ymbol|id|ID)|text|string|character|numeric|number|float|integer"
)


class Header(NamedTuple):
    """`written` is the row as the file has it; `names` has one heading for each column."""

    names: list[str]
    written: list[str] | None
    data: Sequence[Row]

    @property
    def width(self) -> int:
        return max([len(self.names), *(len(row.cells) for row in self.data)])

    def name(self, place: int) -> str:
        """The heading of a column, which is empty if it has none."""
        return self.names[place] if place < len(self.names) else ""

    def label(self, place: int) -> str:
        """What messages call a column."""
        return brief(self.name(place)) or f"column {place + 1}"

    def key(self, place: int) -> str:
        """How the user can name a column."""
        name = self.name(place)
        unique = [each.lower() for each in self.names].count(name.lower()) == 1
        plain = name.isprintable() and "," not in name and not name.startswith("-")
        return name if self.written and name and unique and plain else str(place + 1)


def has_known_header(source: kobench.Source) -> bool:
    table = source.table()
    if _too_wide(source):
        return False
    return _known_row(table.head, set()) is not None or bool(
        table.comment and databases.by_header(table.comment.cells)
    )


def find(
    source: kobench.Source, columns: list[str], given: bool | None, remarks: Remarks
) -> Header:
    """`columns` are those that the user chose; `given` is whether they say there is a header."""
    named = {each.lower().lstrip("# ") for each in columns if not each.isdecimal()}
    rows: Sequence[Row] = source.table().head
    if not any(len(row.cells) > 1 for row in rows):
        raise source.error("no row has both a regulator and a target" if rows else "it is empty")
    if wide := _too_wide(source):
        raise source.error(
            f"past the limit of {MAX_COLUMNS:,} columns for a table of arcs", wide.line
        )
    known = None if given is False else _known_row(rows, named)
    first = _first_full_row(rows) if known is None else known
    heading, data = rows[first], rows[first + 1 :]
    if known is None and given is not False and (comment := _commented(source, named)):
        heading, data = comment, rows[first:]
    elif known is None and not (_stands_out(rows[first:]) if given is None else given):
        # Above bare data, what looks like a title might be a damaged row.
        remarks.warnings += _title(rows, first)
        remarks.notes.append("no header")
        implied = databases.implied_header([row.cells for row in rows[first:]])
        return Header(implied or [], None, rows[first:])
    remarks.notes += [f"header in line {heading.line}", *_title(rows, first)]
    if _are_units(data):
        remarks.warnings.append(f"took line {data[0].line} for a row of units")
        data = data[1:]
    data = [row for row in data if row.cells != heading.cells]
    # R writes no heading over its row names.
    shifted = bool(data) and all(len(row.cells) == len(heading.cells) + 1 for row in data)
    shifted = shifted and len({row.cells[0] for row in data}) == len(data)
    names = ["", *heading.cells] if shifted else list(heading.cells)
    return Header(names, heading.cells, data)


def _too_wide(source: kobench.Source) -> Row | None:
    table = source.table()
    return next((row for row in table.head if len(row.cells) > MAX_COLUMNS), None)


def _title(rows: Sequence[Row], first: int) -> list[str]:
    return [f"took the text above line {rows[first].line} for a title"] if first else []


def _has(cells: list[str], named: set[str]) -> bool:
    return bool(named) and named <= {cell.lower().lstrip("# ") for cell in cells}


def _known_row(rows: Sequence[Row], named: set[str]) -> int | None:
    for index, row in enumerate(rows[:_WITHIN]):
        if _has(row.cells, named) or databases.by_header(row.cells):
            return index
        regulators, targets = headings.ends(row.cells)
        ends = {row.cells[column] for column in regulators + targets}
        if not ends or _is_arc(row, ends, rows[:index], rows[index + 1 :]):
            continue
        return index
    return None


def _is_arc(row: Row, ends: set[str], above: Sequence[Row], below: Sequence[Row]) -> bool:
    """`SRC TG` is an arc if it has a sign, or comes after or meets other arcs."""
    if {end.lower() for end in ends} - _ALSO_GENES:
        # So is `source target`, where those are nodes: the rows above it are no title.
        return sum(len(each.cells) == len(row.cells) for each in above) > 1 and any(
            ends.intersection(each.cells) for each in above
        )
    meets = any(ends.intersection(each.cells) for each in below)
    return bool(above) or meets or any(map(is_effect, row.cells))


def _commented(source: kobench.Source, named: set[str]) -> Row | None:
    """The comment above the table, if it names the columns."""
    table = source.table()
    if table.comment is None or len(table.comment.cells) > MAX_COLUMNS:
        return None
    cells, width = table.comment.cells, usual_width(table.head)
    regulators, targets = headings.ends(cells)
    if _has(cells, named) or databases.by_header(cells):
        return table.comment
    if regulators:
        in_a_sentence = "spaces" in table.layout and len(cells) > max(
            len(r.cells) for r in table.head
        )
        return None if in_a_sentence or max(regulators + targets) >= width else table.comment
    roles = (headings.SIGN, headings.WEIGHT, headings.IMPORTANCE)
    telling = any(headings.says(cell, *roles) or headings.never_signs(cell) for cell in cells[2:])
    return table.comment if len(cells) == width and (telling or headings.pair(cells)) else None


def _first_full_row(rows: Sequence[Row]) -> int:
    """Titles are told from data by their width."""
    usual = usual_width(rows)
    later = {cell for row in rows if len(row.cells) == usual for cell in row.cells}
    return next(
        index
        for index, row in enumerate(rows)
        if len(row.cells) == usual or (len(row.cells) > 1 and later & set(row.cells[:2]))
    )


def _stands_out(rows: Sequence[Row]) -> bool:
    """Whether the first row is a header in unknown words: it is unlike all the rows below."""
    first, rest = rows[0].cells, rows[1:]
    if databases.implied_header([first]):
        return False
    if first == ["", *map(str, range(len(first) - 1))]:
        return True  # pandas numbers columns that have no names.
    if first == [f"V{column + 1}" for column in range(len(first))] and (
        len(first) > 2 or not any(re.fullmatch(r"V\d+", cell) for cell in _ends(rest))
    ):
        return bool(rest)  # And so does R.
    seen = {cell for row in rest for cell in row.cells}
    if pair := headings.pair(first):
        # Made-up nodes are called gene1 and gene2 too, but then a gene3 follows.
        stem = first[pair[0]][:-1]
        alike = any(cell.startswith(stem) for cell in filled(rest, pair[0]))
        return not seen.intersection(first[:2]) and not alike
    if seen.intersection(filter(None, first)):
        return False
    if " ".join(first[:2]).lower() in _LETTERS and rest and min(map(len, _ends(rest))) > 2:
        return True
    # Made-up nodes are called Gene1 and Kinase2 too, but then others like them follow.
    alike = any(_ABOUT_NAMES.fullmatch(re.sub(r"\d", "", headings.key(c))) for c in _ends(rest))
    about_names = [cell for cell in first if _ABOUT_NAMES.fullmatch(headings.key(cell[:60]))]
    if len(about_names) > 1 and rest and not alike:
        return True
    if about_names and not alike and is_words_over_symbols(rows):
        return True
    return _text_above_numbers(rows)


def _ends(rows: Sequence[Row]) -> list[str]:
    return [cell[:60] for row in rows[:20] for cell in row.cells[:2]]


def is_words_over_symbols(rows: Sequence[Row]) -> bool:
    """Whether the first row has plain words where all others have the like of `TP53` or `Sox2`."""

    def is_word(cell: str) -> bool:
        return len(cell) > 2 and cell.upper() != cell and not any(map(str.isdecimal, cell))

    below = [cell for row in rows[1:] for cell in row.cells[:2]]
    are_symbols = len(below) > 2 and 20 * sum(map(is_word, below)) <= len(below)
    return are_symbols and all(map(is_word, rows[0].cells[:2]))


def _text_above_numbers(rows: Sequence[Row]) -> bool:
    return any(
        kind in ("sign", "number") and not is_effect(cell) and not cell[0].isdecimal()
        for cell, kind in zip(rows[0].cells, kinds_of(rows[1:]), strict=False)
    )


def _are_units(data: Sequence[Row]) -> bool:
    if len(data) < 2:
        return False
    cells = data[0].cells
    if all(map(_UNIT.fullmatch, cells)):
        return not any(cell in row.cells for row in data[1:] for cell in cells if cell.isalpha())
    return all(map(_UNIT.fullmatch, cells[:2])) and _text_above_numbers(data)
