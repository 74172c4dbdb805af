"""Writing a file, reading it as a network, and looking at the result."""

import io
import itertools
import zipfile
from pathlib import Path

import kobench
from support.product import registry


def read(content, name="net.csv", **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return kobench.read(name, plugins=registry(), **options)


def arcs(network):
    graph, names = network.graph, network.graph.names
    rows = zip(graph.sources, graph.targets, network.signs.tolist(), strict=True)
    return {(names[source], names[target], sign) for source, target, sign in rows}


def drawn(network):
    """The arcs in short: `a+b` activates, `a-b` inhibits, and `a?b` is of unknown sign."""
    return " ".join(f"{u}{'?+-'[sign]}{v}" for u, v, sign in sorted(arcs(network)))


def warned(network):
    return "\n".join(network.warnings)


def follows(network, **rules):
    """Whether, in every state, these nodes follow these functions of it, and the others stay."""
    names = network.graph.names
    for state in itertools.product((False, True), repeat=len(names)):
        values = dict(zip(names, state, strict=True))
        expected = [bool(rules[name](values)) if name in rules else values[name] for name in names]
        if network.step(state).tolist() != expected:
            return False
    return True


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
