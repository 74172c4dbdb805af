"""The columns that matter, out of all the rows of an edge table, in one pass."""

import itertools
import operator
import re
from collections.abc import Iterator, Mapping

import kobench
from kobench_builtin.readers.edges import Ends
from kobench_builtin.readers.effects import Column
from kobench_builtin.readers.remarks import Remarks
from kobench_builtin.readers.tables.columns import Roles
from kobench_builtin.readers.tables.header import Header

_BATCH = 500
_TOTAL = re.compile(r"(grand )?total|sum|count", re.IGNORECASE)
_ABSENT = ("", "-")


def read(
    source: kobench.Source,
    header: Header,
    roles: Roles,
    others: Mapping[int, Column],
    until: str,
    remarks: Remarks,
) -> Ends:
    """The two ends. The `others`, by their places, are filled on the way."""
    pick = operator.itemgetter(roles.regulator[0], roles.target[0], *others)
    picked = map(pick, _arcs(source, header, roles, until, remarks))
    ends = Ends()
    # In batches, the names of all rows are never held at once, and yet the loops run in C.
    while batch := list(itertools.islice(picked, _BATCH)):
        regulators, targets, *rest = zip(*batch, strict=True)
        ends.extend(regulators, targets)
        for column, cells in zip(others.values(), rest, strict=True):
            column.extend(cells)
    return ends


def _arcs(
    source: kobench.Source, header: Header, roles: Roles, until: str, remarks: Remarks
) -> Iterator[list[str]]:
    """The rows of data, padded to full width. Those that lack an end are faults, or a footer."""
    if not header.data:
        return
    first, written = header.data[0].line, header.written
    regulator, target = roles.regulator[0], roles.target[0]
    width = max(len(header.names), *(len(row.cells) for row in header.data))
    expected = len(header.names) if written else width
    spare = len(roles.regulator + roles.target) > 2
    lacking: list[tuple[int, list[str]]] = []
    too_long = []
    for line, cells in source.table().stream():
        if line < first or cells == written:  # A header comes again in files joined end to end.
            continue
        if cells[0] == until and until:
            break
        if len(cells) > expected:
            too_long.append(line)
        if len(cells) < width or spare:
            cells = _completed(cells, width, roles)
        if not cells[regulator] or not cells[target]:
            lacking.append((line, cells))
        elif lacking:
            break
        elif "\n" in cells[regulator] or "\n" in cells[target]:
            raise source.error("a name runs over several lines; is a quote left open?", line)
        else:
            yield cells
    else:
        while lacking and _is_footer(lacking[-1][1]):
            remarks.warnings += [f"took line {lacking.pop()[0]} for a footer"]
    for line, cells in lacking:
        raise source.error(f"the {'target' if cells[regulator] else 'regulator'} is missing", line)
    if too_long:
        remarks.count(
            "rows with more cells than expected", len(too_long), f"first in line {too_long[0]}"
        )


def _completed(cells: list[str], width: int, roles: Roles) -> list[str]:
    cells = cells + [""] * (width - len(cells))
    for end, *spares in (roles.regulator, roles.target):
        for spare in spares:
            if cells[end] in _ABSENT:
                cells[end] = cells[spare]
    return cells


def _is_footer(cells: list[str]) -> bool:
    return sum(map(bool, cells)) == 1 or bool(_TOTAL.fullmatch(cells[0]))
