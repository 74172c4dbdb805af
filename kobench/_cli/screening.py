"""The command that screens a model."""

import time as clock
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import kobench
from kobench._base.log import Progress, log, silent
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import joined, only
from kobench._cli.reading import NetworkFile, takes_a_network
from kobench._cli.terminal import finish, progress_bar, spinner
from kobench._render.output import Format
from kobench._results.phenotype_screens import phenotype_screening
from kobench._results.screens import screening
from kobench._study.screens import examples

_SECONDS_BETWEEN_LINES = 20


def _for_phenotype(help: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, metavar=metavar, help=help, rich_help_panel="For a phenotype")


@takes_a_network
def screen(
    file: NetworkFile,
    start: Annotated[
        list[str] | None,
        Option(
            metavar="A,B=2",
            help="The nodes that start on, or a saved start. By default, the file's, or random.",
        ),
    ] = None,
    draw: Annotated[
        list[str] | None,
        Option(metavar="C,D=0.3", help="Start these nodes at random, or on with that chance."),
    ] = None,
    panel: Annotated[
        list[str] | None,
        Option(
            metavar="FILE",
            help="Screen these treatments: a table of name, node and level, or 'saved' for the "
            "model's saved mutants. A level may be a range, as 0..1 is for a partial inhibitor.",
        ),
    ] = None,
    with_gene: Annotated[
        list[str] | None,
        Option("--with", metavar="GENE", help="Report only the sets with this gene or treatment."),
    ] = None,
    phenotype: Annotated[
        list[str] | None,
        _for_phenotype(
            "The outputs to read. fixed_point is the share of runs that end in one.", metavar="A,B"
        ),
    ] = None,
    readout: Annotated[
        list[str] | None,
        _for_phenotype("Read out a weighted sum, such as 'growth = A - B'.", metavar="SUM"),
    ] = None,
    config: Annotated[
        list[Path] | None, _for_phenotype("Run as MaBoSS does with this .cfg.", metavar="FILE")
    ] = None,
    time: Annotated[
        float | None, _for_phenotype("Read out at this time. inf is the long run.", metavar="T")
    ] = None,
    fix: Annotated[
        list[str] | None,
        _for_phenotype("Hold these nodes at these levels in every run.", metavar="A=1,B=0"),
    ] = None,
    perturb: Annotated[
        str, _for_phenotype("off knocks genes out, and on over-expresses them.", metavar="HOW")
    ] = "off",
    update: Annotated[
        str | None,
        _for_phenotype(
            "synchronous or asynchronous. The default is synchronous, except with --config.",
            metavar="HOW",
        ),
    ] = None,
    effect: Annotated[
        float, _for_phenotype("How far a read-out must move for a hit.", metavar="X")
    ] = 0.25,
    all_mutants: Annotated[
        bool, _for_phenotype("List every mutant, and not only the hits.", "--all")
    ] = False,
    plot: Annotated[
        Path | None,
        _for_phenotype("Draw the mutants into this .png, .svg or .pdf file.", metavar="FILE"),
    ] = None,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    order: Annotated[
        int, Option(metavar="K", help="Combine up to this many genes or treatments.")
    ] = 2,
    probes: Annotated[int, Option(metavar="N", help="How many starts or runs to sample.")] = 1000,
    seed: opt.NetworkSeed = 0,
    top: opt.Top = 50,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Find the knock-outs that change a logical model or a signed network.

    FILE may be `cell-cycle`, a published model that comes with kobench. Examples:

        kobench screen cell-cycle --start CycD --phenotype fixed_point
        kobench screen model.bnd --config model.cfg --phenotype Apoptosis
    """
    reads_out = bool(phenotype or readout or config)
    if plot and not reads_out:
        raise kobench.InputError("--plot needs --phenotype")
    if plot:
        from kobench._report.mutant_map import check_picture

        check_picture(plot)
    file = replace(file, file=examples.located(file.file))
    options: dict[str, Any] = {"config": config} if config else {}
    network, registry = file.read(thresholds, **options)
    run: Any = kobench.screen  # The type of its result depends on the flags.
    chosen = {} if update is None else {"update": update}
    with progress_bar() if reads_out else spinner("Screening") as progress:
        result = run(
            network,
            start=joined(start),
            draw=joined(draw),
            panel=only("--panel", panel),
            with_gene=only("--with", with_gene),
            order=order,
            probes=probes,
            seed=seed,
            functionality=functionality,
            phenotype=joined(phenotype),
            readout=readout or None,
            fix=joined(fix),
            perturb=perturb,
            time=time,
            effect=effect,
            all_mutants=all_mutants or bool(plot),
            plugins=registry,
            resources=kobench.Resources(jobs=jobs, timeout=timeout, cache=False),
            progress=_in_lines() if progress in (None, silent) else progress,
            **chosen,
        )
    if isinstance(result, kobench.Screen):
        view = screening(result, top)
    else:
        if plot:
            log.info(f"Drew {kobench.plot(result, plot)}")
        if form is Format.CSV and not all_mutants and (result.synergies or result.rescues):
            log.info("The CSV lists the hits. With --all, it has the synergies and rescues too.")
        listed = result if all_mutants else replace(result, mutants=None)
        view = phenotype_screening(listed, top, form)
    finish(view, form, registry.faults)


def _in_lines() -> Progress:
    """Progress for a log file, where there is no bar: a line now and then."""
    last = clock.monotonic()

    def report(done: float, doing: str) -> None:
        nonlocal last
        if done < 1 and clock.monotonic() - last > _SECONDS_BETWEEN_LINES:
            last = clock.monotonic()
            log.info(f"{doing}: {done:.0%} done")

    return report
