"""The marks on the rows of predictors that did not compete on the bare graph alone."""

from collections.abc import Iterable

from kobench._formats.results import Entry

_MARKS = {
    "lineage": ("*", "sees the lineage"),
    "signs": ("+", "sees signs"),
    "on": ("~", "sees which genes are on"),
    "phenotype": (">", "sees the phenotype"),
    "attributes": ("@", "sees attributes"),
    "external": ("^", "external: kobench cannot vouch for what it saw"),
}


def symbols(marks: Iterable[str]) -> str:
    """`+~` for the marks "signs" and "on"."""
    return "".join(symbol for symbol, _ in _used(marks))


def meanings(marks: Iterable[str]) -> list[str]:
    return [f"{symbol} {meaning}" for symbol, meaning in _used(marks)]


def marked(*entries: Entry | None) -> str:
    """A predictor's name, with the marks of any of its entries."""
    own = [entry for entry in entries if entry]
    return own[0].predictor + symbols(marks_of(own))


def footnotes(entries: Iterable[Entry | None]) -> list[str]:
    return meanings(marks_of(entry for entry in entries if entry))


def _used(marks: Iterable[str]) -> list[tuple[str, str]]:
    kinds = {mark.partition(".")[0] for mark in marks}
    return [mark for kind, mark in _MARKS.items() if kind in kinds]


def marks_of(entries: Iterable[Entry]) -> set[str]:
    marks: set[str] = set()
    for entry in entries:
        marks.update(
            entry.saw or (), (key for key in ("lineage", "external") if getattr(entry, key))
        )
    return marks
