"""Tables of a target and its rule: BoolNet's .bnet, and the like under any heading."""

import re
from collections.abc import Iterator

import kobench
from kobench_builtin.readers import headings, unread
from kobench_builtin.readers.models import lines
from kobench_builtin.readers.models.expressions import FUNCTIONS, NAME
from kobench_builtin.readers.models.lines import Entry
from kobench_builtin.readers.models.model import Model

_HEADER = re.compile(r'\s*+"?targets"?\s*[,;\t]\s*+"?(factors|functions)\b', re.IGNORECASE)
_TARGET = re.compile(rf'\s*+"?({NAME})"? *+[,;\t]\s*+(?:[,;]\s*+)?"?')
_OPERAND = rf"(?:[!~¬(]\s*+|not\b\s*+|(?:{'|'.join(FUNCTIONS)})\s*+\(\s*+)*+{NAME}[\s)]*+"
_SHAPE = re.compile(rf"{_OPERAND}(?:(?:[&|^,]++|(?:and|x?or)\b)\s*+{_OPERAND})*+", re.IGNORECASE)
# A bar before digits alone joins a gene to its id, as in TP53|7157.
_LOGIC = re.compile(
    rf"[&!]|\|(?!\d+\b)|\b(and|or|not)[\s(]|\b({'|'.join(FUNCTIONS)})\(", re.IGNORECASE
)
_SAMPLE = 50_000


def sniff(source: kobench.Source) -> float:
    if any(map(_HEADER.match, source.text[:_SAMPLE].split("\n"))):
        return 1.0
    if source.suffix == ".bnet":
        return 0.85
    if unread.is_markup(source):
        return 0.0
    if _rule_column(source):
        return 0.8
    sample = (
        source.text[: source.text.rfind("\n", 0, _SAMPLE)]
        if source.text[_SAMPLE : _SAMPLE + 1]
        else source.text
    )
    entries = [_entry(*each) for each in lines.content(sample)]
    return 0.75 if entries and _look_like_rules(entries) else 0.0


def _look_like_rules(entries: list[Entry | None]) -> bool:
    """Past a first line that may be a header, each row is a rule, and some are more than a name."""
    first = entries[0]
    if first and headings.says(first.text, "target regulated") and not _is_rule_heading(first.text):
        return False
    rules = [each for each in entries if each and _is_rule(each.text)]
    logical = [each for each in rules if _LOGIC.search(each.text)]
    if not logical or len(rules) < len(entries) - (first not in rules):
        return False
    # "growth and division" may be one name, and "R&D" too, unless they speak of other targets.
    targets = {each.target for each in rules}
    return len(targets) > len(rules) / 2 and any(
        re.search(r"!|\s[&|]\s|\(", each.text) or targets.intersection(re.findall(NAME, each.text))
        for each in logical
    )


def _is_rule(text: str) -> bool:
    return _SHAPE.fullmatch(text) is not None and not _split_off_field(text)[1]


def _is_rule_heading(text: str) -> bool:
    return headings.says(text, headings.RULE)


def read(source: kobench.Source) -> kobench.Network:
    """A target and a Boolean rule in each row, as in BoolNet."""
    model = Model(source)
    is_boolnet = (
        any(map(_HEADER.match, source.text[:_SAMPLE].split("\n"))) or source.suffix == ".bnet"
    )
    columns = None if is_boolnet else _rule_column(source)
    lines.add_rules(model, list(_from_table(model, *columns) if columns else _from_lines(model)))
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
            raise source.error("expected a target, a comma and a rule; a name has no space", number)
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


def _rule_column(source: kobench.Source) -> tuple[int, int, int] | None:
    """The header's line and the columns of target and rule, where lines alone would not do.

    That is in a workbook, under a title, or among further columns, such as references.
    """
    rows = source.table(split_spaces=False).head
    for place, (line, cells) in enumerate(rows[:10]):
        body = [row.cells for row in rows[place + 1 : place + 200]]
        for rule in headings.find(cells, headings.RULE) or (
            [] if source.text else [len(cells) - 1]
        ):
            texts = [each[rule] for each in body if rule < len(each) and each[rule]]
            if (
                len(cells) < 2
                or not any(map(_LOGIC.search, texts))
                or not all(map(_is_rule, texts))
            ):
                continue
            if rule in headings.ends(cells)[1] or set(headings.ends(cells)[0]) - {rule}:
                continue
            named = [
                each
                for each in headings.find(cells, "target node gene component name")
                if each != rule
            ]
            is_header = _is_rule_heading(cells[rule]) or named
            return line if is_header else line - 1, named[0] if named else int(rule == 0), rule
    return None


def _from_table(model: Model, header: int, target: int, rule: int) -> Iterator[Entry]:
    """A node whose rule is left empty is an input."""
    for line, cells in model.source.table(split_spaces=False).stream():
        name, text = (cells[place] if place < len(cells) else "" for place in (target, rule))
        if line > header and not name:
            raise model.source.error("the target is missing", line)
        if line > header and text:
            yield Entry(name, text, line)
        elif line > header:
            model.nodes.add(name)
