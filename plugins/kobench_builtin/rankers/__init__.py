"""The methods of `kobench rank`, each with how well it did for what it is given."""

import functools

import kobench
from kobench_builtin.predictors import boosted, flow
from kobench_builtin.rankers import expressed, reasons, signed

_GENES = (
    "AUC {:.2f} on lethal genes in published models. On a measured transcription network it is "
    "near chance (0.54 on TRRUST); give --lethal there."
)
_PAIRS = (
    "AUC {:.2f} on pairs with a common target in published models. On a screen in human cells it "
    "is near chance (0.53 on K562)."
)
_OUTPUTS = "AUC {:.2f} on what changes an output in published models; untested on experiments."
_SCREENS = "AUC 0.67 (TRRUST) to 0.93 (STRING) on essential genes, in seven experiments."


def _records(sentence: str, given: str, auc: float, with_on: float) -> dict[tuple[str, ...], str]:
    """scripts/rankers.py measures the AUCs, and the tests on public data hold them."""
    facts = tuple(given.split())
    return {facts: sentence.format(auc), (*facts, "on"): sentence.format(with_on)}


@kobench.hookimpl
def kobench_rankers() -> list[kobench.Ranker]:
    genes, pairs = (functools.partial(kobench.Ranker, kind=kind) for kind in ("node", "pair"))
    return [
        genes(
            "share",
            expressed.expressed_share,
            batched=True,
            explain=reasons.by_targets,
            records=_records(_GENES, "", 0.74, 0.95),
        ),
        pairs(
            "joint-share",
            expressed.expressed_joint_share,
            batched=True,
            explain=reasons.by_targets,
            records=_records(_PAIRS, "", 0.85, 0.95),
        ),
        genes(
            "signed-share",
            signed.signed_share,
            explain=reasons.by_targets,
            records=_records(_GENES, "signs", 0.76, 0.97),
        ),
        pairs(
            "signed-joint-share",
            signed.signed_joint_share,
            explain=reasons.by_targets,
            records=_records(_PAIRS, "signs", 0.90, 0.98),
        ),
        genes(
            "flow",
            flow.flow,
            batched=True,
            explain=reasons.by_paths,
            records=_records(_OUTPUTS, "phenotype", 0.80, 0.94),
        ),
        pairs(
            "leaky-joint-flow",
            flow.leaky_joint_flow,
            batched=True,
            explain=reasons.by_paths,
            records=_records(_OUTPUTS, "phenotype", 0.83, 0.91),
        ),
        genes(
            "signed-flow",
            signed.signed_flow,
            explain=reasons.by_paths,
            records=_records(_OUTPUTS, "signs phenotype", 0.80, 0.94),
        ),
        pairs(
            "signed-joint-flow",
            signed.signed_joint_flow,
            explain=reasons.by_paths,
            records=_records(_OUTPUTS, "signs phenotype", 0.85, 0.92),
        ),
        genes(
            "boosted-node",
            boosted.boosted_node,
            fit=boosted.fit_node,
            needs_labels=True,
            explain=reasons.by_neighbours,
            records={("lethal",): _SCREENS},
        ),
    ]
