"""Refusing a screen that is too large, and saying beforehand how long a long one takes."""

from kobench._base.errors import InputError, counted
from kobench._base.log import log
from kobench._simulate.mutants import Assay
from kobench._simulate.search import MAX_SETS

MAX_WORK = 10**13  # Mutants × runs × (nodes + arcs): some hours of one core, asynchronously.
MAX_SECONDS = 3 * 3600  # Of one core, where rates or a time make the work unlike that.
_LONG_SECONDS = 20


def check_size(assay: Assay, order: int, runs: int, simulated: int, listed: int) -> None:
    if listed > MAX_SETS:
        size = f"{listed:,}" if listed < 10**15 else f"over 10^{len(str(listed)) - 1}"
        raise InputError(
            f"order {order} has {size} mutants, and the limit is {MAX_SETS:,}; "
            "lower --order, or name a gene with --with"
        )
    if simulated > (most := MAX_WORK // (runs * assay.size)):
        raise InputError(
            f"order {order} has {simulated:,} mutants, and with {counted(runs, 'run')} each "
            f"the limit on this network is {most:,}; lower --order or --probes, or use --with"
        )


def check_time(assay: Assay, runs: int, mutants: int, seconds: float) -> None:
    work = f"{counted(mutants, 'mutant')} with {counted(runs, 'run')} each"
    if seconds > MAX_SECONDS and assay.is_timed:
        raise InputError(
            f"{work} would take about {_duration(seconds)} on one core, and the limit is "
            f"{_duration(MAX_SECONDS)}; ask for an earlier --time, or lower --order or --probes"
        )
    if seconds > _LONG_SECONDS:
        log.info(f"Screening {work} will take about {_duration(seconds)} on one core.")


def _duration(seconds: float) -> str:
    for unit, length in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * length:
            return counted(round(seconds / length), unit)
    return counted(10 * round(seconds / 10), "second")
