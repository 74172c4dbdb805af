"""The commands that take one real network."""

from typing import Annotated

from typer import Option

import kobench
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import joined, only
from kobench._cli.reading import NetworkFile, takes_a_network
from kobench._cli.terminal import finish, spinner
from kobench._render import networks as views
from kobench._render.output import Format
from kobench._results import shortlists


@takes_a_network
def inspect(
    file: NetworkFile,
    form: opt.Form = Format.TABLE,
) -> None:
    """Show how a network file is understood."""
    network, registry = file.read(warn=form is Format.CSV)
    finish(views.inspection(network), form, registry.faults)


@takes_a_network
def rank(
    file: NetworkFile,
    on: Annotated[
        list[str] | None, Option(metavar="FILE|A,B", help="The genes that are expressed.")
    ] = None,
    phenotype: Annotated[
        list[str] | None, Option(metavar="A,B", help="The outputs that matter.")
    ] = None,
    lethal: Annotated[
        list[str] | None,
        Option(metavar="FILE|A,B", help="Genes known to be lethal, to learn from."),
    ] = None,
    viable: Annotated[
        list[str] | None,
        Option(metavar="FILE|A,B", help="Genes known to be viable; else all others."),
    ] = None,
    with_gene: Annotated[
        list[str] | None, Option("--with", metavar="GENE", help="Only this gene's partners.")
    ] = None,
    top: opt.Top = 20,
    seed: opt.NetworkSeed = 0,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Say which genes and pairs to test next, from all that you know."""
    from kobench._study.knowledge import Typed

    partner = only("--with", with_gene)
    network, registry = file.read()
    with spinner("Ranking"):
        result = kobench.rank(
            network,
            on=on and Typed(on),
            phenotype=joined(phenotype),
            lethal=lethal and Typed(lethal),
            viable=viable and Typed(viable),
            with_gene=partner,
            top=top,
            seed=seed,
            plugins=registry,
            resources=kobench.Resources(jobs=jobs, timeout=timeout, cache=False),
        )
    finish(shortlists.ranking(result, form, partner), form, registry.faults)


@takes_a_network
def predict(
    file: NetworkFile,
    predictor: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Rank by this, not by structural lethality. Repeatable."),
    ] = None,
    top: opt.Top = 20,
    probes: Annotated[int, Option(metavar="N", help="How many probes to run.")] = 1000,
    keep_signs: Annotated[
        bool, Option("--keep-signs", help="Keep the file's signs; draw only the unknown ones.")
    ] = False,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    seed: opt.NetworkSeed = 0,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Rank genes and pairs by structural lethality, or by any predictor."""
    if thresholds and not keep_signs:
        raise kobench.InputError(
            "--thresholds needs --keep-signs: a bare graph has thresholds of 0"
        )
    network, registry = file.read(thresholds)
    with spinner("Ranking"):
        result = kobench.predict(
            network,
            predictors=predictor or (),
            top=top,
            probes=probes,
            keep_signs=keep_signs,
            functionality=functionality,
            seed=seed,
            plugins=registry,
            resources=kobench.Resources(jobs, timeout, cache=False),
        )
    finish(shortlists.prediction(result, form), form, registry.faults)
