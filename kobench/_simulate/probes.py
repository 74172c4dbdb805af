"""Probing networks under a functionality, by its kernel or, failing that, by its definition."""

import numpy as np

from kobench._base.errors import InputError, PluginError
from kobench._data.network import NetworkBatch
from kobench._data.probing import TRIES_PER_SUCCESS, Probing, Tally
from kobench._plugins.guard import blame
from kobench._plugins.parts import Functionality
from kobench._simulate import functions

TOO_RARE = f"fewer than 1 in {TRIES_PER_SUCCESS:,} tries"
UNSETTLED = "a probe met neither a fixed point nor a cycle within the step limit"


def probe(functionality: Functionality, networks: NetworkBatch, probing: Probing) -> Tally:
    check_size(functionality, networks.graphs.n)
    with blame(f"functionality {functionality.name!r}"):
        if functionality.kernel is None:
            return by_definition(functionality, networks, probing)
        tally = functionality.kernel(networks, probing)
    blank = probing.blank_tally(networks.graphs)
    if not isinstance(tally, Tally) or list(map(np.shape, tally)) != list(map(np.shape, blank)):
        raise PluginError(f"the kernel of {functionality.name!r} must fill probing.blank_tally()")
    return tally


def by_definition(functionality: Functionality, networks: NetworkBatch, probing: Probing) -> Tally:
    tally = probing.blank_tally(networks.graphs)
    for row, network in enumerate(networks):
        probes, _ = functions.sample(functionality, network, probing, probing.seeds[row])
        tally.accepted[row] = len(probes)
        if probes and probing.wanted:
            judge = functions.judge_for(functionality, network, probes)
            first_arc = int(networks.graphs.offsets[row])
            functions.count_into(tally, row, first_arc, judge, probing, len(network.signs))
    return tally


def check_size(functionality: Functionality, n: int) -> None:
    if functionality.max_nodes is not None and n > functionality.max_nodes:
        raise InputError(
            f"{functionality.name} takes networks of up to {functionality.max_nodes} nodes, "
            f"not {n:,}"
        )


def shortfall(tally: Tally, probes: int, functionality: str) -> str | None:
    """Why some network of the tally lacks its probes, if one does."""
    if tally.unsettled.any():
        return UNSETTLED
    if (tally.accepted < probes).any():
        return f"{TOO_RARE} found a function under {functionality}"
    return None
