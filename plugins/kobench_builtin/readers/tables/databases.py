"""The layouts of the tables that the field's databases and inference tools write."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from kobench_builtin.readers import headings


class Database(NamedTuple):
    """A table is known by its headings. Where several are given, the first filled cell counts.

    Attributes:
        marks: Further headings that it must have.
        undirected: Whether every edge is.
        directed: The flag of the rows that have a direction.
        forward: The flag of those among them that run from the first column to the second.
        subunits: Whether a regulator may be a list of the genes of a complex.
        proteins: Whether a regulator is named as a protein, AraC, and a target as a gene, araC.
        whole_names: Whether a name with a comma is one node, such as a chemical.
        until: The first cell of a second table, which is about nodes.
        harmless: Columns of yes and no that do not say whether a row is an arc.
    """

    name: str
    regulator: str
    target: str
    sign: str = ""
    marks: str = ""
    undirected: bool = False
    directed: str = ""
    forward: str = ""
    subunits: bool = False
    proteins: bool = False
    whole_names: bool = True
    until: str = ""
    harmless: str = ""


# fmt: off
_HEADED = (
    Database("STRING", "protein1", "protein2", marks="combinedscore", undirected=True),
    Database("STRING", "node1", "node2", marks="combinedscore", undirected=True),
    Database("STRING", "preferrednamea", "preferrednameb", undirected=True),
    Database("STRING actions", "itemida", "itemidb", sign="action",
             directed="isdirectional aisacting", forward="aisacting", marks="aisacting"),
    Database("BioGRID", "officialsymbolinteractora systematicnameinteractora",
             "officialsymbolinteractorb systematicnameinteractorb", undirected=True),
    Database("BioGRID", "officialsymbola interactora", "officialsymbolb interactorb",
             undirected=True),
    Database("SIGNOR", "entitya ida", "entityb idb", sign="effect", marks="effect",
             harmless="direct"),
    Database("RegulonDB", "regulatorgenename regulatorname", "regulatedname", sign="function",
             subunits=True),
    Database("RegulonDB", "regulatorname", "regulatedname", sign="function", proteins=True),
    Database("OmniPath", "sourcegenesymbol source", "targetgenesymbol target", whole_names=False,
             harmless="consensusdirection consensusstimulation consensusinhibition"),
    Database("Pathway Commons", "participanta", "participantb", sign="interactiontype",
             until="PARTICIPANT"),
    Database("Reactome FI", "gene1", "gene2", sign="direction", marks="annotation direction"),
    Database("PhosphoSitePlus", "gene kinase", "subgene substrate", marks="kinase substrate"),
    Database("GENIE3", "regulatorygene", "targetgene"),
    Database("SCENIC", "tf", "target", sign="regulation", marks="importance regulation"),
    Database("GRNBoost2", "tf", "target", marks="importance"),
)

# Downloads without a header: what every row looks like, and the headings that it would have.
_NAME = r"[^\t]++"
_EFFECT = r"([-+?]{1,2}|activator|repressor|dual|unknown)"
_ID = r"(ECK\d++|RDBECOLI\w++)"
_BARE = (
    (rf"{_ID}\t{_NAME}\t{_ID}\t{_NAME}\t{_EFFECT}(\t.*)?",
     "regulatorId regulatorName regulatedId regulatedName function"),
    (rf"{_ID}\t{_NAME}\t[^\t]*\t{_ID}\t{_NAME}\t{_EFFECT}(\t.*)?",
     "regulatorId regulatorName regulatorGeneName regulatedId regulatedName function"),
    (rf"{_NAME}\t{_NAME}\t{_EFFECT}\t(\[.*|([^\t]*\t)?(weak|strong|confirmed|null))",
     "regulatorName regulatedName function"),
    (rf"({_NAME}\t{_NAME}\t[^\t]*\t[^\t]*\t){{2}}((up|down)-regulates|form complex|unknown).*",
     "ENTITYA TYPEA IDA DATABASEA ENTITYB TYPEB IDB DATABASEB EFFECT"),
)
# fmt: on


def by_header(header: Sequence[str]) -> Database | None:
    keys = set(map(headings.key, header))
    for each in _HEADED:
        if keys >= {each.regulator.split()[0], each.target.split()[0], *each.marks.split()}:
            return each
    return None


def implied_header(rows: Sequence[list[str]]) -> list[str] | None:
    """The headings that a download leaves out, if its rows tell them."""
    lines = ["\t".join(cells) for cells in rows[:200]]
    for pattern, header in _BARE:
        fitting = sum(bool(re.fullmatch(pattern, line, re.IGNORECASE)) for line in lines)
        if fitting > len(lines) / 2:
            return header.split()
    return None


def places(header: Sequence[str], wanted: str) -> list[int]:
    """The columns that have the `wanted` headings, in that order."""
    keys = list(map(headings.key, header))
    return [keys.index(each) for each in wanted.split() if each in keys]
