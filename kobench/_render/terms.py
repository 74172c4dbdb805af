"""Plain words for kobench's tasks and truths, for a reader who has only a table or a report."""

from kobench._base.tasks import EXPERIMENTAL, REALISED, STRUCTURAL

# For each task: what is to be found, and what that means.
_TASKS = {
    "node": (
        "lethal genes",
        "Each gene is a candidate. It is positive if its knock-out is lethal.",
    ),
    "pair": (
        "synthetically lethal pairs",
        "A pair of genes is positive if knocking out both is lethal, and knocking out either one "
        "is not.",
    ),
    "pair-linked": (
        "synthetically lethal pairs among those with a common target",
        "Only pairs that regulate a common target are candidates. A pair is positive if knocking "
        "out both genes is lethal, and knocking out either one is not.",
    ),
    "pair-viable": (
        "lethal pairs among those of viable genes",
        "Only pairs of genes that are each viable are candidates. A pair is positive if knocking "
        "out both is lethal.",
    ),
    "pair-rescue": (
        "pairs that rescue each other",
        "A pair is positive if each single knock-out is lethal and the double knock-out is viable.",
    ),
    "arc": ("lethal arcs", "Each arc is a candidate. It is positive if deleting it is lethal."),
}
_TRUTHS = {
    STRUCTURAL: (
        "Structural truth comes from simulating many probes of each graph. A probe gives the arcs "
        "random signs and the genes a random start, and a candidate counts by the share of probes "
        "in which it is positive."
    ),
    REALISED: "Realised truth comes from simulating each network with its own signs or rules.",
    EXPERIMENTAL: "Experimental truth comes from knock-outs that were observed in a laboratory.",
}


def question(task: str, truth: str) -> str:
    """What a board asks.

    >>> question("node", "realised")
    'lethal genes (realised truth)'
    """
    return f"{_TASKS[task][0] if task in _TASKS else task} ({truth} truth)"


def explanation(task: str, truth: str) -> str:
    """Define a task and a truth. Those of a later release go unexplained."""
    sentences = _TASKS[task][1] if task in _TASKS else "", _TRUTHS.get(truth, "")
    return " ".join(sentences).strip()
