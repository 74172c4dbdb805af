"""`kobench screen` without a phenotype: the knock-outs that cost a network its function."""

import numpy as np

from kobench._base.errors import InputError, listing
from kobench._data.network import Network, NetworkBatch
from kobench._data.probing import Probing
from kobench._plugins.guard import blame
from kobench._plugins.parts import Functionality
from kobench._results.screens import Finding, Screen
from kobench._simulate import functions
from kobench._simulate import probes as probing
from kobench._simulate.epistasis import Epistasis
from kobench._simulate.functions import Knockout, StateJudge


def screen_functions(
    functionality: Functionality, network: Network, request: Probing, order: int
) -> Screen:
    graph = network.graph
    probing.check_size(functionality, graph.n)
    if functionality.kernel and not request.once:  # It gives up far sooner than the search below.
        tally = probing.probe(functionality, NetworkBatch.of([network]), request)
        if reason := probing.shortfall(tally, request.probes, functionality.name):
            raise InputError(f"{reason}; {_way_out(network)}")
    with blame(f"functionality {functionality.name!r}"):
        found, tries = functions.sample(functionality, network, request, request.seeds[0])
        if len(found) < request.probes:
            raise InputError(
                f"{_no_function(functionality, network, request)}; {_way_out(network)}"
            )
        judge = functions.judge_for(functionality, network, found)
        states = [functions.as_states(each.function, graph.n) for each in found]
        finals = [each[-1] for each in states if each is not None]
        explainer = judge if isinstance(judge, StateJudge) else None
        if explainer is None and len(finals) == len(found):
            explainer = StateJudge(network, found)
        findings = [
            _finding(kind, knockout, probes, len(found), explainer, graph.names)
            for kind, knockout, probes in Epistasis(judge, graph.n, len(found)).findings(order)
        ]
    findings.sort(key=lambda each: (each.kind, len(each.genes), -each.frequency, each.genes))
    on = [graph.names[node] for node in np.flatnonzero(np.all(finals, axis=0))] if finals else []
    sinks = [graph.names[node] for node in graph.sinks]
    return Screen(functionality.name, order, len(found), on, findings, tries - len(found), sinks)


def _way_out(network: Network) -> str:
    sinks = listing(network.graph.names[node] for node in network.graph.sinks)
    return "--phenotype takes any start" + f", and the sinks are {sinks}" * bool(sinks)


def _no_function(functionality: Functionality, network: Network, request: Probing) -> str:
    if not request.once or network.start is None:
        return f"{probing.TOO_RARE} found a function under {functionality.name}"
    path = network.settle(network.start)
    cause = "it ends in a cycle" if path is None else "it ends with every node off"
    because = f": {cause}" if path is None or not path[-1].any() else ""
    return f"this start leads to no function under {functionality.name}{because}"


def _finding(
    kind: str,
    knockout: Knockout,
    probes: int,
    total: int,
    judge: StateJudge | None,
    names: tuple[str, ...],
) -> Finding:
    rescue = kind == "synthetic_viable"
    flipped: dict[str, int] = {}
    for part in [(node,) for node in knockout] if rescue else [knockout]:
        for target, where in (judge.flips(part) if judge else {}).items():
            flipped[names[target]] = flipped.get(names[target], 0) | where & probes
    targets = sorted(filter(flipped.get, flipped), key=lambda t: (-flipped[t].bit_count(), t))
    genes = tuple(sorted(names[node] for node in knockout))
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
