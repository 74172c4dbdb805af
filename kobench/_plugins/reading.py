"""Reading a network with whichever reader fits it."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kobench._base.errors import InputError, PluginError, counted, within
from kobench._base.keywords import for_the_caller, naming_keywords
from kobench._data.convert import as_network
from kobench._data.network import Network
from kobench._data.selection import selected
from kobench._plugins.guard import blame, stdout_to_stderr
from kobench._plugins.params import accepts, check_params
from kobench._plugins.registry import Plugin, Registered, Registry
from kobench._tables.frame import edge_frame, holds_edges
from kobench._tables.names import suspicions
from kobench._tables.report import Report, warn
from kobench._tables.source import Source, warnings_of_table
from kobench._tables.thresholds import read_thresholds

Thresholds = str | os.PathLike[str] | Mapping[str, float]

# These say which arcs to keep, and so nothing of the format.
_SELECTIONS = {"undirected", "min_weight", "top_arcs"}
# A collection of more networks gets no line for each.
_MOST_REPORTS = 10


@naming_keywords
def read(
    source: Any,
    *,
    start: Iterable[str] | None = None,
    thresholds: Thresholds | None = None,
    plugins: Iterable[Plugin] = (),
    **options: Any,
) -> Network:
    """Read a network or a logical model.

    Args:
        source: A file, a DataFrame of edges, a networkx graph, or a matrix in which [i, j] is the
            arc i → j.
        start: The nodes that are on at the start. The other nodes are then off.
        thresholds: Activation thresholds by node, or a file of them. The other nodes have 0.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        **options: `reader` names the format, and `encoding` and `sheet` say how to open the file.
            The others go to the reader, such as `columns`, `header`, `orientation`, `undirected`,
            `min_weight` and `top_arcs`.

    Returns:
        The network. Its `notes` say how the file was read, and its `warnings` what was merged or
        dropped. `rank`, `predict` and `screen` log those warnings.

    Examples:
        >>> import networkx
        >>> network = kobench.read(networkx.DiGraph([("MDM2", "TP53", {"sign": -1})]))
        >>> network.graph.names, network.signs.tolist()
        (('MDM2', 'TP53'), [-1])
    """
    needs_reader = isinstance(source, str | os.PathLike) or holds_edges(source, options)
    registry = Registry.of(plugins) if needs_reader else None
    network = read_quietly(registry, source, start=start, thresholds=thresholds, **options)
    notes, warnings = for_the_caller(network.notes), for_the_caller(network.warnings)
    return replace(network, notes=tuple(notes), warnings=tuple(warnings))


def read_with(registry: Registry | None, source: Any, **options: Any) -> Network:
    """Read a network for a command that uses it, and log how the file was read."""
    network = read_quietly(registry, source, **options)
    if isinstance(source, Network):
        warn(network.name, network.warnings)
    else:
        tell_of([network])
    return network


def tell_of(networks: Sequence[Network]) -> None:
    """Log how each network's file was read, and its warnings."""
    for network in networks:
        if network.notes and len(networks) <= _MOST_REPORTS:
            report_on(network).tell()
        else:
            warn(network.name, network.warnings)


def report_on(network: Network) -> Report:
    nodes, arcs, notes = network.graph.n, len(network.graph.sources), list(network.notes)
    size = f"{counted(nodes, 'node')} and {counted(arcs, 'arc')}, from {network.name}"
    facts = {"nodes": nodes, "arcs": arcs, "notes": notes}
    return Report(network.name, "network", "; ".join([size, *notes]), facts, [*network.warnings])


def read_quietly(
    registry: Registry | None,
    source: Any,
    *,
    start: Iterable[str] | None = None,
    thresholds: Thresholds | None = None,
    **options: Any,
) -> Network:
    if registry is not None and isinstance(source, str | os.PathLike):
        opening = {key: options.pop(key, None) for key in ("encoding", "sheet")}
        network = _read_source(registry, Source(source, **opening), **options)
    elif registry is not None and holds_edges(source, options):
        frame = edge_frame(source, options.get("columns"))
        options.setdefault("header", frame.has_header)
        network = _read_source(registry, frame, **options)
    elif options:
        raise InputError(
            f"the option {next(iter(options))!r} is for files and DataFrames of edges only"
        )
    else:
        network = as_network(source)
    if thresholds is not None:
        network = _with_thresholds(network, thresholds)
    if start is not None:
        with within("start"):
            names = selected(start, network.graph)
        on = _by_node(network, dict.fromkeys(filter(None, names), 1.0), "start")
        network = replace(network, start=on > 0)
    return network


def _read_source(
    registry: Registry, source: Source, reader: str | None = None, **options: Any
) -> Network:
    with stdout_to_stderr():
        chosen = (
            registry.find("reader", reader) if reader else _best_reader(registry, source, options)
        )
        with within(f"{source.path}: read as {chosen.label}"):
            checked = check_params(chosen.part.read, options)
        with warnings_of_table(source) as doubts, blame(f"{source.path}: reader {chosen.label!r}"):
            network = chosen.part.read(source, **checked)
    if not isinstance(network, Network):
        raise PluginError(f"reader {chosen.label!r} must return a kobench.Network")
    return replace(
        network,
        name=source.path.name,
        notes=(f"read as {chosen.label}", *network.notes),
        warnings=(*doubts, *network.warnings, *suspicions(network.graph.names)),
    )


def _best_reader(registry: Registry, source: Source, options: Iterable[str]) -> Registered:
    """The best fit, the user's reader winning a tie. Options count: --columns means a table."""
    fits: list[tuple[tuple[bool, bool, float, bool], Registered]] = []
    refusals = []
    telling = set(options) - _SELECTIONS
    for each in registry.of_kind("reader"):
        try:
            with blame(f"reader {each.label!r}"):
                fit = float(each.part.sniff(source))
        except PluginError as error:
            registry.report(each.origin, str(error))
        except InputError as error:  # What is no text to one reader may be another's format.
            refusals.append(error)
        else:
            takes_options = all(accepts(each.part.read, name) for name in telling)
            fits += (
                [((fit >= 1, takes_options, fit, not each.part.fallback), each)] if fit > 0 else []
            )
    if fits:
        return max(fits, key=lambda each: each[0])[1]
    known = "not a network in any known format; `kobench list` shows the readers"
    raise refusals[0] if refusals else source.error(known)


def _with_thresholds(network: Network, thresholds: Thresholds) -> Network:
    if network.rules is not None or network.details is not None:
        raise InputError(f"{network.name}: a logical model has rules, and takes no thresholds")
    if not isinstance(thresholds, Mapping):
        source = Source(thresholds)
        thresholds, name = read_thresholds(source, network.graph), source.path.name
        note = f"thresholds for {counted(len(thresholds), 'node')}, from {name}"
        network = replace(network, notes=(*network.notes, note))
        doubts = [f"{name} has {each}" for each in source.table().warnings]
        if any(len(row.cells) > 2 for row in source.table().rows):
            doubts.append(f"only the first two columns of {name} are used, as node and threshold")
        network = replace(network, warnings=(*network.warnings, *doubts))
    return replace(network, thresholds=_by_node(network, thresholds, "thresholds"))


def _by_node(network: Network, by_name: Mapping[str, float], what: str) -> np.ndarray:
    values = np.zeros(network.graph.n)
    with within(f"{network.name or 'network'}: {what}"):
        values[[network.graph.index(str(name)) for name in by_name]] = list(by_name.values())
    return values
