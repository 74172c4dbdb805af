"""Formats that are recognised only so as to say what to export instead."""

import re

import kobench

_CYTOSCAPE = "in Cytoscape, export the network as CX2, Cytoscape.js JSON or SIF"
_RULES = "export the model as SBML-qual or .bnet"

# What the start of the file matches, what it then is, and what to do.
_FORMATS = (
    (r"\A\s*<.*xgmml", "XGMML", _CYTOSCAPE),
    (r'\A\s*\[\s*\{\s*"(numberVerification|metaData)"', "CX version 1", _CYTOSCAPE),
    (
        r'\A\s*\{(?=.*"variables"\s*:).*"(RangeFrom|Relationships)"',
        "a BioModelAnalyzer (BMA) model",
        _RULES,
    ),
    (
        r"\A\s*<(?=.*<variables\b).*<(rangefrom|relationships)\b",
        "a BioModelAnalyzer (BMA) model",
        _RULES,
    ),
    (r"^\.v[ \t]+\d+[ \t]*$", "a list of truth tables (.cnet)", _RULES),
    (r"\A\s*<.*<gexf\b", "GEXF", "in Gephi, export the graph as GraphML"),
    (r"\A\s*<.*biopax", "BioPAX", "export it as SIF, with Paxtools"),
    (r"\A\s*<.*<pathway\b", "a KEGG or WikiPathways map", _CYTOSCAPE),
    (r"\A\s*<.*<sbgn\b", "an SBGN map", "convert it to SBML-qual, with CaSQ"),
    (r"^\*vertices[ \t]+\d", "a Pajek network", "export it as GraphML or a table of arcs"),
    (
        r"^[ \t]*(strict )?(di)?graph\b[^\n{]*+\s*+\{",
        "Graphviz's DOT",
        "convert it to GML, with gv2gml",
    ),
    (r"\A%%MatrixMarket", "Matrix Market", "export a table of arcs with the genes' names"),
    (r"^TF[,\t]MotifID[,\t]", "SCENIC's table of motifs", "have `pyscenic ctx` write a .gmt"),
)
_MARKUP = re.compile(r"\s*+(<[?!]|<\w++\s[^>]*=|<\w+>\s*[<\n]|\[?\s*+\{)")
_RECORDS = re.compile(r'\s*+\[\s*+\{\s*+"|\s*+\{ *+"[^\n]*\} *+\n\s*+\{ *+"')


def is_records(source: kobench.Source) -> bool:
    """Whether it is a JSON list of objects, or has one on each line: `Source.table` reads those."""
    return _RECORDS.match(source.text) is not None


def is_markup(source: kobench.Source) -> bool:
    """Whether it is XML or JSON, and so neither a table nor lines of rules."""
    return _MARKUP.match(source.text) is not None


def refuse_known(source: kobench.Source) -> None:
    start = source.text[:20_000]
    for pattern, name, advice in _FORMATS:
        if re.search(pattern, start, re.IGNORECASE | re.MULTILINE | re.DOTALL):
            raise source.error(f"this is {name}, which is not read; {advice}")
