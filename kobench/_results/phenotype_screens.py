"""What `screen --phenotype` says: each mutant's read-outs, under the wild type's."""

import dataclasses
from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from kobench._base.errors import counted, listing
from kobench._render.display import Displayed
from kobench._render.output import Format, View
from kobench._render.sheet import Sheet

FIXED_POINT = "fixed_point"  # The read-out that is the share of runs that end in a fixed point.

_TREATMENTS = {"off": "Knock-outs", "on": "Over-expressions", "panel": "Treatments"}
_LISTS = ("hits", "mutants", "synergies", "rescues", "singles", "undecided")


def reaches(shift: Any, effect: float) -> Any:
    """Whether a shift is at least the effect. Rounding aside, 0.45 against 0.2 reaches 0.25."""
    return shift >= effect * (1 - 1e-9)


@dataclass(frozen=True, slots=True)
class Mutant:
    """A set of treatments, with its read-outs.

    Attributes:
        genes: The genes that are held, or the names of a panel's treatments.
        phenotype: The value of each read-out.
        error: The standard errors of sampled read-outs; None if they are exact.
        settled: False if the read-outs were still changing when the runs had to end.
        fixed_point: The share of runs that end in a fixed point, or None if it is not known.
        runs: How many runs the read-outs rest on. Close calls have had more than the others.
        decided: False if another seed might well call it differently as a hit, synergy or rescue.
    """

    genes: tuple[str, ...]
    phenotype: dict[str, float]
    error: dict[str, float] | None
    settled: bool
    _: KW_ONLY
    fixed_point: float | None = None
    runs: int = 1
    decided: bool = True


@dataclass(frozen=True)
class PhenotypeScreen(Displayed):
    """What `screen` found for a phenotype, over at least `probes` runs of each mutant.

    Attributes:
        perturb: "off" for knock-outs, "on" for over-expressions, or "panel".
        hits: The sets that change a read-out by at least the effect, while no subset does.
        mutants: Every set up to the order, if they were asked for.
        unsettled: The sets, hits or not, whose read-outs have not settled; () is the wild type.
        synergies: The pairs with a read-out that lies beyond both their singles' by the effect.
        rescues: The pairs that contain a hit, but change no read-out by the effect.
        singles: The members of the synergies and rescues, each alone.
        undecided: The sets that are too close to a threshold to call, on either side of it.
        untested: The nodes that were not perturbed.
        time: When the read-outs were taken, or None for the long run.
        wild_type_fixed_point: The wild type's share of runs that end in a fixed point.
    """

    update: str
    perturb: str
    order: int
    effect: float
    probes: int
    fixed: dict[str, int]
    with_gene: str | None
    wild_type: dict[str, float]
    wild_type_error: dict[str, float] | None
    hits: list[Mutant]
    mutants: list[Mutant] | None
    unsettled: list[tuple[str, ...]]
    _: KW_ONLY
    synergies: list[Mutant] = field(default_factory=list)
    rescues: list[Mutant] = field(default_factory=list)
    singles: list[Mutant] = field(default_factory=list)
    undecided: list[Mutant] = field(default_factory=list)
    untested: list[str] = field(default_factory=list)
    time: float | None = None
    wild_type_fixed_point: float | None = None

    def _view(self, form: Format) -> View:
        return phenotype_screening(self, 0, form)


def title(screen: PhenotypeScreen) -> str:
    what = _TREATMENTS[screen.perturb]
    if screen.with_gene is not None:
        what += f" with {screen.with_gene}"
    when = "" if screen.time is None else f", at time {screen.time:g}"
    basis = "exact" if screen.wild_type_error is None else counted(screen.probes, "run")
    return f"{what} up to order {screen.order}, {screen.update}{when}, {basis}"


def phenotype_screening(screen: PhenotypeScreen, top: int, form: Format) -> View:
    """Only what `form` needs is made, since a screen can list two million mutants."""
    if form is Format.JSON:
        return View([], _document(screen), [])
    if form is Format.CSV:
        return View([], None, _records(screen), list(_caveats(screen)))
    sheets = [_read_outs(screen, top)]
    if screen.synergies:
        rule = f"the pair lies beyond both of its singles by at least {screen.effect:g}"
        sheets.append(_pairs(screen, "Synergies", screen.synergies, rule, top))
    if screen.rescues:
        rule = f"one single is a hit, but the pair is within {screen.effect:g} of the wild type"
        sheets.append(_pairs(screen, "Rescues", screen.rescues, rule, top))
    if notes := list(_caveats(screen)):
        sheets.append(Sheet(notes=notes))
    return View(sheets, None, [])


def _wild_type(screen: PhenotypeScreen) -> Mutant:
    read_outs = screen.wild_type, screen.wild_type_error, () not in screen.unsettled
    return Mutant((), *read_outs, fixed_point=screen.wild_type_fixed_point)


def _label(mutant: Mutant) -> str:
    marks = ("" if mutant.settled else " ?") + ("" if mutant.decided else " ~")
    return (" + ".join(mutant.genes) or "wild type") + marks


