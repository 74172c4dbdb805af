"""Tables that are not lists of arcs, though they have two columns."""

import re
from collections.abc import Callable, Sequence

import kobench
from kobench_builtin.readers.remarks import brief
from kobench_builtin.readers.tables.kinds import Row, filled, usual_width

_RULE = re.compile(
    r"^\(*+(!|not[ (])|[\w)] ?(&&?|\|\|) ?[\w(!]|\S (\||and|or) \S|\*=|^=$| = ", re.I
)
_WEIGHT = re.compile(r"[-+−]?\d*+[.,]\d++([eE][-+]?\d++)?|[-+]?\d++[eE]-\d++|[-−]\d++")

# What a name may look like, and the share of such names that shows the column to be that.
_LOOKS = (
    ("a logical rule", _RULE, 0.2),
    ("a weight", re.compile(rf"^({_WEIGHT.pattern})$"), 0.5),
    ("a link", re.compile(r"^(\w+://|www\.)"), 0.5),
    ("a sentence", re.compile(r"^(\S++ ){5}|^(\S++ ){2,}+\S*[.!?]$"), 0.5),
    ("code", re.compile(r"[{}]|^<[/!?]|;$|^[^(]*+\)|^[^)]*\([^()]*+$"), 0.5),
)

# Makes the error for a cause and a line, with the advice that overrules it.
Refusal = Callable[[str, int], Exception]


def refuse(
    source: kobench.Source, rows: Sequence[Row], ends: Sequence[int], refusal: Refusal
) -> None:
    """For columns that nothing but their place speaks for."""
    binary = all(re.fullmatch(r"[01-]+", cell) for row in rows for cell in row.cells)
    if len(rows) > 2 and binary and len({tuple(map(len, row.cells)) for row in rows}) == 1:
        raise source.error(
            "this is a truth table, which is not read; export the model as SBML-qual or .bnet"
        )
    _refuse_looks(refusal, rows, ends, _LOOKS)


def refuse_misnamed(rows: Sequence[Row], ends: Sequence[int], refusal: Refusal) -> None:
    """Under a header that says regulator and target, long names and links are names."""
    _refuse_looks(refusal, rows, ends, [(what, look, 0.5) for what, look, _ in _LOOKS[:2]])


def refuse_text(source: kobench.Source, rows: Sequence[Row]) -> None:
    """Sentences split into words make rows of every length."""
    usual = usual_width(rows)
    if "spaces" in source.table().layout and 2 * sum(len(r.cells) == usual for r in rows) <= len(
        rows
    ):
        raise source.error(
            "it looks like running text, not a network; `kobench list` shows the readers"
        )


def _refuse_looks(
    refusal: Refusal,
    rows: Sequence[Row],
    ends: Sequence[int],
    looks: Sequence[tuple[str, re.Pattern[str], float]],
) -> None:
    for end in ends:
        count = len(filled(rows, end))
        for what, look, share in looks:
            odd = [row for row in rows if end < len(row.cells) and look.search(row.cells[end])]
            if odd and len(odd) >= share * count:
                cell = brief(odd[0].cells[end])
                raise refusal(f"{cell!r} looks like {what}, not a name", odd[0].line)
