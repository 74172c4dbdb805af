"""Share where it is known which genes are on: k counts only the regulators that are."""

import kobench
from kobench_builtin.neighbours import Floats, Pairs, with_arcs
from kobench_builtin.predictors import share
from kobench_builtin.predictors.flow import Marks


def expressed_share(graphs: kobench.GraphBatch, on: Marks | None = None) -> Floats:
    """The chance that some target flips, if each needs one of its regulators that are on."""
    return share.share(_live(graphs, on))


def expressed_joint_share(
    graphs: kobench.GraphBatch, pairs: Pairs, on: Marks | None = None
) -> Floats:
    """The chance that a common target needs one of the two, and no other target needs either."""
    return share.joint_share(_live(graphs, on), pairs)


def _live(graphs: kobench.GraphBatch, on: Marks | None) -> kobench.GraphBatch:
    return graphs if on is None else with_arcs(graphs, on[graphs.sources])
