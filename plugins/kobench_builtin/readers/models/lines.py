"""What the formats with one rule a line have in common."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kobench_builtin.readers.models import colon_levels
from kobench_builtin.readers.models.expressions import NAME, Parser
from kobench_builtin.readers.models.model import Model

_COMMENT = re.compile(r'#|^\s*+("#|//|%)')
_RULER = re.compile(r"[-=_*,;\s]*+|```\w*|sep=.")


class Entry(NamedTuple):
    """A target, and the text of its rule, which starts at that line and column."""

    target: str
    text: str
    line: int
    column: int = 0


def content(text: str) -> Iterator[tuple[int, str]]:
    """The lines that say something, numbered and without comments."""
    for number, line in enumerate(text.split("\n"), 1):
        comment = _COMMENT.search(line)
        kept = line[: comment.start()] if comment else line
        if not _RULER.fullmatch(kept):
            yield number, kept.rstrip()


def add_rules(model: Model, entries: Sequence[Entry], name: str = NAME) -> None:
    """In a multi-valued model, a node has a rule for each level: `A:1` and `A:2`."""
    declared = model.nodes | {re.sub(r":\d+$", "", entry.target) for entry in entries}
    parser = Parser(model, declared, name)
    written = [
        colon_levels.Written(entry.target, parser.parse(*entry[1:]), entry.line)
        for entry in entries
    ]
    colon_levels.add_rules(model, written)
