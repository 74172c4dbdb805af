"""What the heading of a column, or the name of an attribute, says that it holds."""

import functools
import re
from collections.abc import Sequence

# By role, the most telling first. Of "TF" and "gene", "gene" is the target.
_OTHER_REGULATORS = (
    "regulator regulatory regulating regulatedby tf transcriptionfactor from src upstream parent "
    "factor"
)
REGULATOR = f"sourcegenesymbol source {_OTHER_REGULATORS} regulon"
TARGET = "targetgenesymbol target regulated to tgt dst tg destination dest downstream child gene"
_SINKS = "target tgt destination dest dst"
SIGN = (
    "sign effect mor modeofregulation regulation mode interactiontype interaction relation "
    "direction type edgetype edgesign polarity influence"
)
# These can mean nothing else.
ONLY_SIGN = "sign edgesign polarity mor modeofregulation"
WEIGHT = (
    "weight edgeweight value score edge strength effectsize coefficient coef coefmean beta "
    "correlation corr cor pcor rho pearson spearman"
)
# Weights whose minus, if they have one, is not an inhibition.
IMPORTANCE = "importance combinedscore confidence mi probability prob belief"
DIRECTED = "isdirected directed"
UNDIRECTED = "isundirected undirected bidirectional isbidirectional symmetric"
DIRECTION = "direction directionality dir arrow edgedirection"
# Words under these say what an arc does, so a word that is not understood is worth a warning.
EFFECT = "effect regulation influence"
# A no under these says that the row is no arc.
PRESENCE = (
    "label exist present edge isedge interact interacting significant issignificant truth "
    "groundtruth gold goldstandard valid keep include class call hit bound"
)
# A yes under these says that the row is no arc.
ABSENCE = "negated isnegated negation refuted retracted exclude excluded removed decoy"
# Words under these may say whether the row is an arc.
VERDICT = "call status class verdict result outcome support supporttype validation prediction"
# Headings that say who acts on whom only as a pair, since each may also be a node's name.
PARTNERS = (
    ("kinase phosphatase enzyme protease ligase e3", "substrate sub target"),
    ("ligand", "receptor"),
    ("mirna microrna srna lncrna rbp drug effector", "target mrna gene"),
    ("sender", "receiver"),
    ("cause", "effect"),
    ("controller", "controlled"),
)
RULE = (
    "factor function rule logic expression formula equation booleanfunction booleanrule "
    "booleanexpression logicalrule logicalfunction logicrule updatefunction updaterule"
)

_NEVER_SIGNS = re.compile(
    r"strand|^orient|frame|^dist|distance|offset|position|^tss|^chr|^(start|end|lag|delay|rank)$"
    r"|log(10|2)?(p|q|fdr)|^(adj)?[pq](val(ue)?|adj)?$|^fdr"
)
_TRIMMINGS = re.compile(r"(gene|node|of)?(name|symbol|id|label|type|ship)?s?")
_QUALIFIED = re.compile(r"(gene|node|name|symbol)(?=source|target|tf|regulator)")
_FIRST_OR_SECOND = re.compile(
    r"(gene|node|protein|entity|entry|interactor|partner|id)(name|symbol|id)?[12ab]"
)
_DESCRIBES = re.compile(
    r"(type|method|evidence|species|organism|database|direction(ality)?|tissue|pubmed|pmid)s?$"
)


@functools.lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """A heading without case, punctuation, units, or a number such as RegulonDB's `1)`."""
    return re.sub(r"^\d++\)|\([^()]*\)|\[[^][]*\]|[^a-z0-9]", "", heading.lower())


def find(headings: Sequence[str], role: str) -> list[int]:
    """The places of the most telling headings for a `role`."""
    keys = [key(heading) for heading in headings]
    for word in role.split():
        if near := [place for place, each in enumerate(keys) if _is_variant(each, word)]:
            return [place for place in near if keys[place] == word] or near
    return []


def _is_variant(heading: str, word: str) -> bool:
    """`Target gene` and `Gene_Target` are both variants of `target`."""
    if word != "gene" and (qualifier := _QUALIFIED.match(heading)):
        heading = heading[qualifier.end() :]
    return heading.startswith(word) and _TRIMMINGS.fullmatch(heading, len(word)) is not None


def says(heading: str, *roles: str) -> bool:
    return any(find([heading], role) for role in roles)


def ends(headings: Sequence[str]) -> tuple[list[int], list[int]]:
    """The places whose headings say regulator and those that say target, if there are both."""
    regulators, targets = find(headings, REGULATOR), find(headings, TARGET)
    keys = [key(heading) for heading in headings]
    # Without a target beside it, "source" is where a row was found.
    if regulators and keys[regulators[0]].startswith("source") and not find(headings, _SINKS):
        regulators = find(headings, _OTHER_REGULATORS) or regulators
    if not regulators:
        regulators, targets = find(headings, "gene"), find(headings, "target")
    return (regulators, targets) if regulators and targets else ([], [])


def partners(headings: Sequence[str]) -> list[int]:
    """The places of `kinase` and `substrate`, or the like, the one that acts first."""
    for actors, objects in PARTNERS:
        first, second = find(headings, actors), find(headings, objects)
        if len(first) == len(second) == 1:
            return first + second
    return []


def is_significance(heading: str) -> bool:
    return re.fullmatch(r"(adj)?[pq](val(ue)?)?(adj)?|fdr", key(heading)) is not None


def pair(headings: Sequence[str]) -> list[int]:
    """The places of `gene1` and `gene2`, or the like, which do not say who regulates."""
    places = [place for place, each in enumerate(headings) if _FIRST_OR_SECOND.fullmatch(key(each))]
    return places if len(places) == 2 else []


def describes(heading: str) -> bool:
    """Whether this heads words about a row, such as a method, and so no node."""
    return _DESCRIBES.search(key(heading)) is not None


def never_signs(heading: str) -> bool:
    """Whether this heads something else that comes with plus and minus, such as a strand."""
    return bool(_NEVER_SIGNS.search(key(heading)) or re.search(r"(?i)log\d*\W+[pq]\b", heading))
