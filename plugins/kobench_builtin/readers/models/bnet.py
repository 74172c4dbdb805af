"""Tables of a target and its rule: BoolNet's .bnet, and the like under any heading."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import kobench
from kobench_builtin.readers import headings, unread
from kobench_builtin.readers.models import lines
from kobench_builtin.readers.models.expressions import FUNCTIONS, NAME
from kobench_builtin.readers.models.lines import Entry
from kobench_builtin.readers.models.maboss import cfg
from kobench_builtin.readers.models.model import Model

_HEADER = re.compile(r'\s*+"?targets"?\s*[,;\t]\s*+"?(factors|functions)\b', re.IGNORECASE)
_TARGET = re.compile(rf'\s*+"?({NAME})"? *+[,;\t]\s*+(?:[,;]\s*+)?"? *+')
_OPERAND = rf"(?:[!~¬(]\s*+|not\b\s*+|(?:{'|'.join(FUNCTIONS)})\s*+\(\s*+)*+{NAME}[\s)]*+"
_SHAPE = re.compile(rf"{_OPERAND}(?:(?:[&|^,]++|(?:and|x?or)\b)\s*+{_OPERAND})*+", re.IGNORECASE)
# A bar before digits alone joins a gene to its id, as in TP53|7157.
_LOGIC = re.compile(
    rf"[&!]|\|(?!\d+\b)|\b(and|or|not)[\s(]|\b({'|'.join(FUNCTIONS)})\(", re.IGNORECASE
)
_PLAINLY_LOGIC = re.compile(r"[!(]|\s[&|]\s|\bnot\b", re.IGNORECASE)
_TARGET_HEADINGS = "target node gene component name"
_SAMPLE = 50_000


class _Columns(NamedTuple):
    first_line: int
    target: int
    rule: int


def sniff(source: kobench.Source) -> float:
    if _has_header(source):
        return 1.0
    if source.suffix == ".bnet":
        return 0.85
    if unread.is_markup(source):
        return 0.0
    if _rule_columns(source):
        return 0.8
    sample = source.text[: source.text.find("\n", _SAMPLE) + 1 or None]
    if "\t" in sample:  # Between tabs, a bar without spaces is part of a name.
        sample = re.sub(r"(?<=\w)\|(?=\w)", "_", sample)
    entries = [_entry(*each) for each in lines.content(sample)]
    return 0.75 if entries and _look_like_rules(entries) else 0.0


def _has_header(source: kobench.Source) -> bool:
    return any(map(_HEADER.match, source.text[:_SAMPLE].split("\n")))


def _look_like_rules(entries: list[Entry | None]) -> bool:
    """Past a first line that may be a header, each row is a rule, and some are more than a name."""
    first = entries[0]
    if first and headings.says(first.text, "target regulated") and not _is_rule_heading(first.text):
        return False
    rules = [each for each in entries if each and _is_rule(each.text)]
    if len(rules) < len(entries) - (first not in rules):
        return False
    return _speak_of_each_other([(each.target, each.text) for each in rules])


def _speak_of_each_other(rules: list[tuple[str, str]]) -> bool:
    """`growth and division` may be one name, and `R&D` too, unless they hold other targets."""
    targets = {target for target, _ in rules}
    logical = [text for _, text in rules if _LOGIC.search(text)]
    if len(targets) <= len(rules) / 2:
        return False
    return 2 * sum(bool(re.search("[&|]", text)) for text in logical) >= len(rules) or any(
        _PLAINLY_LOGIC.search(text) or targets.intersection(re.findall(NAME, text))
        for text in logical
    )


def _is_rule(text: str) -> bool:
    return _SHAPE.fullmatch(text) is not None and not _split_off_field(text)[1]


def _is_rule_heading(text: str) -> bool:
    return headings.says(text, headings.RULE)


def read(source: kobench.Source, config: cfg.Paths | None = None) -> kobench.Network:
    """A target and a Boolean rule in each row, as in BoolNet."""
    model = Model(source)
    is_boolnet = _has_header(source) or source.suffix == ".bnet"
    columns = None if is_boolnet else _rule_columns(source)
    lines.add_rules(model, list(_from_table(model, *columns) if columns else _from_lines(model)))
    cfg.configure(model, config)
    return model.network()


def _entry(number: int, line: str) -> Entry | None:
    if not (target := _TARGET.match(line)):
        return None
    return Entry(target[1], line[target.end() :].rstrip('",; \t\u00a0'), number, target.end())


def _from_lines(model: Model) -> Iterator[Entry]:
    source = model.source
    numbered = list(lines.content(source.text))
    for number, line in numbered[_header_end(model, numbered) :]:
        if not (entry := _entry(number, line)):
            raise source.error(
                "expected a target, a comma and a rule, as in `A, B & !C`; a name has no space, "
                "and a level is written as A:2",
                number,
            )
        rule, field = _split_off_field(entry.text)
        if field not in ("", "1", "1.0"):
            raise source.error(
                "the rule has a third field; probabilistic rules are not read", number
            )
        yield entry._replace(text=rule)


def _header_end(model: Model, numbered: list[tuple[int, str]]) -> int:
    """How many lines come before the first rule."""
    for place, (_, line) in enumerate(numbered):
        if _HEADER.match(line):
            if place and (above := _entry(*numbered[0])) and _is_rule(above.text):
                raise model.source.error("a rule stands above the header", above.line)
            return place + 1
    if len(numbered) < 2:
        return 0
    first = _entry(*numbered[0])
    if first and _is_rule_heading(first.text):
        return 1
    # A rule's names are met again, or it is a constant; a header's words are not.
    words = set(re.findall(NAME, numbered[0][1]))
    later = {word for _, line in numbered[1:] for word in re.findall(NAME, line)} | {"0", "1"}
    if (
        words & later
        or len(words) == 1
        or _LOGIC.search(numbered[0][1])
        or model.source.suffix == ".bnet"
    ):
        return 0
    model.remarks.warnings.append(f"took line {numbered[0][0]} for a header")
    return 1


def _split_off_field(text: str) -> tuple[str, str]:
    """A comma inside brackets parts a function's operands; one outside ends the rule."""
    depth = 0
    for mark in re.finditer(r"[(),;]", text) if "," in text or ";" in text else ():
        depth += {"(": 1, ")": -1}.get(mark[0], 0)
        if depth <= 0 and mark[0] in ",;":
            return text[: mark.start()].rstrip('" '), text[mark.end() :].strip('",; \t')
    return text, ""


