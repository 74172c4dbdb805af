"""What `screen` says about lethal knock-outs."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from kobench._base.errors import counted, listing
from kobench._render.display import Displayed
from kobench._render.output import Format, View
from kobench._render.sheet import Sheet

_KINDS = {
    "lethal": "Lethal",
    "synthetic_lethal": "Synthetically lethal",
    "synthetic_viable": "Synthetically viable",
}


@dataclass(frozen=True)
class Finding:
    """One knock-out that matters.

    Attributes:
        kind: "lethal", "synthetic_lethal" or "synthetic_viable".
        frequency: The share of probes in which it is of that kind.
        targets: The nodes that flip, most often first. For a synthetically viable set, those
            that flip under its parts and not under the whole.
    """

    kind: str
    genes: tuple[str, ...]
    frequency: float
    targets: tuple[str, ...]
    reason: str


@dataclass(frozen=True)
class Screen(Displayed):
    """What `screen` found, over `probes` functions; 1 if the result is exact.

    Attributes:
        on: The nodes that are on at the end of every one of them.
        discarded: How many further starts were drawn, and led to no function.
        sinks: The nodes with a regulator but no target, which may serve as a phenotype.
        untested: The nodes that no treatment of a panel knocks out.
    """

    functionality: str
    order: int
    probes: int
    on: list[str]
    findings: list[Finding]
    discarded: int
    sinks: list[str]
    untested: list[str] = field(default_factory=list)

    @property
    def lethal(self) -> list[str]:
        return [genes[0] for genes in self._sets("lethal")]

    @property
    def synthetic_lethal(self) -> list[list[str]]:
        return self._sets("synthetic_lethal")

    @property
    def synthetic_viable(self) -> list[list[str]]:
        return self._sets("synthetic_viable")

    def _sets(self, kind: str) -> list[list[str]]:
        return [list(each.genes) for each in self.findings if each.kind == kind]

    def _view(self, form: Format) -> View:
        return screening(self, 0)


def screening(screen: Screen, top: int) -> View:
    exact = screen.probes == 1
    basis = "exact" if exact else f"over {counted(screen.probes, 'sample')}"
    on = f"{'On' if exact else 'Always on'}: {listing(screen.on, 40) or 'none'}"
    sheets = [Sheet(f"{screen.functionality}, up to order {screen.order}, {basis}", notes=[on])]
    for kind, title in list(_KINDS.items())[: 1 if screen.order == 1 else None]:
        found = [each for each in screen.findings if each.kind == kind]
        sheet = Sheet(
            f"{title}: {len(found) or 'none'}", ["knock-out", "frequency", "reason"], align="<><"
        )
        for each in found[: top or None]:
            sheet.add(" + ".join(each.genes), f"{each.frequency:.3f}", each.reason)
        if len(found) > len(sheet.rows):
            sheet.notes.append(f"{len(found) - top:,} more; --top 0 shows all")
        sheets.append(sheet)
    caveats = list(_caveats(screen))
    sheets.append(Sheet(notes=caveats))
    findings = [dict(vars(each)) for each in screen.findings]
    document = (
        vars(screen) | {kind: getattr(screen, kind) for kind in _KINDS} | {"findings": findings}
    )
    records = [
        each | {"genes": " + ".join(each["genes"]), "targets": ", ".join(each["targets"])}
        for each in findings
    ]
    return View(sheets, document, records, caveats)


def _caveats(screen: Screen) -> Iterator[str]:
    if screen.discarded:
        tries = screen.probes + screen.discarded
        yield f"{screen.discarded:,} of {tries:,} starts led to no function, and were discarded."
    if screen.untested:
        yield f"Not perturbed: {listing(screen.untested, 12)}"
    yield "To ask what changes an output, from any start, use --phenotype NODE."
    if screen.sinks:
        yield f"Sinks: {listing(screen.sinks, 12)}"
