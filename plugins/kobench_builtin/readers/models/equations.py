"""Rules as equations: BooleanNet's `A *= B and not C`, Cell Collective's `A = B AND NOT C`."""

import re

import kobench
from kobench_builtin.readers import unread
from kobench_builtin.readers.models import lines
from kobench_builtin.readers.models.expressions import NAME
from kobench_builtin.readers.models.lines import Entry
from kobench_builtin.readers.models.model import Model
from kobench_builtin.readers.remarks import brief

_RANK = r"\s*+(?:(?P<rank>\d++)\s*+:\s*+)?+"
_NEXT = r"\s*+(?P<next>\*|'|\(t\s*+\+\s*+1\))"
_UPDATE = re.compile(rf"{_RANK}(?P<target>[^\s=*'\"]{{1,200}}?){_NEXT}\s*+=(?![=>])")
_PLAIN = re.compile(rf"{_RANK}(?P<target>[^\s=*'\",;|&!<>]++)\s*+(?:=(?![=>])|<-(?![->]))")
_BOOLEANNET_NAME = r"[-+]*+\w[\w.+/-]*+"
_LOGIC = re.compile(r"[&|!~(]|\b(and|or|not)\b", re.IGNORECASE)
_INITIAL = {"true": [1], "1": [1], "false": [0], "0": [0], "random": [0, 1]}
_TRIPLE = re.compile(r"\(\s*+{0}\s*+,\s*+{0}\s*+,\s*+{0}\s*+\)".format(r"([-+]?\d++\.?\d*+)"))
_IN_ARCHIVE = "expressions.ALL.txt"


def sniff(source: kobench.Source) -> float:
    if source.member(_IN_ARCHIVE):
        return 1.0
    if unread.is_markup(source):
        return 0.0
    sample = [line for _, line in lines.content(source.text[:50_000])]
    equations = [match for line in sample if (match := _UPDATE.match(line) or _PLAIN.match(line))]
    if not equations or 2 * len(equations) < len(sample):
        return 0.0
    # Settings are written `key = value` too, but have no logic, and no value is another's key.
    targets = {match["target"] for match in equations}
    return 0.87 * any(
        match.re is _UPDATE
        or _LOGIC.search(match.string)
        or match.string[match.end() :].strip("; ") in targets
        for match in equations
    )


def read(source: kobench.Source) -> kobench.Network:
    """BooleanNet, with its initial values, and Cell Collective's expressions."""
    model = Model(source)
    numbered = list(lines.content(source.member(_IN_ARCHIVE) or source.text))
    # Where a star marks the rules, what has none is an initial value.
    starred = any(_UPDATE.match(line) for _, line in numbered)
    entries, ranks = [], set()
    for number, line in numbered:
        if match := (_UPDATE if starred else _PLAIN).match(line):
            text = re.sub(r"\(t\)", "   ", line[match.end() :]).rstrip("; ")
            entries.append(Entry(match["target"], text, number, match.end()))
            ranks.add(match["rank"])
        elif _PLAIN.match(line):
            _initialise(model, line, number)
        elif "=" in line or entries or model.initial:
            raise source.error("expected a rule, such as `A *= B and not C`", number)
        else:
            model.remarks.warnings.append(f"took line {number} for a title")
    lines.add_rules(model, entries, _BOOLEANNET_NAME if starred else NAME)
    _take_out_chance(model)
    if len(ranks - {None}) > 1:
        model.remarks.warnings.append("ranks are ignored: no node updates before another")
    return model.network()


def _initialise(model: Model, line: str, number: int) -> None:
    """`A = B = True`."""
    *names, value = (part.strip() for part in line.rstrip("; ").split("="))
    if triple := _TRIPLE.fullmatch(value):  # A concentration, a decay and a threshold.
        concentration, decay, threshold = map(float, triple.groups())
        value = str(concentration > threshold / decay) if decay else value
    if value.lower() not in _INITIAL or not all(len(name.split()) == 1 for name in names):
        raise model.source.error(
            f"an initial value is True, False or Random, not {brief(value)!r}; a rule has *=",
            number,
        )
    model.nodes.update(names)
    model.initial |= dict.fromkeys(names, _INITIAL[value.lower()])


def _take_out_chance(model: Model) -> None:
    """In a rule, Random is the toss of a coin, and no gene."""
    for target, rule in model.rules.items():
        if "Random" in rule and "Random" not in model.rules:
            model.partly_specified(f"the rule of {brief(target)} is Random")
            rule[:] = [kobench.Op.TRUE if token == "Random" else token for token in rule]
