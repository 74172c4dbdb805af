"""From nodes and edges with attributes, in whichever format, to a network."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

import kobench
from kobench_builtin.readers import evidence, unused
from kobench_builtin.readers.arcs import Keep, assemble
from kobench_builtin.readers.direction import direction_column
from kobench_builtin.readers.edges import Edges, Ends
from kobench_builtin.readers.effects import Column
from kobench_builtin.readers.remarks import Remarks, brief, counted, examples

Attributes = dict[str, str]

MAX_ATTRIBUTES = 1000

_LABELS = ("name", "label", "shared name", "shared_name", "symbol")
# yEd has no signs, only arrow heads. These are the ones that its users draw regulation with.
_ARROWS = {"standard": "+", "delta": "+", "plain": "+", "t_shape": "-", "white_diamond": "-"}


class Link(NamedTuple):
    """An edge between two ids. `head` and `tail` are the shapes drawn at its target and source."""

    source: str
    target: str
    attributes: Attributes
    directed: bool = True
    line: int | None = None
    head: str = ""
    tail: str = ""


def as_attributes(data: Mapping[str, object]) -> Attributes:
    """The plain values, as text by names in lower case."""
    plain = str | int | float
    return {
        key.lower(): str(value).strip() for key, value in data.items() if isinstance(value, plain)
    }


def network(
    source: kobench.Source,
    nodes: Mapping[str, Attributes],
    links: list[Link],
    sign: str | None,
    keep: Keep,
) -> kobench.Network:
    """`sign` is the attribute that the user says holds the signs."""
    for link in links:
        for end in (link.source, link.target):
            if end not in nodes:
                raise source.error(
                    f"an edge ends at {brief(end)!r}, which is not a node", link.line
                )
    remarks = Remarks()
    names = _names(nodes, remarks)
    if any({link.head, link.tail} - {"", "none"} for link in links):
        links = [arc for link in links for arc in _as_drawn(link)]
    columns = _columns(source, links)
    undirected, telling = evidence.undirected_edges(columns, len(links), keep.undirected, remarks)
    regulators, targets = (names[k.source] for k in links), (names[k.target] for k in links)
    edges = Edges(
        Ends(regulators, targets, names.values()),
        _chosen(source, columns, sign) if sign else _evident(source, columns, links, remarks),
        evidence.weight_column(columns),
        undirected | np.array([not link.directed for link in links], np.bool_),
        direction_column([each for each in columns if evidence.may_matter(each)]),
    )
    remarks.notes.append(counted(len(links), "edge"))
    used = [*telling, *edges.columns]
    if idle := {column.label: column for column in columns if column not in used}:
        remarks.notes.append(f"not used: {examples(idle, most=6)}")
        unused.account_for(
            source, idle, remarks, confirmed=True, has_signs=edges.has_signs, can_choose=False
        )
    if edges.effect and edges.effect.label:
        remarks.notes.append(f"signs from each edge's {edges.effect.label}")
    return assemble(source, edges, keep, remarks)


def _names(nodes: Mapping[str, Attributes], remarks: Remarks) -> dict[str, str]:
    label = next((key for key in _LABELS if any(each.get(key) for each in nodes.values())), "")
    names = {node: " ".join(each.get(label, "").split()) or node for node, each in nodes.items()}
    shared = [name for name, uses in Counter(names.values()).items() if uses > 1]
    remarks.notes.append(f"names from each node's {label or 'id'}")
    remarks.count("names that several nodes bear, merged", len(shared), examples(shared))
    return names


def _as_drawn(link: Link) -> Iterator[Link]:
    """In a drawing an arc runs towards each head, and a line that has none is undirected."""
    forth, back = (shape not in ("", "none") for shape in (link.head, link.tail))
    if forth:
        yield link._replace(directed=True)
    if back:
        yield link._replace(source=link.target, target=link.source, head=link.tail, directed=True)
    if not forth and not back:
        yield link._replace(directed=link.directed and not link.head)


def _columns(source: kobench.Source, links: list[Link]) -> list[Column]:
    keys = sorted({key for link in links for key in link.attributes})
    if len(keys) > MAX_ATTRIBUTES:
        raise source.error(f"its edges have more than the limit of {MAX_ATTRIBUTES:,} attributes")
    return [Column([link.attributes.get(key, "") for link in links], key, key) for key in keys]


def _chosen(source: kobench.Source, columns: list[Column], sign: str) -> Column:
    for column in columns:
        if column.heading == sign.lower():
            column.heading = "sign"  # The user's word counts as a heading would.
            return column
    known = examples((column.heading for column in columns), most=20) or "none"
    raise source.error(f"no edge has the attribute {sign!r}; they have {known}")


def _evident(
    source: kobench.Source, columns: list[Column], links: list[Link], remarks: Remarks
) -> Column | None:
    def refusal(rivals: list[Column]) -> Exception:
        names = examples(column.label for column in rivals)
        readings = {f"If {each.label} is the sign": {"sign": each.heading} for each in rivals}
        return source.ambiguous(f"the attributes {names} could each be the sign", readings)

    column = evidence.sign_column(columns, refusal, remarks)
    if column and (column.is_signed or column.is_unit):
        return column
    if any(link.head in _ARROWS for link in links):
        remarks.warnings.append(
            "signs from arrow heads: a point activates, a bar or white diamond inhibits"
        )
        return Column([_ARROWS.get(link.head, link.head) for link in links])
    if doubtful := evidence.unused_minus(columns):
        remarks.warnings.append(
            f"did not take the negative numbers in {doubtful} for signs; --option sign=NAME does"
        )
    return column
