"""What `inspect` says about one network."""

from collections import Counter
from typing import Any

from kobench._base.errors import listing
from kobench._data.network import Network
from kobench._data.polarity import signs_of
from kobench._render.output import View
from kobench._render.sheet import Sheet

_ARROWS = {1: ("->", "activates"), -1: ("-|", "inhibits"), 0: ("-?", "has no known sign")}
_ARCS_SHOWN, _LEVELS_SHOWN = 3, 50


def inspection(network: Network) -> View:
    facts = _facts(network)
    sheet = Sheet(network.name, ["", ""], align="<<")
    for key, value in facts.items():
        sheet.add(key.replace("_", "-"), f"{value:,}" if isinstance(value, int) else value)
    _add_first_arcs(sheet, network)
    for label, lines in (("note", network.notes), ("warning", network.warnings)):
        for line in lines:
            sheet.add(label, line, style="yellow" if label == "warning" else "")
    remarks = {"notes": list(network.notes), "warnings": list(network.warnings)}
    return View([sheet], facts | remarks, [facts])


def _facts(network: Network) -> dict[str, Any]:
    graph = network.graph
    facts: dict[str, Any] = {
        "nodes": graph.n,
        "arcs": len(graph.sources),
        "regulators": len(set(graph.sources.tolist())),
        "self_loops": int((graph.sources == graph.targets).sum()),
    }
    if network.rules is not None:
        offsets = network.rules.offsets
        inputs = int((offsets[1:] == offsets[:-1]).sum())
        return facts | {"dynamics": "logical rules", "inputs": inputs}
    if network.details and network.details.levels:
        levels = (f"{name} 0..{top}" for name, top in sorted(network.details.levels.items()))
        facts |= {"dynamics": "multi-valued rules", "levels": listing(levels, _LEVELS_SHOWN)}
    else:
        facts["dynamics"] = "thresholds" if network.has_dynamics else "unknown"
    signs = Counter(signs_of(network).tolist())
    return facts | {"activating": signs[1], "inhibiting": signs[-1], "unsigned": signs[0]}


def _add_first_arcs(sheet: Sheet, network: Network) -> None:
    """A model's arcs have the signs that its rules imply."""
    graph, names = network.graph, network.graph.names
    sources, targets = graph.sources[:_ARCS_SHOWN], graph.targets[:_ARCS_SHOWN]
    signs = signs_of(network, only_into=targets.tolist())[:_ARCS_SHOWN].tolist()
    arcs = zip(sources, signs, targets, strict=True)
    sheet.add("first arcs", ", ".join(f"{names[u]} {_ARROWS[s][0]} {names[v]}" for u, s, v in arcs))
    if legend := [" ".join(words) for sign, words in _ARROWS.items() if sign in signs]:
        sheet.add("", f"({', '.join(legend)})", style="dim")
