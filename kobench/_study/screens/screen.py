"""`kobench screen`: what treatments do to a network whose dynamics is known."""

import dataclasses
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, overload

from kobench._base import seeds as seeding
from kobench._base.arguments import check_range
from kobench._base.errors import InputError, counted, listing, unknown, within
from kobench._base.keywords import naming_keywords
from kobench._base.log import Progress, log, silent
from kobench._base.resources import Resources
from kobench._data.boolean_form import BooleanForm
from kobench._data.candidates import NO_PAIRS
from kobench._data.network import Network
from kobench._data.probing import Probing
from kobench._data.starts import Starts
from kobench._execute.executor import Executor
from kobench._execute.job import Job
from kobench._plugins.parts import Update
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Plugin, Registry
from kobench._results.phenotype_screens import PhenotypeScreen
from kobench._results.screens import Screen
from kobench._simulate.mutants import Assay, takes_conditions
from kobench._study.names import Names
from kobench._study.screens import examples
from kobench._study.screens.functions import screen_functions
from kobench._study.screens.levels import Chances, Levels, chosen_start, fixed_levels
from kobench._study.screens.panels import read_panel
from kobench._study.screens.phenotypes import Design, Screening
from kobench._study.screens.readouts import Readouts, Sums, readouts_of
from kobench._study.screens.treatments import PERTURBATIONS, Plan, Treatment, gene_plan, panel_plan
from kobench._tables.report import warn

Files = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

MAX_PROBES = 100_000
FUNCTIONALITY, PERTURB, EFFECT = "fixed-point", "off", 0.25


class _Default(str):
    """A default that can be told from the same text when a caller gives it."""


UPDATE = _Default("synchronous")  # A .cfg file overrides it, unless the caller asks for it.


@overload
def screen(network: Any, *, phenotype: Names, **options: Any) -> PhenotypeScreen: ...
@overload
def screen(network: Any, *, readout: Sums, **options: Any) -> PhenotypeScreen: ...
@overload
def screen(network: Any, *, config: Files, **options: Any) -> PhenotypeScreen: ...
@overload
def screen(network: Any, *, phenotype: None = None, **options: Any) -> Screen: ...
@naming_keywords  # type: ignore[misc]
def screen(
    network: Any,
    *,
    start: Levels | None = None,
    draw: Chances | None = None,
    config: Files | None = None,
    panel: Any = None,
    with_gene: str | None = None,
    order: int = 2,
    probes: int = 1000,
    seed: int = 0,
    functionality: str = FUNCTIONALITY,
    phenotype: Names | None = None,
    readout: Sums | None = None,
    fix: str | Mapping[str, int] | None = None,
    perturb: str = PERTURB,
    update: str = UPDATE,
    time: float | None = None,
    effect: float = EFFECT,
    all_mutants: bool = False,
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
    progress: Progress = silent,
) -> Screen | PhenotypeScreen:
    """Try all sets of up to `order` treatments on a signed network or a logical model.

    The treatments are the knock-outs of single genes, unless `perturb` or `panel` gives others.
    The arguments from `fix` to `all_mutants` need a `phenotype` or a `readout`.

    Args:
        network: Anything that `read` takes or returns, or "cell-cycle" for the example model.
        start: The nodes that are on, as in `"A,B=2"` or `{"A": 1, "B": 2}`; the rest are off. It
            may also name starts that the file saves. By default, it is the file's or is drawn.
        draw: Nodes that start at random, as in `"C,D=0.3"`: evenly, or on with that chance.
        config: A MaBoSS .cfg file, or a list of them. It gives the model's parameters, and
            defaults for `start`, `update`, `time` and `phenotype`. `network` must be a path.
        panel: Named treatments: a file or DataFrame with the columns name, node and level, a
            mapping such as `{"MEKi": {"MEK": 0}}`, or "saved" for the model's saved mutants.
        with_gene: Report only the sets that contain this gene, or this treatment of the panel.
        order: The most treatments in one set.
        probes: The runs of each mutant, where anything is random. Close calls get more.
        seed: Fixes all that is random.
        functionality: What a knock-out must destroy to be lethal, if nothing is read out.
        phenotype: The nodes to read out. "fixed_point" is the share of runs that end in one.
        readout: Weighted sums to read out, as in `"growth = A - 0.5 * B"`, a list of such texts,
            or `{"growth": {"A": 1, "B": -0.5}}`.
        fix: Nodes to hold in the wild type and in every mutant, as in `"A=1,B=0"` or a mapping.
        perturb: "off" knocks genes out, and "on" holds them at their highest level.
        update: "synchronous" or "asynchronous". The default is the first, unless there is a
            `config`.
        time: When to read out, in the model's units. `math.inf` is the long run, which is the
            default unless there is a `config`.
        effect: How far a read-out must move for a hit or a synergy.
        all_mutants: Return the read-outs of every set, and not only of the findings.
        plugins: Further plugins, for their readers, functionalities and updates.
        resources: The cores or the cluster to use.
        progress: Is called with the share of the work that is done, and with a description.

    Returns:
        A `PhenotypeScreen` if anything is read out, and else a `Screen`.

    Examples:
        >>> found = kobench.screen("cell-cycle", start="CycD", phenotype="fixed_point", order=1)
        >>> found.wild_type
        {'fixed_point': 0.0}
        >>> [hit.genes for hit in found.hits]
        [('CycA',), ('CycB',), ('CycD',), ('E2F',)]
    """
    check_range("--order", order, 1, 1000)
    check_range("--probes", probes, 1, MAX_PROBES)
    if perturb not in PERTURBATIONS:
        raise InputError("--perturb: " + unknown("perturbation", perturb, PERTURBATIONS))
    if panel is not None and perturb != PERTURB:
        raise InputError("--perturb and --panel each say what the treatments are; give only one")
    registry = Registry.of(plugins)
    model = _read(registry, network, config)
    configured = model.details is not None and model.details.time is not None
    reads_out = phenotype is not None or readout is not None or configured
    if reads_out and functionality != FUNCTIONALITY:
        raise InputError("--functionality and --phenotype each say what is lethal; give only one")
    if not reads_out:
        given = {
            "--fix": bool(fix),
            "--perturb": perturb != PERTURB,
            "--update": update != UPDATE,
            "--time": time is not None,
            "--effect": effect != EFFECT,
            "--all": all_mutants,
        }
        if any(given.values()):
            raise InputError(f"{next(filter(given.get, given))} needs --phenotype")
    update = "asynchronous" if configured and update is UPDATE else str(update)
    found = registry.find(*(("update", update) if reads_out else ("functionality", functionality)))
    executor = Executor(resources or Resources(cache=False), inline=not found.part.isolated)
    with within(model.name or "network"), executor:
        form = BooleanForm.of(model)
        fixed = fixed_levels(form, fix)
        background = Treatment.of(form, "", {node: (at, at) for node, at in fixed.items()}).held
        starts = Starts.of(form, chosen_start(form, start, draw, fixed))
        bits = dataclasses.replace(form.network, start=starts.state, details=None)
        exact = bits.start is not None and (bits.rules is not None or bool(bits.signs.all()))
        readouts = _readouts(form, phenotype, readout, fixed, effect) if reads_out else None
        outputs = readouts.nodes if readouts else []
        if panel is None:
            _warn_of_saved_mutants(form)
            plan = gene_plan(form, perturb, order, with_gene, fixed, outputs)
        else:
            treatments = read_panel(form, panel, registry)
            plan = panel_plan(form, treatments, order, with_gene, background, outputs)
        part = registry.reference(found)
        if readouts is None:
            _check_for_functions(plan)
            request = Probing(
                seeding.named("screen", seed), 1 if exact else probes, NO_PAIRS, (), exact
            )
            return executor.run(Job(screen_functions, (part,), (bits, starts, plan, request)))
        assay = Assay(
            bits,
            starts,
            background,
            [each.held for each in plan.treatments],
            readouts.bits,
            readouts.weights,
            _time(time, form),
            form.clocks() if found.part.random and takes_conditions(found.part) else [],
        )
        _check_update(found.part, assay, form)
        exact &= not found.part.random
        design = Design(
            plan,
            assay,
            readouts,
            perturb if panel is None else "panel",
            {model.graph.names[node]: level for node, level in fixed.items()},
            exact,
            1 if exact else probes,
            effect,
            all_mutants,
            seed,
        )
        return Screening(design, part, executor, progress).run()


