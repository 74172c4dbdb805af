"""What is known of the headings and the words in biologists' tables. This module is data."""

import re
from typing import NamedTuple


def words(heading: str) -> str:
    """A heading as lower-case words between spaces.

    >>> words("neg|p-value"), words("entrezGeneID"), words("log2FC")
    ('neg p value', 'entrez gene id', 'log 2 fc')
    """
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", heading[:200])).lower()


def key(cell: str) -> str:
    """A call without case and punctuation, so that `Non-essential` is `nonessential`."""
    return re.sub(r"[\W_]", "", cell.lower()) or cell


class Headings:
    """The headings that have one of these words, or its plural. A word may be a pattern."""

    def __init__(self, listed: str) -> None:
        self._pattern = re.compile(rf"\b({'|'.join(listed.split()).replace('_', ' ')})s?\b")

    def __contains__(self, heading: str) -> bool:
        return self._pattern.search(words(heading)) is not None


NAMES = Headings(
    "gene symbol name id identifier orf locus protein node pair target query array hgnc entrez "
    "ensembl uniprot accession alias aliase synonym geneid genesymbol genename entrezgene paralog"
)
# Whole numbers under these are ids of genes. Under the first, even if they run 1, 2, 3.
SURE_IDS = Headings(r"entrez\w* ncbi node gene geneid locus")
IDS = Headings("id identifier hgnc mgi")
# Whole numbers under these count something, or are the ids of something else.
NO_IDS = Headings(
    r"index idx row rank unnamed n no nr num number count guide sgrna rna read length size start "
    r"end position pos chr\w* tax\w* pubmed pmid year score"
)
SYNONYMS = Headings(r"alias\w* synonym prev\w* old other")

CALLS = Headings(
    r"call status class classification label hit flag verdict phenotype outcome result signif\w* "
    r"\w*essential\w* \w*lethal\w* viab\w* dispensab\w* depend\w* sl expressed detected present"
)
LETHALITY = Headings(r"\w*essential\w* \w*lethal\w* viab\w* dispensab\w* sl")
# Under these, yes means that the gene can be lost.
VIABILITY = Headings(r"non_?essential\w* non_?lethal viab\w* dispensab\w*")
# These describe a gene, and do not say what a study found.
ANNOTATIONS = Headings(
    r"chr\w* strand start end stop position pos length size description product alias\w* synonym "
    r"biotype gene_type locus_type locus_group location operon family pathway complex organism "
    r"species tax\w* pubmed pmid doi author year sequence url index idx unnamed id identifier "
    r"entrez\w* guide sgrna statistic_score ^num$ rec_num record"
)
POSITIONS = Headings(r"chr\w* strand start end stop position pos index idx unnamed")
# These mostly describe a study or a gene too, but a finding may be written under them.
REMARKS = Headings(
    "note comment remark function reference source database dataset cell_line tissue"
)
# These name a set that a gene belongs to, and so are no alias of it.
SETS = Headings("operon family pathway complex")
# A row with the wrong answer under these is not to be trusted.
_PASSES, _FAILS = r"pass\w* valid", r"fail\w* exclude\w* outlier remove\w*"
SAYS_PASSED, SAYS_FAILED = Headings(_PASSES), Headings(_FAILS)
CHECKS = Headings(rf"qc filter\w* {_PASSES} {_FAILS}")
# These score the evidence for a row that is listed as a finding, as in SynLethDB.
CONFIDENCES = Headings("statistic_score")

YES = {"yes", "y", "true", "t", "1", "+", "x", "hit", "positive", "significant", "wahr", "vrai"}
NO = {"no", "n", "false", "f", "0", "-", "nonhit", "negative", "ns", "falsch", "faux"}
LETHAL = {"essential", "e", "es", "ess", "lethal", "inviable", "dead", "sl", "syntheticlethal"}
VIABLE = {
    *("nonessential", "notessential", "ne", "noness", "viable", "nonlethal", "alive"),
    *("dispensable", "nonsl", "notsl"),
}
ON = {"on", "expressed", "present", "p", "detected"}
OFF = {"off", "notexpressed", "unexpressed", "absent", "a", "undetected"}
KNOWN_CALLS = YES | NO | LETHAL | VIABLE
UNSURE = {"u", "uncertain", "unclear", "ambiguous", "inconclusive", "undetermined"}
UNTESTED = {"unknown", "untested", "nottested", "notdetermined", "nodata", "missing", "nocall"}

# The same findings as parts of a phrase, such as `Synthetic Lethality` or `not essential in HAP1`.
SAYS_VIABLE = Headings(r"(non|not)_?(essential|lethal)\w* viable dispensable tolerated")
SAYS_LETHAL = Headings(r"essential(?!ity)\w* lethal\w* inviable")
SAYS_OFF = Headings(r"(not|non|un)_?(expressed|detected) absent")


class Score(NamedTuple):
    """A kind of score, with the cut-off that is customary for a hit."""

    headings: Headings
    side: str
    cutoff: float


ADJUSTED = Headings(r"fdr q_val\w* qval\w* padj p_adj\w* adj\w*_p adj\w*_pval\w*")
UNADJUSTED = Headings(r"p(?!_\d) pval\w*")
EFFECTS = Headings("effect lfc fc logfc fold ceres chronos beta gi")
# The most telling come first.
SCORES = (
    Score(ADJUSTED, "at_most", 0.05),
    Score(Headings("bf bayes"), "at_least", 6),
    Score(Headings(r"prob\w*"), "at_least", 0.5),
    Score(EFFECTS, "at_most", -0.5),
    Score(Headings("z zscore"), "at_most", -3),
    Score(UNADJUSTED, "at_most", 0.05),
)
MEASURES = Headings(
    r"score value level fitness growth count read umi \w*tpm fpkm rpkm \w*cpm expr\w* abundance"
)
