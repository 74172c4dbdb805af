"""What `screen --phenotype` says: each mutant's read-outs, under the wild type's."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from kobench._base.errors import counted
from kobench._render.display import Displayed
from kobench._render.output import Format, View
from kobench._render.sheet import Sheet

_CLOSE = 2  # Standard errors.


@dataclass(frozen=True, slots=True)
class Mutant:
    """A set of genes that are held, with the read-out of each phenotype node.

    Attributes:
        error: The standard errors of sampled read-outs; None if they are exact.
        settled: False if the read-outs were still on the move when the runs had to end.
    """

    genes: tuple[str, ...]
    phenotype: dict[str, float]
    error: dict[str, float] | None
    settled: bool


@dataclass(frozen=True)
class PhenotypeScreen(Displayed):
    """What `screen` found for a phenotype, over `probes` runs of each mutant.

    Attributes:
        hits: The sets that move a read-out by the effect, while no part of them does.
        mutants: Every set up to the order, if they were asked for.
        unsettled: The sets, hits or not, whose read-outs have not settled; () is the wild type.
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

    def _view(self, form: Format) -> View:
        return phenotype_screening(self, 0)


def title(screen: PhenotypeScreen) -> str:
    what = "Over-expressions" if screen.perturb == "on" else "Knock-outs"
    what += f" with {screen.with_gene}" * (screen.with_gene is not None)
    basis = "exact" if screen.wild_type_error is None else counted(screen.probes, "run")
    return f"{what} up to order {screen.order}, {screen.update}, {basis}"


def phenotype_screening(screen: PhenotypeScreen, top: int) -> View:
    hits = {each.genes for each in screen.hits}
    listed = screen.hits if screen.mutants is None else screen.mutants
    rows = sorted(listed, key=lambda m: (m.genes not in hits, len(m.genes), -_shift(screen, m)))
    shown = rows[: top or None]
    outputs = list(screen.wild_type)
    sheet = Sheet(title(screen), ["", *outputs], align="<" + ">" * len(outputs))
    wild_name = "wild type" + " ?" * (() in screen.unsettled)
    sheet.add(wild_name, *_cells(screen, screen.wild_type, screen.wild_type_error), style="cyan")
    for each in shown:
        name = " + ".join(each.genes) + " ?" * (not each.settled)
        cells = _cells(screen, each.phenotype, each.error)
        sheet.add(name, *cells, style="" if each.genes in hits else "dim")
    sheet.notes = _notes(screen, len(rows) - len(shown))
    document = dict(vars(screen), hits=[_as_dict(each) for each in screen.hits])
    if screen.mutants is None:
        del document["mutants"]
    else:
        document["mutants"] = [_as_dict(each) for each in screen.mutants]
    wild = _record((), screen.wild_type, screen.wild_type_error, False, () not in screen.unsettled)
    records = [_record(m.genes, m.phenotype, m.error, m.genes in hits, m.settled) for m in listed]
    return View([sheet], document, [wild, *records])


def _shift(screen: PhenotypeScreen, mutant: Mutant) -> float:
    return max(abs(mutant.phenotype[node] - value) for node, value in screen.wild_type.items())


def _cells(
    screen: PhenotypeScreen, values: dict[str, float], errors: dict[str, float] | None
) -> list[str]:
    cells = []
    for node, value in values.items():
        shift = round(value - screen.wild_type[node], 9)
        mark = "↑" if shift >= screen.effect else "↓" if -shift >= screen.effect else " "
        error = "" if errors is None else f" ±{errors[node]:.3f}".replace("±0.", "±.")
        cells.append(f"{mark} {value:.3f}{error}")
    return cells


def _notes(screen: PhenotypeScreen, more: int) -> list[str]:
    sizes = [len(each.genes) for each in screen.hits]
    by_order = ", ".join(f"{sizes.count(size):,} of order {size}" for size in sorted(set(sizes)))
    notes = [f"{more:,} more; --top 0 shows all"] * bool(more)
    notes.append(f"{counted(len(sizes), 'hit')}: {by_order}." if sizes else "No hit.")
    notes.append(f"A hit moves a read-out by {screen.effect:g} or more, and no part of it does.")
    if screen.with_gene is not None and sizes == [1]:
        notes.append(f"{screen.with_gene} is a hit alone; --fix holds it in the background.")
    if screen.fixed:
        notes.append(
            "Held: " + ", ".join(f"{node}={value}" for node, value in screen.fixed.items())
        )
    if close := sum(_is_close(screen, each) for each in screen.hits):
        notes.append(f"{counted(close, 'hit')} may be noise; raise --probes to tell.")
    if screen.unsettled:
        notes.append(f"? has not settled, as {len(screen.unsettled):,} in all have not.")
    return notes


def _is_close(screen: PhenotypeScreen, hit: Mutant) -> bool:
    if hit.error is None or screen.wild_type_error is None:
        return False
    return all(
        abs(hit.phenotype[node] - value)
        < screen.effect + _CLOSE * (hit.error[node] ** 2 + screen.wild_type_error[node] ** 2) ** 0.5
        for node, value in screen.wild_type.items()
    )


def _as_dict(mutant: Mutant) -> dict[str, Any]:
    return {each.name: getattr(mutant, each.name) for each in dataclasses.fields(mutant)}


def _record(
    genes: tuple[str, ...],
    values: dict[str, float],
    errors: dict[str, float] | None,
    hit: bool,
    settled: bool,
) -> dict[str, Any]:
    """Columns have a prefix, since a node may be called anything, `genes` or `=1+1` too."""
    record = {"genes": " + ".join(genes), "order": len(genes), "hit": hit, "settled": settled}
    record |= {f"phenotype:{node}": value for node, value in values.items()}
    return record | {f"error:{node}": value for node, value in (errors or {}).items()}
