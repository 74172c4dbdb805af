"""Turning round the edges that a file lists from the target to the regulator."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kobench_builtin.readers import headings
from kobench_builtin.readers.arrows import Ways, is_arrow, ways
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.effects import DASHES, Column
from kobench_builtin.readers.remarks import Remarks, examples

# These words also name strands, so they count only under a heading that says direction.
_SPELLED_OUT = {
    **dict.fromkeys(["forward", "forwards", "right"], Ways("", None)),
    **dict.fromkeys(["reverse", "reversed", "backward", "backwards", "left"], Ways(None, "")),
    **dict.fromkeys(["both", "bidirectional", "mutual"], Ways("", "")),
}


def direction_column(columns: Sequence[Column]) -> Column | None:
    """The column that says of some edges that they run backwards. Arrows come before words."""
    found = [each for each in columns if any(w.back is not None for w in _ways(each).values())]
    return max(found, key=lambda column: any(map(is_arrow, column.words)), default=None)


def oriented(edges: Edges, remarks: Remarks) -> Edges:
    """Every edge from its regulator to its target. One that runs both ways becomes two."""
    column = edges.direction or direction_column([*filter(None, [edges.effect])])
    if column is None:
        return edges
    by_word, texts = _ways(column), column.texts()
    rows = [by_word.get(text) or Ways(text, None) for text in texts]
    forth = [row for row, own in enumerate(rows) if own.forth is not None]
    back = [row for row, own in enumerate(rows) if own.back is not None]
    if any(map(is_arrow, column.words)):  # Among arrows, a bare dash is a line without a head.
        edges = replace(edges, undirected=edges.undirected | np.isin(texts, list(DASHES)))
    turned = edges.take(forth + back)
    turned.ends.swap(np.arange(len(turned.ends)) >= len(forth))
    if column is edges.effect:
        effects = [rows[row].forth or "" for row in forth] + [rows[row].back or "" for row in back]
        turned.effect = Column(effects, column.heading, column.label)
    shown = examples(repr(word) for word, own in by_word.items() if own.back is not None)
    remarks.count("arcs from the second name of a row to the first", len(back), shown)
    return turned


def _ways(column: Column) -> dict[str, Ways]:
    spelled_out = headings.says(column.heading, headings.DIRECTION) and any(
        _SPELLED_OUT.get(word.lower(), Ways("", "")) != Ways("", "") for word in column.words
    )
    return {
        word: (spelled_out and _SPELLED_OUT.get(word.lower())) or ways(word)
        for word in column.words
    }
