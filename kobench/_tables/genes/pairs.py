"""Pairs of genes that share one cell, such as `A_B`."""

import re
from collections import Counter
from collections.abc import Iterable

from kobench._tables.names import Matcher

_JOINTS = ("__", "_", ";", "|", ",", "+", "::", ":", "/", "--", "~", "&", " x ", "-", " ", ".")
_WRAPPING = re.compile(r"""^[(\[{](?=.*[)\]}]$)|['"]""")


def best_joint(cells: Iterable[str], match: Matcher) -> tuple[str, int]:
    """The text that joins two nodes in the most cells, and in how many it does."""
    counts = Counter(
        joint
        for cell in cells
        if match(cell) is None
        for joint in _JOINTS
        if joint in cell and all(match(name) is not None for name in split(cell, joint, match))
    )
    joint = max(_JOINTS, key=counts.__getitem__)
    return joint, counts[joint]


def split(cell: str, joint: str, match: Matcher) -> tuple[str, str]:
    """The two names in a cell, or the cell and "" if they cannot be told.

    A name may hold the joint, as in `NKX2-1-TP53`, so the cut is where it gives the most nodes.
    """
    text = _WRAPPING.sub("", cell)
    if text != cell and cell[0] in "([{":
        text = text[:-1]
    parts = text.split(joint, 8)
    cuts = [
        (joint.join(parts[:cut]).strip(), joint.join(parts[cut:]).strip())
        for cut in range(1, len(parts))
    ]
    found = [sum(match(name) is not None for name in names) for names in cuts]
    return cuts[found.index(max(found))] if cuts and found.count(max(found)) == 1 else (cell, "")