def _read_outs(screen: PhenotypeScreen, top: int) -> Sheet:
    hits = {each.genes for each in screen.hits}

    def importance(mutant: Mutant) -> tuple[bool, int, float]:
        shifts = (abs(mutant.phenotype[name] - value) for name, value in screen.wild_type.items())
        return mutant.genes not in hits, len(mutant.genes), -max(shifts)

    listed = sorted(screen.hits if screen.mutants is None else screen.mutants, key=importance)
    rows = [_wild_type(screen), *listed[: top or None]]
    header = list(screen.wild_type)
    # The share of fixed points takes a column only where some run ends in none.
    with_shares = FIXED_POINT not in header and any(
        row.fixed_point not in (1, None) for row in rows
    )
    if with_shares:
        header.append("fixed point")
    sheet = Sheet(title(screen), ["", *header], align="<" + ">" * len(header))
    for row in rows:
        cells = [_cell(screen, row, name) for name in screen.wild_type]
        if with_shares:
            cells.append("" if row.fixed_point is None else f"{row.fixed_point:.3f}")
        style = "" if row.genes in hits else "dim" if row.genes else "cyan"
        sheet.add(_label(row), *cells, style=style)
    sizes = [len(each.genes) for each in screen.hits]
    by_order = ", ".join(f"{sizes.count(size):,} of order {size}" for size in sorted(set(sizes)))
    sheet.notes = [
        *_more(len(listed), top),
        f"{counted(len(sizes), 'hit')}: {by_order}." if sizes else "No hit.",
        f"A hit changes a read-out by at least {screen.effect:g}, and none of its subsets does.",
    ]
    return sheet


def _cell(screen: PhenotypeScreen, mutant: Mutant, name: str) -> str:
    value = mutant.phenotype[name]
    shift = value - screen.wild_type[name]
    mark = " " if not reaches(abs(shift), screen.effect) else "↑" if shift > 0 else "↓"
    error = "" if mutant.error is None else f" ±{mutant.error[name]:.3f}".replace("±0.", "±.")
    return f"{mark} {value:z.3f}{error}"


def _pairs(screen: PhenotypeScreen, kind: str, pairs: list[Mutant], rule: str, top: int) -> Sheet:
    """Each pair beside its singles, in the read-out that shows the interaction best."""
    alone = {each.genes[0]: each.phenotype for each in screen.singles}

    def strength(pair: Mutant, name: str) -> float:
        low, high = sorted(alone[gene][name] for gene in pair.genes)
        if pairs is screen.synergies:
            return max(low - pair.phenotype[name], pair.phenotype[name] - high)
        return max(screen.wild_type[name] - low, high - screen.wild_type[name])

    rows = [
        (max((strength(pair, name), name) for name in screen.wild_type), pair) for pair in pairs
    ]
    rows.sort(key=lambda row: -row[0][0])
    header = ["", "read-out", "first alone", "second alone", "together"]
    sheet = Sheet(f"{kind}: {len(pairs):,}", header, align="<<>>>")
    for (_, name), pair in rows[: top or None]:
        values = [*(alone[gene][name] for gene in pair.genes), pair.phenotype[name]]
        sheet.add(_label(pair), name, *(f"{value:z.3f}" for value in values))
    sheet.notes = [*_more(len(pairs), top), f"Here {rule}."]
    return sheet


def _more(count: int, top: int) -> list[str]:
    return [f"{count - top:,} more; --top 0 shows all"] if 0 < top < count else []


def _caveats(screen: PhenotypeScreen) -> Iterator[str]:
    if screen.with_gene is not None and [len(each.genes) for each in screen.hits] == [1]:
        yield f"{screen.with_gene} is a hit alone; --fix holds it in the background."
    if screen.fixed:
        yield "Held: " + ", ".join(f"{node}={level}" for node, level in screen.fixed.items())
    if screen.untested:
        yield f"Not perturbed: {listing(screen.untested, 12)}"
    if screen.undecided:
        which = listing((" + ".join(each.genes) for each in screen.undecided), 3)
        runs = counted(max(each.runs for each in screen.undecided), "run")
        yield f"~ Undecided after up to {runs}: {which}. Raise --probes to tell."
    if screen.unsettled:
        yield f"? Not settled: {counted(len(screen.unsettled), 'mutant')} in all."


def _document(screen: PhenotypeScreen) -> dict[str, Any]:
    document, keys = dict(vars(screen)), [each.name for each in dataclasses.fields(Mutant)]
    for name in _LISTS:
        if document[name] is None:
            del document[name]
        else:
            document[name] = [{key: getattr(each, key) for key in keys} for each in document[name]]
    return document


def _records(screen: PhenotypeScreen) -> list[dict[str, Any]]:
    """Read-outs have a prefix, since a node may be called anything, `genes` or `=1+1` too."""
    hits, synergies, rescues = (
        {each.genes for each in own} for own in (screen.hits, screen.synergies, screen.rescues)
    )
    return [
        {
            "genes": " + ".join(each.genes),
            "order": len(each.genes),
            "hit": each.genes in hits,
            "settled": each.settled,
            **{f"phenotype:{name}": value for name, value in each.phenotype.items()},
            **{f"error:{name}": value for name, value in (each.error or {}).items()},
            "synergy": each.genes in synergies,
            "rescue": each.genes in rescues,
            "decided": each.decided,
            "fixed_point": each.fixed_point,
        }
        for each in [_wild_type(screen), *(screen.mutants or screen.hits)]
    ]
