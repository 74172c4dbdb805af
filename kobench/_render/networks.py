"""What `inspect` says about one network."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from kobench._render.output import View
from kobench._render.sheet import Sheet

if TYPE_CHECKING:
    from kobench._data.network import Network

_ARROWS = {1: "->", -1: "-|", 0: "-?"}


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
