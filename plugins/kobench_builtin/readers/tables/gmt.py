"""Gene sets that are regulons, as SCENIC writes them: a regulator, a description, its targets."""

import re

import kobench
from kobench_builtin.readers import unread
from kobench_builtin.readers.arcs import Keep, Undirected, assemble
from kobench_builtin.readers.edges import Edges
from kobench_builtin.readers.remarks import Remarks, brief, counted
from kobench_builtin.readers.tables.cells import REGULON

_PATHWAY = re.compile(r"\s|_.*_|^(HALLMARK|KEGG|REACTOME|GO\w*|WP)[_:]")


def sniff(source: kobench.Source) -> float:
    if source.suffix == ".gmt":
        return 0.9
    rows = [] if unread.is_markup(source) else source.table().head
    marked = all(row.cells[0].endswith(("(+)", "(-)")) for row in rows)
    return 0.75 if marked and len({len(row.cells) for row in rows}) > 1 else 0.0


def read(source: kobench.Source, undirected: Undirected = None) -> kobench.Network:
    """SCENIC's regulons. Those marked (+) activate, and those marked (-) inhibit."""
    table = source.table(separator="\t" if "\t" in source.text else None)
    arcs, regulators, marked = [], [], False
    for line, (name, *cells) in table.stream():
        regulon = REGULON.fullmatch(name[:200])
        if regulon is None or (regulon["gene"] == name and _PATHWAY.search(name)):
            raise source.error(f"the set {brief(name)!r} is not named after a regulator", line)
        marked |= regulon["gene"] != name
        regulators.append(regulon["gene"])
        # pySCENIC describes a set in several cells: tf=SOX2, score=3.1. A target may bear a weight.
        targets = (cell for cell in cells[1:] if cell and "=" not in cell)
        arcs += [
            (regulon["gene"], re.sub(r"[,:]-?\d+\.\d+$", "", each), regulon["sign"] or "")
            for each in targets
        ]
    remarks = Remarks([table.layout, counted(len(regulators), "set")])
    if not marked:
        remarks.warnings.append("took the name of each set for its regulator")
    return assemble(source, Edges.of(arcs, regulators), Keep(undirected), remarks)
