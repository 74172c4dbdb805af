"""Lists of edges with attributes, as networkx writes them and as Cytoscape exports them."""

import ast
import re
from collections.abc import Iterator

import kobench
from kobench_builtin.readers import headings, unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected
from kobench_builtin.readers.graphs.attributed import Attributes, Link, as_attributes, network
from kobench_builtin.readers.remarks import brief

_WITH_DICT = re.compile(r"([^{}]+)[ \t,;](\{(?:'.*)?\})[ \t]*")
_NUMPY_NUMBER = re.compile(r"np\.\w+\(([^()]*)\)")
_LONGEST_DICT = 100_000
# Python's parser reports deep nesting as a lack of memory.
_NO_LITERAL = (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError)

_EDGE_NAMES = ("name", "shared name")
_BOOKKEEPING = {"suid", "selected", *_EDGE_NAMES}
_EDGE_NAME = re.compile(r"(.+?) \(([^()]+)\) (.+)")


def sniff_networkx(source: kobench.Source) -> float:
    lines = [line for _, line in _lines(source.text[:20_000])]
    return 0.9 if lines and all(map(_WITH_DICT.fullmatch, lines[:-1][:5] or lines)) else 0.0


def read_networkx(
    source: kobench.Source,
    sign: str | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """networkx's `write_edgelist`: two names and a dict. Each line is an arc as it is written."""
    links = []
    for number, line in _lines(source.text):
        found = _WITH_DICT.fullmatch(line)
        between = line[found.start(2) - 1] if found else " "
        names = [each.strip() for each in found[1].split(between) if each.strip()] if found else []
        if not found or len(names) != 2:
            raise source.error(f"{brief(line)!r} is not two names and a dict", number)
        links.append(Link(names[0], names[1], _attributes(source, found[2], number), line=number))
    return _network(source, links, sign, Keep(undirected, min_weight, top_arcs))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            yield number, line.strip()


def _attributes(source: kobench.Source, text: str, line: int) -> Attributes:
    """Only literals are read: nothing is evaluated."""
    try:
        plain = re.sub(r": nan\b", ": None", _NUMPY_NUMBER.sub(r"\1", text[:_LONGEST_DICT]))
        return as_attributes({str(key): each for key, each in ast.literal_eval(plain).items()})
    except _NO_LITERAL:
        raise source.error(f"{brief(text)!r} is not a dict of plain values", line) from None


def sniff_cytoscape(source: kobench.Source) -> float:
    """With columns for the source and the target too, it is an ordinary table of arcs."""
    rows = [] if unread.is_markup(source) else source.table().head
    if len(rows) < 2 or headings.ends(rows[0].cells)[0]:
        return 0.0
    return 0.8 if _name_column([row.cells for row in rows[:20]]) is not None else 0.0


def read_cytoscape(
    source: kobench.Source,
    sign: str | None = None,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """Cytoscape's exported edge table, in which each edge is named `A (interaction) B`."""
    rows = source.table().rows
    if (place := _name_column([row.cells for row in rows[:20]])) is None:
        raise source.error("it has no column `name` or `shared name` of the form A (interaction) B")
    keys, links = [cell.lower() for cell in rows[0].cells], []
    for line, cells in rows[1:]:
        row = dict(zip(keys, cells, strict=False))
        name = row.get(keys[place], "")
        shared = row.pop("shared interaction", "")
        relation = row.get("interaction") or shared
        # A node's name may hold brackets too, so the known relation is looked for first.
        first, found, second = name.partition(f" ({relation}) ")
        if not found and (parts := _EDGE_NAME.fullmatch(name[:1000])):
            first, second, relation = parts[1], parts[3], relation or parts[2]
        if not second:
            raise source.error(f"{brief(name)!r} is not of the form A (interaction) B", line)
        attributes = {key: row[key] for key in row.keys() - _BOOKKEEPING}
        links.append(Link(first, second, attributes | {"interaction": relation}, line=line))
    return _network(source, links, sign, Keep(undirected, min_weight, top_arcs))


def _name_column(rows: list[list[str]]) -> int | None:
    keys = [cell.lower() for cell in rows[0]] if rows else []
    for place in (keys.index(each) for each in _EDGE_NAMES if each in keys):
        names = [cell for cells in rows[1:] for cell in cells[place : place + 1]]
        if 2 * sum(bool(_EDGE_NAME.fullmatch(name[:1000])) for name in names) > len(names):
            return place
    return None


def _network(
    source: kobench.Source, links: list[Link], sign: str | None, keep: Keep
) -> kobench.Network:
    nodes: dict[str, Attributes] = {end: {} for link in links for end in (link.source, link.target)}
    return network(source, nodes, links, sign, keep)
