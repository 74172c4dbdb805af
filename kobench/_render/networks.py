"""What `inspect` and `screen` say about one network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from kobench._base.errors import counted, listing
from kobench._render.output import View
from kobench._render.sheet import Sheet

if TYPE_CHECKING:
    from kobench._data.network import Network
    from kobench._study.functions import Screen

_ARROWS = {1: "->", -1: "-|", 0: "-?"}
_KINDS = {
    "lethal": "Lethal",
    "synthetic_lethal": "Synthetically lethal",
    "synthetic_viable": "Synthetically viable",
}


def inspection(network: Network) -> View:
    graph, names = network.graph, network.graph.names
    signs = Counter(network.signs.tolist())
    facts: dict[str, Any] = {
        "nodes": graph.n,
        "arcs": len(graph.sources),
        "regulators": len(set(graph.sources.tolist())),
        "self_loops": int((graph.sources == graph.targets).sum()),
    }
    if network.rules is None:
        facts["dynamics"] = "thresholds" if network.has_dynamics else "unknown"
        facts |= {"activating": signs[1], "inhibiting": signs[-1], "unsigned": signs[0]}
    else:
        offsets = network.rules.offsets
        facts |= {"dynamics": "logical rules", "inputs": int((offsets[1:] == offsets[:-1]).sum())}
    sheet = Sheet(network.name, ["", ""], align="<<")
    for key, value in facts.items():
        sheet.add(key.replace("_", "-"), f"{value:,}" if isinstance(value, int) else value)
    first = zip(graph.sources[:3], network.signs[:3].tolist(), graph.targets[:3], strict=True)
    arrows = _ARROWS if network.rules is None else {0: "→"}
    sheet.add("first arcs", ", ".join(f"{names[u]} {arrows[s]} {names[v]}" for u, s, v in first))
    for label, lines in (("note", network.notes), ("warning", network.warnings)):
        for line in lines:
            sheet.add(label, line, style="yellow" if label == "warning" else "")
    remarks = {"notes": list(network.notes), "warnings": list(network.warnings)}
    return View([sheet], facts | remarks, [facts])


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
