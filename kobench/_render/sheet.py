"""A table of text, which every format for people is made from."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field


class Score(str):
    """The text of a measured value, with what LaTeX adds to it: an interval, and bold type."""

    interval: str = ""
    best: bool = False

    @classmethod
    def of(cls, text: str, *, best: bool, interval: str = "") -> "Score":
        score = cls(text)
        score.best, score.interval = best, interval
        return score


@dataclass
class Sheet:
    """A table of text.

    Attributes:
        align: `<` or `>` for each column.
        notes: Lines that go under the table.
        styles: A rich style for each row, by its number.
        gap: The spaces between two columns in a terminal.
        groups: For each column, a heading that it shares with its neighbours, or "" for none.
        footnotes: The meanings of the marks in the table. They follow the notes.
    """

    title: str = ""
    header: Sequence[str] = ()
    rows: list[list[str]] = field(default_factory=list)
    align: str = ""
    notes: list[str] = field(default_factory=list)
    styles: dict[int, str] = field(default_factory=dict)
    gap: int = 2
    groups: Sequence[str] = ()
    footnotes: list[str] = field(default_factory=list)

    def add(self, *cells: str, style: str = "") -> None:
        self.styles[len(self.rows)] = style
        self.rows.append(list(cells))

    @property
    def remarks(self) -> list[str]:
        return [*self.notes, *self.footnotes]

    @property
    def flat_header(self) -> list[str]:
        """Each heading on one line, after the name of its group."""
        headings = itertools.zip_longest(self.groups, self.header, fillvalue="")
        return [" ".join(f"{group} {heading}".split()) for group, heading in headings]

    def spans(self) -> Iterator[tuple[str, list[int]]]:
        """Each group with its columns. A column outside any group comes alone, under ""."""
        groups = self.groups or [""] * len(self.align)
        for group, columns in itertools.groupby(range(len(groups)), groups.__getitem__):
            if group:
                yield group, list(columns)
            else:
                yield from (("", [column]) for column in columns)

    def drop_empty_columns(self) -> None:
        kept = [column for column in range(len(self.align)) if any(r[column] for r in self.rows)]
        self.header = [self.header[column] for column in kept]
        self.groups = [self.groups[column] for column in kept if self.groups]
        self.align = "".join(self.align[column] for column in kept)
        self.rows = [[row[column] for column in kept] for row in self.rows]
