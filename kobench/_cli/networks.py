"""The commands that take one real network."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import kobench
from kobench._base.log import log
from kobench._base.resources import DEFAULT_TIMEOUT
from kobench._cli import options as opt
from kobench._cli.parsing import assignments, joined, number, only
from kobench._cli.reading import NetworkFile, takes_a_network
from kobench._cli.terminal import finish, saving_unmatched, spinner
from kobench._render.output import Format
from kobench._results import shortlists


def _for_tables(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Reading tables of genes")


def _list_options(given: list[str] | None) -> dict[str, Any]:
    """`LIST.KEY=VALUE` strings, in the types that a suite has. A repeated key makes a list."""
    options: dict[str, Any] = {}
    for text in given or ():
        [(name, value)] = assignments("--list-option", [text]).items()
        key = name.rpartition(".")[2].replace("-", "_")
        if key in ("value", "equals", "columns", "also", "where"):
            options.setdefault(name, []).extend(value.split(",") if key == "columns" else [value])
        elif key == "every_row":
            options[name] = {"true": True, "false": False}.get(value.lower(), value)
        else:
            options[name] = number(value) if key.startswith("at_") else value
    return options


def _tell_of_cut(result: "kobench.Prediction[Any]", top: int | None, form: Format) -> None:
    """A saved file is easily taken for the whole list."""
    if form is Format.CSV and top and top <= max(len(result.genes), len(result.pairs)):
        log.info(f"The CSV has only the best {top:,} of each list; --top 0 gives all.")


@takes_a_network
def inspect(
    file: NetworkFile,
    form: opt.Form = Format.TABLE,
) -> None:
    """Show how kobench understands a network file.

    Example:

        kobench inspect network.tsv
    """
    from kobench._plugins.reading import tell_of
    from kobench._render.networks import inspection

    network, registry = file.read(warn=False)
    if form in (Format.JSON, Format.CSV):  # The other forms show the notes and warnings.
        tell_of([network])
    finish(inspection(network), form, registry.faults)


@takes_a_network
def rank(
    file: NetworkFile,
    on: Annotated[
        list[str] | None, Option(metavar="FILE|A,B", help="The genes that are expressed.")
    ] = None,
    phenotype: Annotated[
        list[str] | None, Option(metavar="A,B", help="The output nodes that you care about.")
    ] = None,
    lethal: Annotated[
        list[str] | None,
        Option(metavar="FILE|A,B", help="Genes known to be lethal, to learn from."),
    ] = None,
    viable: Annotated[
        list[str] | None,
        Option(
            metavar="FILE|A,B", help="Genes known to be viable. By default, all other genes are."
        ),
    ] = None,
    synthetic_lethal: Annotated[
        list[str] | None,
        Option(
            metavar="FILE", help="Your screen of pairs, to learn from. Untested pairs are ranked."
        ),
    ] = None,
    attributes: Annotated[
        list[str] | None,
        Option(
            metavar="human|yeast|FILE",
            help="Measurements of genes and pairs, such as expression. Repeatable.",
        ),
    ] = None,
    with_gene: Annotated[
        list[str] | None,
        Option("--with", metavar="GENE", help="Rank only the pairs that include this gene."),
    ] = None,
    all_pairs: Annotated[
        bool, Option("--all-pairs", help="Rank all pairs, also those without a common target.")
    ] = False,
    predictor: Annotated[
        list[str] | None,
        Option(
            metavar="NAME", help="Rank by this predictor. Give one for genes and one for pairs."
        ),
    ] = None,
    value: Annotated[
        list[str] | None,
        _for_tables(
            "COLUMN", "The column of calls or scores. If you name several, a hit in any one counts."
        ),
    ] = None,
    equals: Annotated[
        list[str] | None, _for_tables("WORD", "The call that means lethal. Repeatable.")
    ] = None,
    at_most: Annotated[float | None, _for_tables("X", "A score of X or less means lethal.")] = None,
    at_least: Annotated[
        float | None, _for_tables("X", "A score of X or more means lethal.")
    ] = None,
    also: Annotated[
        list[str] | None,
        _for_tables("CONDITION", 'A lethal row must also meet this, as in "score<0". Repeatable.'),
    ] = None,
    where: Annotated[
        list[str] | None,
        _for_tables("CONDITION", "Read only these rows, as in line=A549. Repeatable."),
    ] = None,
    on_at_least: Annotated[
        float | None,
        _for_tables("X", "In the table of --on, a gene is expressed if its value is X or more."),
    ] = None,
    aliases: Annotated[
        list[Path] | None,
        _for_tables("FILE", "A table in which each row has several names of one gene. Repeatable."),
    ] = None,
    list_option: Annotated[
        list[str] | None,
        _for_tables(
            "LIST.KEY=X", "Set an option for one table only, as in on.value=tpm. Repeatable."
        ),
    ] = None,
    unmatched: opt.Unmatched = None,
    top: opt.Top = 20,
    seed: opt.NetworkSeed = 0,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Rank the genes and pairs of your network that are worth testing.

    kobench chooses predictors that suit what you know, and gives a reason for each row. Examples:

        kobench rank network.tsv
        kobench rank network.tsv --lethal screen.csv --value fdr --at-most 0.05
        kobench rank network.tsv --attributes human --synthetic-lethal hits.csv
    """
    from kobench._study.gene_lists import Typed

    partner = only("--with", with_gene)
    network, registry = file.read()
    with saving_unmatched(unmatched), spinner("Ranking"):
        result = kobench.rank(
            network,
            on=on and Typed(on),
            phenotype=joined(phenotype),
            lethal=lethal and Typed(lethal),
            viable=viable and Typed(viable),
            synthetic_lethal=synthetic_lethal and Typed(synthetic_lethal),
            attributes=attributes,
            with_gene=partner,
            all_pairs=all_pairs,
            predictors=predictor or (),
            value=value or None,
            equals=equals or None,
            at_most=at_most,
            at_least=at_least,
            also=also or None,
            where=where or None,
            on_at_least=on_at_least,
            aliases=aliases or (),
            list_options=_list_options(list_option),
            top=top,
            seed=seed,
            plugins=registry,
            resources=kobench.Resources(jobs=jobs, timeout=timeout, cache=False),
        )
    _tell_of_cut(result, top, form)
    finish(shortlists.ranking(result, form, partner), form, registry.faults)


@takes_a_network
def predict(
    file: NetworkFile,
    predictor: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Rank by this predictor, not by simulation. Repeatable."),
    ] = None,
    top: opt.Top = 20,
    probes: Annotated[
        int, Option(metavar="N", help="Simulate this many times, with random signs and starts.")
    ] = 1000,
    keep_signs: Annotated[
        bool, Option("--keep-signs", help="Keep the file's signs, and draw only the unknown ones.")
    ] = False,
    functionality: opt.Functionality = "fixed-point",
    thresholds: opt.Thresholds = None,
    seed: opt.NetworkSeed = 0,
    form: opt.Form = Format.TABLE,
    jobs: opt.Jobs = None,
    timeout: opt.Timeout = DEFAULT_TIMEOUT,
) -> None:
    """Rank genes and pairs by simulation, or by any predictor.

    By default, the score is structural lethality: how often a knock-out is lethal when the arcs are
    given random signs. Example:

        kobench predict network.tsv --top 10
    """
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
    _tell_of_cut(result, top, form)
    finish(shortlists.prediction(result, form), form, registry.faults)
