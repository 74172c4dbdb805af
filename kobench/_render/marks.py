"""The marks on the rows of predictors that did not compete on quite the same terms."""

from collections.abc import Iterable

from kobench._formats.results import Entry

_MARKS = {
    "lineage": ("*", "sees the lineage"),
    "external": ("^", "external: kobench cannot vouch for what it saw"),
}


def marked(entry: Entry) -> str:
    return entry.predictor + "".join(m for key, (m, _) in _MARKS.items() if getattr(entry, key))


def footnotes(entries: Iterable[Entry]) -> list[str]:
    used = {key for entry in entries for key in _MARKS if getattr(entry, key)}
    return [f"{mark} {meaning}" for key, (mark, meaning) in _MARKS.items() if key in used]
