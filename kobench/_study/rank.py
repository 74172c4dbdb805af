"""`kobench rank`: what to test next, by the best method for all that is known."""

import functools
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from kobench._base import seeds as seeding
from kobench._base.arguments import as_list, check_range
from kobench._base.errors import counted, listing, within
from kobench._base.keywords import for_the_caller, naming_keywords
from kobench._base.log import log
from kobench._base.resources import Resources
from kobench._data.facts import ATTRIBUTES, PHENOTYPE
from kobench._data.graph import Graph
from kobench._execute.executor import Executor
from kobench._formats import pinned
from kobench._formats.attribute_loading import Loaded, coverage, load_attributes
from kobench._formats.attributes import paths_in
from kobench._plugins.reading import read_with
from kobench._plugins.registry import Choice, Plugin, Registry
from kobench._results.shortlists import Ranking
from kobench._study.gene_lists import GeneLists, Genes
from kobench._study.knowledge import SYNTHETIC_LETHAL, Knowledge, Method, choose, named
from kobench._study.names import Names, node_named
from kobench._study.pair_candidates import LINKED
from kobench._study.shortlisting import Shortlister


@naming_keywords
def rank(
    network: Any,
    *,
    on: Genes | None = None,
    phenotype: Names | None = None,
    lethal: Genes | None = None,
    viable: Genes | None = None,
    synthetic_lethal: Any = None,
    attributes: Any = None,
    with_gene: str | None = None,
    all_pairs: bool = False,
    value: str | int | Sequence[str | int] | None = None,
    equals: str | float | Sequence[str | float] | None = None,
    at_most: float | None = None,
    at_least: float | None = None,
    also: str | Sequence[str] | None = None,
    where: str | Sequence[str] | None = None,
    on_at_least: float | None = None,
    aliases: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] = (),
    list_options: Mapping[str, Any] | None = None,
    predictors: Iterable[Choice] = (),
    top: int | None = 20,
    seed: int = 0,
    plugins: Iterable[Plugin] = (),
    resources: Resources | None = None,
) -> Ranking:
    """Rank the genes and pairs of a network that are most worth testing, with a reason for each.

    kobench chooses the predictors that use the most of what you know, including any signs.

    Args:
        network: A file or anything else that `read` takes, or a `Network` that it returned.
        on: The genes that are expressed, as names or a file. The others score 0, and come last.
        phenotype: The output nodes that you care about.
        lethal: Genes known to be lethal, as names, a file or a DataFrame. kobench learns from them,
            and ranks the other genes.
        viable: Genes known to be viable. By default, all that are not lethal count as viable.
        synthetic_lethal: A screen of pairs to learn from, as a file or a DataFrame. Only untested
            pairs are ranked.
        attributes: Measurements of genes and pairs. Give "human" or "yeast" for a public set, a
            file with columns of numbers, a dict like a suite's `attributes`, or a list of these.
        with_gene: A gene that every ranked pair must include.
        all_pairs: Rank every untested pair. Otherwise the candidates may be only the pairs with a
            common target, or the paralogs.
        value: The column of calls or scores, if `lethal` or `synthetic_lethal` is a table of all
            that was tested. With several columns, a row is positive if it passes in any of them.
            The other rows are negative.
        equals: The call, or the calls, that mean lethal.
        at_most: A score of this or less means lethal.
        at_least: A score of this or more means lethal.
        also: Conditions that a lethal row must meet as well, such as `"score<0"`.
        where: Conditions for the rows that are read at all, such as `"line=A549"`.
        on_at_least: If `on` is a table of counts, a gene is expressed if it has this or more.
        aliases: Files in which each row has several names of one gene.
        list_options: Options for one of the tables alone, as in `{"on.sheet": "S2"}`. The keys are
            those of a suite's labels.
        predictors: Your own choice of predictors, at most one for genes and one for pairs.
        top: How many genes and how many pairs to return, or None for all.
        seed: The seed of the folds and of any training.
        plugins: Files, modules or objects with hooks, to load besides the installed plugins.
        resources: The number of processes, the time limit, the cache and the cluster.

    Returns:
        The `genes` and the `pairs`, best first, with the methods and their accuracy.

    Examples:
        >>> network = kobench.Network.from_arcs([("a", "b", 1), ("a", "c", 1), ("b", "c", -1)])
        >>> kobench.rank(network).genes[0].genes
        ('a',)
    """
    check_range("--top", top or 0, 0, 2**62)
    predictors = as_list(predictors)
    registry = Registry.of(plugins, predictors)
    read = read_with(registry, network)
    lists = GeneLists(
        read.graph,
        {"on": on, "lethal": lethal, "viable": viable, SYNTHETIC_LETHAL: synthetic_lethal},
        aliases=aliases,
        options={"on.at_least": on_at_least, **(list_options or {})},
        test={
            "value": value,
            "equals": equals,
            "at_most": at_most,
            "at_least": at_least,
            "also": also,
            "where": where,
        },
    )
    resources = resources or Resources(cache=False)
    reader = functools.partial(_attributes, attributes, lists, resources.cache)
    known = Knowledge.of(read, lists, phenotype, reader if attributes else None)
    partner = node_named(read.graph, with_gene, "--with")
    with within(read.name or "network"):
        asked = named(registry, predictors, known)
        by_gene, by_pair = (asked.get(k) or choose(registry, k, known) for k in ("node", "pair"))
        # Fits need processes, each with one thread, to be the same for any number of cores.
        parts = by_gene.registered.part, by_pair.registered.part
        inline = not any(part.isolated or part.fit for part in parts)
        with Executor(resources, inline=inline) as executor:
            work = Shortlister(registry, executor, known, top, seeding.named("rank", seed), seed)
            pairs = work.explained(by_pair, work.pairs(by_pair, partner, all_pairs=all_pairs))
            genes = work.explained(by_gene, work.genes(by_gene))
    notes = [*work.notes, *_unused(registry, known, by_gene, by_pair)]
    # A method that kobench chose for the pairs with a common target gives all others 0.
    if work.which_pairs and ("pair" in asked or work.which_pairs != LINKED):
        notes.insert(0, f"Only the {work.which_pairs} are ranked; --all-pairs ranks all.")
    if read.rules is not None:
        notes.append("The file has rules, so `kobench screen` can give exact answers.")
    labels = by_gene.registered.label, by_pair.registered.label
    gene_record, pair_record = for_the_caller([by_gene.record, by_pair.record])
    return Ranking(
        genes,
        pairs,
        *labels,
        work.pairs_scored,
        gene_record,
        pair_record,
        work.validation,
        for_the_caller(notes),
        known.counts,
        work.pair_validation,
    )


