"""Random networks, written in every format, come back as they were."""

import csv
import io
import itertools
import json
from xml.sax.saxutils import escape

import networkx as nx
import numpy as np
import openpyxl
import pytest

from support.reading import arcs, follows, read, zipped

SEEDS = range(12)
GENES = ["NA", "TP53", "NKX2-1", "Bé", "SRC", "ACT1", "p53 tetramer", "1,2-DAG", "POS5", "let-7"]
VARIABLES = ["Akt", "p53", "IL2_R", "NOTCH", "ORC1", "ANDR"]
WORDS = {1: "activates", -1: "inhibits", 0: "unknown"}


def random_arcs(seed):
    rng = np.random.default_rng(seed)
    pairs = [pair for pair in itertools.product(GENES, repeat=2) if rng.random() < 0.15]
    signs = [-1, *rng.integers(-1, 2, len(pairs) - 1).tolist()]
    return [(*pair, sign) for pair, sign in zip(pairs, signs, strict=True)]


def delimited(rows, separator="\t"):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue()


def worded(rows):
    return [(u, v, WORDS[sign]) for u, v, sign in rows]


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def digraph(rows):
    return nx.DiGraph((u, v, {"interaction": word}) for u, v, word in worded(rows))


def cx2(rows):
    nodes = [{"id": GENES.index(name), "v": {"name": name}} for name in digraph(rows)]
    edges = [
        {"s": GENES.index(u), "t": GENES.index(v), "v": {"sign": w}} for u, v, w in worded(rows)
    ]
    return json.dumps([{"CXVersion": "2.0"}, {"nodes": nodes}, {"edges": edges}])


def matrix(rows):
    signs = {(u, v): sign for u, v, sign in rows}
    return delimited(
        [["source\\target", *GENES], *([u, *(signs.get((u, v), 0) for v in GENES)] for u in GENES)]
    )


def gmt(rows):
    marks = {1: "(+)", -1: "(-)", 0: ""}
    return delimited((u + marks[sign], "about", v) for u, v, sign in rows)


HEADER = ("regulator", "target", "effect")
GRAPHS = {
    "net.csv": lambda rows: delimited([HEADER, *worded(rows)], ","),
    "net.tsv": lambda rows: delimited(worded(rows)).encode("utf-16"),
    "net.txt": lambda rows: delimited([HEADER, *worded(rows)], " "),
    "net.zip": lambda rows: zipped({"net.csv": delimited([HEADER, *worded(rows)], ";")}),
    "net.xlsx": lambda rows: workbook([HEADER, *worded(rows)]),
    "net.sif": lambda rows: delimited((u, word, v) for u, v, word in worded(rows)),
    "net.graphml": lambda rows: "\n".join(nx.generate_graphml(digraph(rows))),
    "net.gml": lambda rows: "\n".join(nx.generate_gml(digraph(rows))),
    "net.cyjs": lambda rows: json.dumps(nx.cytoscape_data(digraph(rows))),
    "net.cx2": cx2,
    "net.gmt": gmt,
    "matrix.tsv": matrix,
}
CAN_HOLD = {"matrix.tsv": lambda arc: arc[2], "net.gmt": lambda arc: " " not in arc[0]}


@pytest.mark.parametrize("name", GRAPHS)
def test_graphs(name):
    for seed in SEEDS:
        rows = list(filter(CAN_HOLD.get(name), random_arcs(seed)))
        assert arcs(read(GRAPHS[name](rows), name)) == set(rows)


def random_rule(rng, depth=3):
    """A name, or a tuple of an operator and its operands."""
    if depth == 0 or rng.random() < 0.2:
        return str(rng.choice(VARIABLES))
    operator = str(rng.choice(["and", "or", "not"]))
    return operator, *(random_rule(rng, depth - 1) for _ in range(1 if operator == "not" else 2))


def value(rule, state):
    if isinstance(rule, str):
        return state[rule]
    values = [value(each, state) for each in rule[1:]]
    return {"and": all(values), "or": any(values), "not": not values[0]}[rule[0]]


def infix(rule, words="& | !", inside="or"):
    """With no more brackets than it needs."""
    if isinstance(rule, str):
        return rule
    order = ["or", "and", "not"]
    word = dict(zip(("and", "or", "not"), words.split(), strict=True))[rule[0]]
    operands = [infix(each, words, rule[0]) for each in rule[1:]]
    text = f"{word} {operands[0]}" if rule[0] == "not" else f" {word} ".join(operands)
    return f"({text})" if order.index(rule[0]) < order.index(inside) else text


def mathml(rule):
    if isinstance(rule, str):
        return f"<apply><eq/><ci>{rule}</ci><cn>1</cn></apply>"
    return f"<apply><{rule[0]}/>{''.join(map(mathml, rule[1:]))}</apply>"


def each(template, spell=infix, top="", bottom=""):
    return lambda rules: (
        top + "".join(template.format(n, spell(r)) + "\n" for n, r in rules.items()) + bottom
    )


def in_words(rule):
    return infix(rule, "and or not")


GINML = each(
    '<node id="{}"><value val="1"><exp str="{}"/></value></node>',
    lambda rule: escape(infix(rule)),
    '<gxl><graph class="regulatory">',
    "</graph></gxl>",
)
MODELS = {
    "BoolNet": each("{}, {}", top="targets, factors\n"),
    "no header": each("{}, {}", in_words),
    "table": each("{}\t{}", in_words, top="Gene\tRule\n"),
    "workbook": lambda rules: workbook(
        [("Node", "Logic"), *((n, in_words(r)) for n, r in rules.items())]
    ),
    "BooleanNet": each("1: {}* = {}", in_words),
    "Cell Collective": each("{} = {}", lambda rule: infix(rule, "AND OR NOT")),
    "AEON": each("${}: {}"),
    "MaBoSS": each("Node {} {{ logic = {}; }}"),
    "GINsim": GINML,
    "GINsim zipped": lambda rules: zipped({"GINsim-data/regulatoryGraph.ginml": GINML(rules)}),
    "SBML": each(
        '<qualitativeSpecies id="{0}"/><transition><output qualitativeSpecies="{0}"/>'
        '<defaultTerm resultLevel="0"/><functionTerm resultLevel="1"><math>{1}</math>'
        "</functionTerm></transition>",
        mathml,
        "<sbml>",
        "</sbml>",
    ),
}


@pytest.mark.parametrize("form", MODELS)
def test_models(form):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        rules = {name: random_rule(rng) for name in VARIABLES}
        network = read(MODELS[form](rules), "model.txt")
        assert network.graph.names == tuple(sorted(VARIABLES))
        assert follows(network, **{n: lambda s, r=r: value(r, s) for n, r in rules.items()})
