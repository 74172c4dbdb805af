"""The commands that take one real network."""

from typing import Annotated

from typer import Option

import kobench
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.reading import NetworkFile, takes_a_network
from kobench._cli.terminal import finish, spinner
from kobench._render import networks as views
from kobench._render.output import Format

Top = Annotated[int, Option(metavar="N", min=0, help="How many of each to show; 0 for all.")]
Seed = Annotated[int, Option(metavar="N", help="The seed of all random draws.")]


@takes_a_network
def inspect(
    file: NetworkFile,
    form: opt.Form = Format.TABLE,
) -> None:
    """Show how a network file is understood."""
    network, registry = file.read(warn=form is Format.CSV)
    finish(views.inspection(network), form, registry.faults)


@takes_a_network
def screen(
    file: NetworkFile,
    start: Annotated[
        str | None, Option(metavar="A,B", help="Start with these on. By default, sample starts.")
    ] = None,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    order: Annotated[int, Option(metavar="K", help="Knock out up to this many genes.")] = 2,
    probes: Annotated[int, Option(metavar="N", help="How many starts to sample.")] = 1000,
    seed: Seed = 0,
    top: Top = 50,
    form: opt.Form = Format.TABLE,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Find the exact knock-outs of a signed network or a logical model."""
    network, registry = file.read(thresholds)
    with spinner("Screening"):
        result = kobench.screen(
            network,
            start=start,
            functionality=functionality,
            order=order,
            probes=probes,
            seed=seed,
            plugins=registry,
            resources=kobench.Resources(timeout=timeout, cache=False),
        )
    finish(views.screening(result, top), form, registry.faults)


@takes_a_network
def predict(
    file: NetworkFile,
    predictor: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Rank by this, not by structural lethality. Repeatable."),
    ] = None,
    top: Top = 20,
    probes: Annotated[int, Option(metavar="N", help="How many probes to run.")] = 1000,
    keep_signs: Annotated[
        bool, Option("--keep-signs", help="Keep the file's signs; draw only the unknown ones.")
    ] = False,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    seed: Seed = 0,
    form: opt.Form = Format.TABLE,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Rank the genes and pairs of a bare graph that are most worth testing."""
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
            resources=kobench.Resources(timeout=timeout, cache=False),
        )
    finish(views.ranking(result), form, registry.faults)