def _rule_columns(source: kobench.Source) -> _Columns | None:
    """For where lines alone would not do: in a workbook, under a title, or among other columns."""
    rows = source.table(split_spaces=False).head
    for place, (line, cells) in enumerate(rows[:10]):
        if columns := _headed(line, cells[:100]) or (not source.text and _bare(line, cells)):
            _, target, rule = columns
            body = (
                row.cells for row in rows[place : place + 200] if row.line >= columns.first_line
            )
            rules = [(each[target], each[rule]) for each in body if len(each) > max(target, rule)]
            rules = [(name, text) for name, text in rules if text]
            if all(_is_rule(text) for _, text in rules) and _speak_of_each_other(rules):
                return columns
    return None


def _headed(line: int, cells: list[str]) -> _Columns | None:
    rules = headings.find(cells, headings.RULE)
    # With two other columns for the ends of an arc, a "function" is what the arc is for.
    if (
        not rules
        or len(cells) < 2
        or set(headings.ends(cells)[0]) - {*rules}
        or headings.pair(cells)
    ):
        return None
    named = headings.find(cells, _TARGET_HEADINGS)
    return _Columns(line + 1, named[0] if named else int(rules[0] == 0), rules[0])


def _bare(line: int, cells: list[str]) -> _Columns | None:
    if len(cells) != 2 or headings.says(cells[1], "target regulated"):
        return None
    return _Columns(line + headings.says(cells[0], _TARGET_HEADINGS), 0, 1)


def _from_table(model: Model, first_line: int, target: int, rule: int) -> Iterator[Entry]:
    """A node whose rule is left empty is an input."""
    for line, cells in model.source.table(split_spaces=False).stream():
        name, text = (cells[place] if place < len(cells) else "" for place in (target, rule))
        if line < first_line:
            continue
        if not name:
            raise model.source.error("the target is missing", line)
        model.nodes.add(name)
        if text:
            yield Entry(name, text, line)
