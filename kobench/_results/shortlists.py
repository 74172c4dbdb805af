"""What `predict` and `rank` say: the genes and the pairs that are most worth testing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from kobench._base.errors import counted
from kobench._render.display import Displayed
from kobench._render.output import Format, View
from kobench._render.sheet import Sheet

_NEAR_CHANCE = 0.6


@dataclass(frozen=True)
class Candidate:
    """A gene or a pair. `error` is the standard error of a structural lethality."""

    genes: tuple[str, ...]
    rank: int
    score: float
    error: float | None = None


C = TypeVar("C", bound=Candidate)


@dataclass(frozen=True)
class Prediction(Displayed, Generic[C]):
    """The best genes and pairs, what each list was ranked by, and how many pairs were scored."""

    genes: list[C]
    pairs: list[C]
    genes_by: str
    pairs_by: str
    linked_pairs: int

    def _view(self, form: Format) -> View:
        return prediction(self, form)


@dataclass(frozen=True)
class Validation:
    """How well a method did on the user's own screen, when it was cross-validated there.

    Attributes:
        auc, low, high: The AUC and its 95% interval.
        lethal, viable: How many genes or pairs were positive, and how many were negative.
        average_precision: A random order would have the share of positives.
        split: What was held out together: "genes" or "families".
    """

    auc: float
    low: float
    high: float
    lethal: int
    viable: int
    average_precision: float | None = None
    split: str = "genes"


@dataclass(frozen=True)
class Suggestion(Candidate):
    """A row of `rank`: a gene or a pair, with the `reason` for its score in words."""

    reason: str = ""


@dataclass(frozen=True)
class Ranking(Prediction[Suggestion]):
    """What `rank` returns: the best `genes` and `pairs`, and the methods that ranked them.

    With a phenotype, `linked_pairs` counts all pairs that have a path to it.

    Attributes:
        genes_record, pairs_record: How well each method did, and on which benchmark.
        validation: How well the genes' method did on the user's own screen.
        notes: What was not used, and what else to try.
        known: How many genes were given as `lethal`, `viable` and `on`. With a screen of pairs, it
            also has `synthetic_lethal` and `not_synthetic_lethal`.
        pair_validation: How well the pairs' method did on the user's own screen of pairs.
    """

    genes_record: str
    pairs_record: str
    validation: Validation | None
    notes: list[str]
    known: dict[str, int] = field(default_factory=dict)
    pair_validation: Validation | None = None

    def _view(self, form: Format) -> View:
        return ranking(self, form, None)


def prediction(result: Prediction[C], form: Format) -> View:
    if form in (Format.JSON, Format.CSV):
        return _for_programs(result, form)
    genes = _with_errors(f"Genes by {result.genes_by}", "gene", result.genes)
    pairs = _with_errors(f"Pairs by {result.pairs_by}", "pair", result.pairs)
    if all(each.error is not None and not each.score for each in result.genes):
        genes.notes.append("No gene was lethal in any probe, as no target has inputs that can tie.")
    pairs.notes += [
        f"{counted(result.linked_pairs, 'pair')} of regulators share a target.",
        "These are a model's predictions, to be tested.",
        "For a real network, `kobench rank` has methods that do far better.",
    ]
    return View([genes, pairs], None, [])


def ranking(result: Ranking, form: Format, with_gene: str | None) -> View:
    of_genes, of_pairs = _accuracy_of_genes(result), _accuracy_of_pairs(result)
    if form in (Format.JSON, Format.CSV):
        caveats = [
            f"Genes by {result.genes_by}: {' '.join(of_genes)}",
            f"Pairs by {result.pairs_by}: {' '.join(of_pairs)}",
        ]
        return replace(_for_programs(result, form), caveats=[*caveats, *result.notes])
    genes = _with_reasons(f"Genes by {result.genes_by}", "gene", result.genes)
    genes.notes += of_genes
    which = "Pairs" if with_gene is None else f"Partners of {with_gene}"
    title = f"{which} by {result.pairs_by} ({result.linked_pairs:,} were scored)"
    pairs = _with_reasons(title, "pair", result.pairs)
    pairs.notes += of_pairs
    sheets = [genes, pairs] if with_gene is None else [pairs]
    if result.known.get("synthetic_lethal") and not result.known.get("lethal"):
        sheets.reverse()  # The user asked about pairs.
    if result.notes:
        sheets.append(Sheet(notes=result.notes))
    return View(sheets, None, [])


def _accuracy_of_genes(result: Ranking) -> list[str]:
    own = [_validation(result.validation, "lethal", "genes")] if result.validation else []
    return [*own, result.genes_record]


def _accuracy_of_pairs(result: Ranking) -> list[str]:
    if not (found := result.pair_validation):
        return [result.pairs_record]
    by_chance = found.lethal / (found.lethal + found.viable)
    return [
        _validation(found, "synthetically lethal", "pairs"),
        f"Its average precision there is {found.average_precision:.3f}, and a random order has "
        f"{by_chance:.3f}. Each pair was scored by a model that had seen neither of its genes.",
        result.pairs_record,
    ]


def _validation(found: Validation, positive: str, noun: str) -> str:
    verdict = " That is near chance." if found.low <= 0.5 or found.auc < _NEAR_CHANCE else ""
    return (
        f"Cross-validated AUC on your {found.lethal:,} {positive} and {found.viable:,} other "
        f"{noun}: {found.auc:.3f} (95% interval {found.low:.3f} to {found.high:.3f}).{verdict}"
    )


def _for_programs(result: Prediction[Any], form: Format) -> View:
    """Only the form that is asked for is built, since there may be millions of pairs."""
    lists = {"gene": result.genes, "pair": result.pairs}
    if form is Format.JSON:
        document = vars(result) | {f"{kind}s": list(map(vars, own)) for kind, own in lists.items()}
        document |= {key: vars(own) for key, own in document.items() if isinstance(own, Validation)}
        return View([], document, [])
    records = [
        {"kind": kind, "rank": each.rank, "gene": each.genes[0], "partner": "".join(each.genes[1:])}
        | {key: value for key, value in vars(each).items() if key != "genes"}
        for kind, own in lists.items()
        for each in own
    ]
    return View([], None, records)


def _with_errors(title: str, kind: str, best: Sequence[Candidate]) -> Sheet:
    sheet = Sheet(title, ["rank", kind, "score", "std. error"], align="><>>")
    for each in best:
        score, error = f"{each.score:.4g}", ""
        if each.error is not None:
            score, error = f"{each.score:.4f}", f"{each.error:.4f}"
        sheet.add(str(each.rank), " + ".join(each.genes), score, error)
    sheet.drop_empty_columns()
    return sheet


def _with_reasons(title: str, kind: str, best: Sequence[Suggestion]) -> Sheet:
    """What scores 0 at the end of the list is not worth testing, and gets no row."""
    sheet = Sheet(title, ["rank", kind, "score", "reason"], align="><><")
    last = max((place for place, each in enumerate(best, 1) if each.score), default=0)
    for each in best[:last]:
        sheet.add(str(each.rank), " + ".join(each.genes), f"{each.score:#.3g}", each.reason)
    sheet.drop_empty_columns()
    if last < len(best) or not best:
        sheet.notes.append(
            f"No other {kind} scores above 0." if last else f"No {kind} scores above 0."
        )
    return sheet