def _attributes(given: Any, lists: GeneLists, cache: bool, graph: Graph) -> Loaded:
    parts = [os.fspath(each) if isinstance(each, os.PathLike) else each for each in as_list(given)]
    parts = [given] if isinstance(given, Mapping) else parts
    pinned.fetch(pinned.named_by(paths_in(parts)))
    locate = functools.partial(pinned.path_of, folder=Path())
    loaded = load_attributes(parts, lists.matcher(graph), locate, with_pairs=True, cache=cache)
    log.info(coverage(loaded.shown_for(["pair"]), None))
    return loaded


def _unused(registry: Registry, known: Knowledge, *methods: Method) -> Iterator[str]:
    """What the user gave, and the ranking did not take into account."""
    for method in methods:
        kind, name = (
            "gene" if method.registered.ranks == "node" else "pair",
            method.registered.label,
        )
        if PHENOTYPE in known.facts.keys() - method.uses:
            yield f"The {kind}s are ranked by {name}, which does not use the phenotype."
        if kind == "gene" and "lethal" in known.facts.keys() - method.uses:
            yield f"{name} does not learn from your screen, whose genes are only left out."
        if kind == "pair" and SYNTHETIC_LETHAL in known.facts.keys() - method.uses:
            yield f"{name} does not learn from your screen, whose pairs are only left out."
        if ATTRIBUTES in known.facts.keys() - method.uses:
            yield f"The {kind}s are ranked by {name}, which does not use your attributes."
    if known.added:
        yield (
            f"The network lacks {counted(known.added, 'gene')} of your screen. Their tested pairs "
            "still count, by their attributes, but no untested pair of theirs is ranked."
        )
    used = {method.registered.origin for method in methods}
    idle = [
        each.label
        for each in registry.of_kind("node", "pair")
        if not each.installed and each.origin not in used
    ]
    if idle:
        yield f"To rank by {listing(idle)}, name it with --predictor."
