"""What `screen` says about lethal knock-outs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from kobench._base.errors import counted, listing
from kobench._render.output import View
from kobench._render.sheet import Sheet

if TYPE_CHECKING:
    from kobench._study.functions import Screen

_KINDS = {
    "lethal": "Lethal",
    "synthetic_lethal": "Synthetically lethal",
    "synthetic_viable": "Synthetically viable",
}


def screening(screen: Screen, top: int) -> View:
    exact = screen.probes == 1
    basis = "exact" if exact else f"over {counted(screen.probes, 'sample')}"
    on = f"{'On' if exact else 'Always on'}: {listing(screen.on, 40) or 'none'}"
    sheets = [Sheet(f"{screen.functionality}, up to order {screen.order}, {basis}", notes=[on])]
    for kind, title in list(_KINDS.items())[: 1 if screen.order == 1 else None]:
        found = [each for each in screen.findings if each.kind == kind]
        sheet = Sheet(
            f"{title}: {len(found) or 'none'}", ["knock-out", "frequency", "reason"], align="<><"
        )
        for each in found[: top or None]:
            sheet.add(" + ".join(each.genes), f"{each.frequency:.3f}", each.reason)
        if len(found) > len(sheet.rows):
            sheet.notes.append(f"{len(found) - top:,} more; --top 0 shows all")
        sheets.append(sheet)
    sheets.append(Sheet(notes=list(_caveats(screen))))
    findings = [dict(vars(each)) for each in screen.findings]
    document = (
        vars(screen) | {kind: getattr(screen, kind) for kind in _KINDS} | {"findings": findings}
    )
    records = [
        each | {"genes": " + ".join(each["genes"]), "targets": ", ".join(each["targets"])}
        for each in findings
    ]
    return View(sheets, document, records)


def _caveats(screen: Screen) -> Iterator[str]:
    if screen.discarded:
        tries = screen.probes + screen.discarded
        yield f"{screen.discarded:,} of {tries:,} starts led to no function, and were discarded."
    yield "To ask what changes an output, from any start, use --phenotype NODE."
    if screen.sinks:
        yield f"Sinks: {listing(screen.sinks, 12)}"
