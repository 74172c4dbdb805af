"""A screen without a phenotype: the sets of knock-outs that cost a network its function."""

import numpy as np

from kobench._base.errors import InputError, listing
from kobench._data.network import Network, NetworkBatch
from kobench._data.probing import Probing
from kobench._data.starts import Starts
from kobench._plugins.guard import blame
from kobench._plugins.parts import Functionality
from kobench._results.screens import Finding, Screen
from kobench._simulate import functions
from kobench._simulate import probes as probing
from kobench._simulate.epistasis import Epistasis
from kobench._simulate.functions import StateJudge
from kobench._simulate.search import Combination
from kobench._study.screens.treatments import Plan


def screen_functions(
    functionality: Functionality, network: Network, starts: Starts, plan: Plan, request: Probing
) -> Screen:
    """`network` is the Boolean form of the plan's model."""
    graph, model = network.graph, plan.form.model
    probing.check_size(functionality, graph.n)
    # A kernel gives up far sooner than the search below.
    if functionality.kernel and not request.once and starts.is_plain:
        tally = probing.probe(functionality, NetworkBatch.of([network]), request)
        if reason := probing.shortfall(tally, request.probes, functionality.name):
            raise InputError(f"{reason}; {_way_out(model)}")
    with blame(f"functionality {functionality.name!r}"):
        own_starts = None if starts.is_plain else starts
        found, tries = functions.sample(
            functionality, network, request, request.seeds[0], own_starts
        )
        if len(found) < request.probes:
            raise InputError(f"{_no_function(functionality, network, request)}; {_way_out(model)}")
        judge = functions.judge_for(functionality, network, found)
        states = [functions.as_states(each.function, graph.n) for each in found]
        finals = [each[-1] for each in states if each is not None]
        explainer = judge if isinstance(judge, StateJudge) else None
        if explainer is None and len(finals) == len(found):
            explainer = StateJudge(network, found)
        epistasis = Epistasis(judge, [tuple(each.held) for each in plan.treatments], len(found))
        findings = [
            _finding(kind, plan, combination, probes, len(found), explainer)
            for kind, combination, probes in epistasis.findings(plan.order)
            if plan.reports(combination)
        ]
    findings.sort(key=lambda each: (each.kind, len(each.genes), -each.frequency, each.genes))
    on = [graph.names[node] for node in np.flatnonzero(np.all(finals, axis=0))] if finals else []
    sinks = [model.graph.names[node] for node in model.graph.sinks]
    discarded = tries - len(found)
    return Screen(
        functionality.name, plan.order, len(found), on, findings, discarded, sinks, plan.untested
    )


def _way_out(network: Network) -> str:
    sinks = listing(network.graph.names[node] for node in network.graph.sinks)
    return "--phenotype takes any start" + (f", and the sinks are {sinks}" if sinks else "")


def _no_function(functionality: Functionality, network: Network, request: Probing) -> str:
    if not request.once or network.start is None:
        return f"{probing.TOO_RARE} found a function under {functionality.name}"
    path = network.settle(network.start)
    cause = "it ends in a cycle" if path is None else "it ends with every node off"
    because = f": {cause}" if path is None or not path[-1].any() else ""
    return f"this start leads to no function under {functionality.name}{because}"


def _finding(
    kind: str,
    plan: Plan,
    combination: Combination,
    probes: int,
    total: int,
    judge: StateJudge | None,
) -> Finding:
    rescue, names = kind == "synthetic_viable", plan.form.network.graph.names
    flipped: dict[str, int] = {}
    for part in [(each,) for each in combination] if rescue else [combination]:
        knockout = tuple(sorted({bit for each in part for bit in plan.treatments[each].held}))
        for target, where in (judge.flips(knockout) if judge else {}).items():
            flipped[names[target]] = flipped.get(names[target], 0) | where & probes
    targets = sorted(filter(flipped.get, flipped), key=lambda t: (-flipped[t].bit_count(), t))
    genes = plan.names(combination)
    if rescue:
        reason = f"the losses cancel at {listing(targets, 3)}" if targets else "the losses cancel"
    elif not targets:
        reason = "no node flips, but the function is lost" if judge else "the function is lost"
    elif set(targets) <= set(genes):
        reason = (
            f"only {listing(targets)} {'itself flips' if len(targets) == 1 else 'themselves flip'}"
        )
    else:
        reason = f"{listing(targets, 3)} {'flips' if len(targets) == 1 else 'flip'}"
    return Finding(kind, genes, probes.bit_count() / total, tuple(targets), reason)
