"""PSI-MITAB, in which IntAct, BioGRID, DIP and others list molecular interactions."""

import re
from collections import Counter

import numpy as np

import kobench
from kobench_builtin.readers import unread
from kobench_builtin.readers.arcs import Keep, MinWeight, TopArcs, Undirected, assemble
from kobench_builtin.readers.edges import Edges, Ends
from kobench_builtin.readers.effects import Column
from kobench_builtin.readers.remarks import Remarks, brief, counted, examples
from kobench_builtin.readers.tables.cells import without_placeholders

# The places of the columns that are used. The second interactor's follow the first's.
_ID, _OTHER_IDS, _ALIASES, _TAXON, _CONFIDENCE, _NEGATIVE, _CAUSAL = 0, 2, 4, 9, 14, 35, 45
_LEAST_WIDTH = 11

_HEADING = re.compile(r"(id(\(s\))?|unique identifiers?( for)?) interactor a|uida", re.IGNORECASE)
_FIELD = re.compile(r'[\w /.-]++:"?([^|("]++)')
_SYMBOLS = (
    re.compile(r':"?([^|("]++)"?\(gene name\)'),
    re.compile(r"(?:entrez gene/locuslink|hgnc):([a-z][^|(]*+)(?:\||$)", re.IGNORECASE),
)
_SCORES = (
    re.compile(r"miscore:([\d.]+)"),
    re.compile(r":(-?\d+\.?\d*(?:[eE]-?\d+)?)(?:[|(]|$)"),
)


def sniff(source: kobench.Source) -> float:
    if unread.is_markup(source):
        return 0.0
    table = source.table()
    top = [*filter(None, [table.comment]), *table.head[:1]]
    if any(_HEADING.fullmatch(row.cells[0]) for row in top if len(row.cells) >= _LEAST_WIDTH):
        return 0.95
    rows = [row.cells for row in table.head[:20]]
    fitting = sum(
        len(cells) >= _LEAST_WIDTH and cells[_TAXON].startswith("taxid:") and ":" in cells[_ID]
        for cells in rows
    )
    return 0.9 if 2 * fitting > len(rows) else 0.0


def read(
    source: kobench.Source,
    ids: bool = False,
    undirected: Undirected = None,
    min_weight: MinWeight = None,
    top_arcs: TopArcs = None,
) -> kobench.Network:
    """PSI-MITAB 2.5 to 2.8. Nodes are named by gene, or with `ids` by their unique identifiers."""
    rows, denied, symbols, taxa = [], 0, dict[str, str](), Counter[str]()
    for line, cells in source.table().stream():
        if _HEADING.fullmatch(cells[_ID]):
            continue
        if len(cells) < _LEAST_WIDTH:
            raise source.error(f"{brief(cells[0])!r} starts a row too short for PSI-MITAB", line)
        cells = cells + [""] * (_CAUSAL + 1 - len(cells))
        if cells[_NEGATIVE].lower() == "true":
            denied += 1
            continue
        ends = [_identifier(cells[_ID + side]) for side in (0, 1)]
        for side, end in enumerate(ends):
            if end not in symbols and not ids and (symbol := _symbol(cells, side)):
                symbols[end] = symbol
            taxa.update(re.findall(r"^taxid:(\d+)", cells[_TAXON + side]))
        rows.append((*ends, _first(_SCORES, cells[_CONFIDENCE]), _effect(cells[_CAUSAL])))
    remarks = Remarks(
        [counted(len(rows) + denied, "row"), f"names are {'ids' if ids else 'genes, else ids'}"]
    )
    remarks.count("rows that deny an interaction, dropped", denied)
    if len(taxa) > 1:
        shown = examples(taxon for taxon, _ in taxa.most_common())
        remarks.count("species in one network", len(taxa), f"taxa {shown}")
    shared = [name for name, uses in Counter(symbols.values()).items() if uses > 1]
    remarks.count("genes that have several ids, merged", len(shared), examples(shared))
    first, second, scores, effects = ([row[place] for row in rows] for place in range(4))
    edges = Edges(
        Ends(*([symbols.get(end, end) for end in side] for side in (first, second))),
        Column(effects, "effect") if any(effects) else None,
        Column(scores, "confidence"),
        np.array([not effect for effect in effects], np.bool_),
    )
    if undirected is None and not all(effects):
        undirected = "both"
    edges = without_placeholders(edges, remarks)
    return assemble(source, edges, Keep(undirected, min_weight, top_arcs), remarks)


def _identifier(cell: str) -> str:
    found = _FIELD.match(cell)
    return found[1].strip() if found else cell or "-"


def _symbol(cells: list[str], side: int) -> str:
    """IntAct marks the gene's name among the aliases, and BioGRID lists it first of the ids."""
    return _first(_SYMBOLS, f"{cells[_OTHER_IDS + side]}|{cells[_ALIASES + side]}")


def _first(patterns: tuple[re.Pattern[str], ...], text: str) -> str:
    return next((found[1] for each in patterns if (found := each.search(text))), "")


def _effect(cell: str) -> str:
    """The words of a causal statement, such as SIGNOR's `psi-mi:"MI:2236"(up-regulates)`."""
    return cell.partition("(")[2].rstrip(")")
