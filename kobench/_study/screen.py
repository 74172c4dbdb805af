"""`kobench screen`: the effect of knock-outs on a network whose dynamics is known."""

from collections.abc import Iterable, Mapping
from typing import Any, overload

from kobench._base import seeds as seeding
from kobench._base.arguments import check_range
from kobench._base.errors import InputError, within
from kobench._base.log import Progress, log, silent
from kobench._base.resources import Resources
from kobench._data.candidates import NO_PAIRS
from kobench._data.probing import Probing
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Plugin, Registry
from kobench._results.phenotype_screens import PhenotypeScreen
from kobench._results.screens import Screen
from kobench._study import phenotypes
from kobench._study.functions import screen_functions
from kobench._study.names import Names

MAX_PROBES = 100_000
FUNCTIONALITY, UPDATE, PERTURB, EFFECT = "fixed-point", "synchronous", "off", 0.25


@overload
def screen(network: Any, *, phenotype: None = None, **options: Any) -> Screen: ...
@overload
def screen(network: Any, *, phenotype: Names, **options: Any) -> PhenotypeScreen: ...
def screen(  # type: ignore[misc]
    network: Any,
    *,
    start: Iterable[str] | None = None,
    functionality: str = FUNCTIONALITY,
    order: int = 2,
    probes: int = 1000,
    seed: int = 0,
    phenotype: Names | None = None,
    fix: str | Mapping[str, int] | None = None,
    perturb: str = PERTURB,
    update: str = UPDATE,
    effect: float = EFFECT,
    with_gene: str | None = None,
    all_mutants: bool = False,
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
    progress: Progress = silent,
) -> Screen | PhenotypeScreen:
    """Try all knock-outs of up to `order` genes in a signed network or a logical model.

    Args:
        network: Anything that `read` takes or returns.
        start: The nodes that are on. Without it, with unknown signs, or under a random update, the
            result is over `probes` samples; else it is exact.
        phenotype: The nodes to read out. Without it, a knock-out is judged by the `functionality`,
            and the arguments below do not apply.
        fix: Nodes to hold at 0 or 1 in the wild type and in every mutant.
        perturb: "off" knocks genes out, and "on" over-expresses them.
        update: "synchronous" or "asynchronous".
        effect: How far a read-out must move from the wild type's for a hit.
        with_gene: Only the sets that contain this gene.
        all_mutants: Return the read-outs of every set, and not only of the hits.
    """
    check_range("--order", order, 1, 1000)
    check_range("--probes", probes, 1, MAX_PROBES)
    if not 0 < effect <= 1:
        raise InputError(f"--effect must be above 0 and at most 1, not {effect}")
    given = {
        "--fix": bool(fix),
        "--perturb": perturb != PERTURB,
        "--update": update != UPDATE,
        "--effect": effect != EFFECT,
        "--with": with_gene is not None,
        "--all": all_mutants,
    }
    if phenotype is None and any(given.values()):
        raise InputError(f"{next(filter(given.get, given))} needs --phenotype")
    if phenotype is not None and functionality != FUNCTIONALITY:
        raise InputError("--functionality and --phenotype each say what is lethal; give only one")
    registry = Registry.of(plugins)
    kind, name = ("functionality", functionality) if phenotype is None else ("update", update)
    part = registry.find(kind, name)
    read = read_with(registry, network, start=start)
    executor = Executor(resources or Resources(cache=False), inline=not part.part.isolated)
    with within(read.name or "network"), executor:
        if read.unsimulable:
            raise InputError(f"it cannot be screened: {read.unsimulable}; `kobench rank` takes it")
        if not read.has_dynamics:
            raise InputError(
                "it has no signs or rules to screen; "
                "`kobench rank` and `kobench predict` take a bare graph"
            )
        exact = read.start is not None and (read.rules is not None or bool(read.signs.all()))
        if phenotype is None:
            seeds = seeding.named("screen", seed)
            request = Probing(seeds, 1 if exact else probes, NO_PAIRS, (), exact)
            args = (read, request, order)
            return executor.run(Job(screen_functions, (registry.reference(part),), args))
        exact &= not part.part.random
        assay = phenotypes.make_assay(read, phenotype, fix, perturb, 1 if exact else probes, seed)
        if start is not None:
            phenotypes.check_start(assay)
        sought = phenotypes.sought_gene(assay, with_gene)
        design = phenotypes.Design(assay, exact, order, effect, sought, all_mutants)
        phenotypes.check_size(design)
        if read.rules is None and read.thresholds is None:
            log.info(
                "With signs alone, a node with no net input keeps its state; see --thresholds."
            )
        return phenotypes.Screening(design, registry.reference(part), executor, progress).run()
