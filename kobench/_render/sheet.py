"""A table of text, which every format for people is made from."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass
class Sheet:
    """A table of text. `align` has `<` or `>` for each column, and `styles` a rich style by row."""

    title: str = ""
    header: Sequence[str] = ()
    rows: list[list[str]] = field(default_factory=list)
    align: str = ""
    notes: list[str] = field(default_factory=list)
    styles: dict[int, str] = field(default_factory=dict)
    gap: int = 2

    def add(self, *cells: str, style: str = "") -> None:
        self.styles[len(self.rows)] = style
        self.rows.append(list(cells))
