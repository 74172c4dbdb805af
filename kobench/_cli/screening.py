"""The command that screens a model."""

import functools
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import kobench
from kobench._base.log import log
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import joined, only
from kobench._cli.reading import NetworkFile, takes_a_network
from kobench._cli.terminal import finish, progress_bar, spinner
from kobench._render.output import Format
from kobench._results import screens as views
from kobench._results.phenotype_screens import phenotype_screening


def _for_phenotype(help: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, metavar=metavar, help=help, rich_help_panel="For a phenotype")


@takes_a_network
def screen(
    file: NetworkFile,
    start: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="Start with these on. By default, sample starts."),
    ] = None,
    phenotype: Annotated[
        list[str] | None, _for_phenotype("Find what changes these outputs.", metavar="A,B")
    ] = None,
    fix: Annotated[
        list[str] | None,
        _for_phenotype("Hold inputs, or a mutant background.", metavar="A=1,B=0"),
    ] = None,
    perturb: Annotated[
        str, _for_phenotype("off knocks out; on over-expresses.", metavar="HOW")
    ] = "off",
    update: Annotated[
        str, _for_phenotype("synchronous or asynchronous.", metavar="HOW")
    ] = "synchronous",
    effect: Annotated[
        float, _for_phenotype("How far a read-out must move for a hit.", metavar="X")
    ] = 0.25,
    with_gene: Annotated[
        list[str] | None, _for_phenotype("Only this gene's partners.", "--with", metavar="GENE")
    ] = None,
    all_mutants: Annotated[
        bool, _for_phenotype("List every mutant, and not only the hits.", "--all")
    ] = False,
    plot: Annotated[
        Path | None,
        _for_phenotype("Draw single and double mutants: png, svg, pdf.", metavar="FILE"),
    ] = None,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    order: Annotated[int, Option(metavar="K", help="Knock out up to this many genes.")] = 2,
    probes: Annotated[int, Option(metavar="N", help="How many starts or runs to sample.")] = 1000,
    seed: opt.NetworkSeed = 0,
    top: opt.Top = 50,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Find the knock-outs that matter in a signed network or a logical model."""
    if plot and not phenotype:
        raise kobench.InputError("--plot needs --phenotype")
    if plot:
        from kobench._report.mutant_map import check_picture

        check_picture(plot)
    network, registry = file.read(thresholds)
    run = functools.partial(
        kobench.screen,
        network,
        start=joined(start),
        functionality=functionality,
        order=order,
        probes=probes,
        seed=seed,
        fix=joined(fix),
        perturb=perturb,
        update=update,
        effect=effect,
        with_gene=only("--with", with_gene),
        all_mutants=all_mutants or bool(plot),
        plugins=registry,
        resources=kobench.Resources(jobs=jobs, timeout=timeout, cache=False),
    )
    if not phenotype:
        with spinner("Screening"):
            view = views.screening(run(), top)
    else:
        with progress_bar() as progress:
            result: Any = run(phenotype=",".join(phenotype), progress=progress)
        if plot:
            log.info(f"Drew {kobench.plot(result, plot)}")
        view = phenotype_screening(result if all_mutants else replace(result, mutants=None), top)
    finish(view, form, registry.faults)