def _read(registry: Registry, network: Any, config: Files | None) -> Network:
    if not isinstance(network, str | os.PathLike):
        if config is not None:
            raise InputError("config needs the model's path; or give it to `kobench.read`")
        return read_with(registry, network)
    options: dict[str, Any] = {} if config is None else {"config": config}
    return read_with(registry, examples.located(network), **options)


def _readouts(
    form: BooleanForm,
    phenotype: Names | None,
    readout: Sums | None,
    fixed: Mapping[int, int],
    effect: float,
) -> Readouts:
    graph = form.model.graph
    if phenotype is None and readout is None:
        phenotype = [name for name in form.details.outputs if graph.index(name) not in fixed]
        if not phenotype:
            raise InputError("--config needs --phenotype, since the file singles out no outputs")
    readouts = readouts_of(form, phenotype, readout)
    if both := [graph.names[node] for node in readouts.nodes if node in fixed]:
        raise InputError(f"--fix holds {listing(both)}, which is the phenotype to be read out")
    most = max(readouts.ranges.max(), 1)
    if not isinstance(effect, Real) or not 0 < effect <= most:
        raise InputError(f"--effect must be above 0 and at most {most:g}, not {effect}")
    return readouts


def _time(given: float | None, form: BooleanForm) -> float:
    if given is None:
        return math.inf if form.details.time is None else form.details.time
    if not isinstance(given, Real) or not given >= 0:
        raise InputError(f"--time must be 0 or more, or inf for the long run, not {given!r}")
    return float(given)


def _warn_of_saved_mutants(form: BooleanForm) -> None:
    if saved := form.details.saved_mutants:
        count = counted(len(saved), "mutant")
        warn(form.model.name, [f"the file saves {count}, which only --panel saved screens"])


def _check_for_functions(plan: Plan) -> None:
    for treatment in plan.treatments:
        if any(highest for _, highest in treatment.bounds.values()):
            raise InputError(f"{treatment.name} is no knock-out, so the panel needs --phenotype")
    if plan.form.details.clocks:
        log.warning("the model's rates play no part without --phenotype and --update asynchronous")


def _check_update(update: Update, assay: Assay, form: BooleanForm) -> None:
    """Refuse what the update cannot do, and say what it leaves out."""
    needs = {
        "--time": math.isfinite(assay.time),
        "a start that is partly random or has levels": not assay.starts.is_plain,
        "the read-out fixed_point": assay.weights[:, -1].any(),
    }
    if any(needs.values()) and not takes_conditions(update):
        raise InputError(
            f"the update {update.name!r} cannot serve {next(filter(needs.get, needs))}: "
            "its `read_out` has no parameter `conditions`"
        )
    if form.details.clocks and not assay.clocks:
        log.warning(
            f"the update {update.name!r} ignores the model's rates; --update asynchronous uses them"
        )
    if assay.network.rules is None and assay.network.thresholds is None:
        log.info("With signs alone, a node with no net input keeps its state; see --thresholds.")
