"""Levels such as `A:2`, in the formats with one rule a line."""

import json

import numpy as np
import pytest

import kobench
from support.product import write
from support.reading import read, warned

NODES = "abcd"


def random_lines(rng, tops):
    """Each line is a target, its level, and two conditions on levels, which must both hold."""
    lines = []
    for node in NODES[1:]:  # The first node is an input.
        levels = [level for level in range(tops[node]) if rng.random() < 0.7] + [tops[node]]
        for level in rng.permutation(levels).tolist():
            regulators = rng.choice(list(NODES), 2).tolist()
            conditions = [
                (each, int(rng.integers(1, tops[each] + 1)), bool(rng.random() < 0.6))
                for each in regulators
            ]
            lines.append((node, level, conditions))
    return [*lines, ("e", 1, [("a", tops["a"], True)])]


def naive_step(lines, state):
    """A node heads for the level of its last line that holds, or else for 0, one level a step."""
    goals = {node: 0 for node, _, _ in lines} | {
        node: level
        for node, level, conditions in lines
        if all((state[each] >= least) == wanted for each, least, wanted in conditions)
    }
    return state | {node: state[node] + np.sign(goal - state[node]) for node, goal in goals.items()}


@pytest.mark.parametrize(("seed", "separator"), list(enumerate([",", " <-"] * 6)))
def test_a_screen_follows_the_definition(seed, separator):
    rng = np.random.default_rng(seed)
    tops = {node: int(rng.integers(2, 4)) for node in NODES}
    lines = random_lines(rng, tops)
    text = "".join(
        f"{node}:{level}{separator} "
        + " & ".join(f"{'' if wanted else '!'}{each}:{least}" for each, least, wanted in conditions)
        + "\n"
        for node, level, conditions in lines
    )
    model = read(text, "model.bnet" if separator == "," else "model.mnet")
    start = {node: int(rng.integers(top + 1)) for node, top in tops.items()} | {"e": 0}
    state = start
    for time in range(1, 5):
        state = naive_step(lines, state)
        found = kobench.screen(model, start=start, phenotype=list("bcde"), time=time, order=1)
        assert found.wild_type == {node: state[node] for node in "bcde"}


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("c:1, a\nc:2, a & b", None),
        ("c:2, a & b\nc:1, a & !b", None),
        ("c:2, a & b\nc:1, a", "line 2: the rule of c:1 overrides the higher level"),
        ("b, a\nc, b:2", "no rule takes b to level 2"),
    ],
)
def test_doubtful_levels_get_a_warning(rules, warning):
    network = read(rules, "model.bnet")
    assert warning in warned(network) if warning else not network.warnings


def test_an_id_is_not_a_level():
    network = read("GO:0008150, HGNC:5 & !HGNC:1100\nGO:0006915, HGNC:5", "model.bnet")
    assert network.graph.names == ("GO:0006915", "GO:0008150", "HGNC:1100", "HGNC:5")
    assert network.has_dynamics


def test_levels_past_nine_count_up_to_the_limit():
    def ladder(top):
        return read("".join(f"b:{k}, a\n" for k in range(1, top + 1)), "model.bnet")

    assert kobench.screen(ladder(12), start="a", phenotype="b").wild_type == {"b": 12}
    assert "limit of 100 levels" in ladder(101).unsimulable


def test_a_level_has_one_rule():
    with pytest.raises(kobench.InputError, match="line 2: a second rule for c:1"):
        read("c, a\nc:1, b", "model.bnet")


def test_what_inspect_says(cli):
    found = json.loads(cli("inspect", write("m.bnet", "c:2, a:2 & b"), "--format=json").stdout)
    assert found["dynamics"] == "multi-valued rules"
    assert found["levels"] == "a 0..2, c 0..2"
    assert "inputs, as they have no rule: a, b" in found["notes"]
    shown = cli("inspect", write("m.bnet", "d:1, a\nd:2, a & !b & c & !c:2")).stdout
    assert "a -> d, b -| d, c -? d" in shown
    shown = cli("inspect", write("m.bnet", "d, a & !b | (c ^ e)")).stdout
    assert "a -> d, b -| d, c -? d" in shown


DOSE = "a:1, a\na:2, a:2\nb:1, a\nb:2, a:2\nc:1, b\nc:2, b:2\n"


def test_one_level_as_a_start_and_as_a_read_out():
    asked = {"phenotype": "c,c:1,c:2", "readout": "low = c:1 - c:2", "order": 1}
    for start, expected in (("a:2", [2, 1, 1, 0]), ("a:1", [1, 1, 0, 1])):
        found = kobench.screen(read(DOSE, "m.bnet"), start=start, **asked)
        assert list(found.wild_type.values()) == expected


@pytest.mark.parametrize(
    ("level", "start", "reached", "warning"),
    [
        ("0..1", 2, 1, None),
        ("0..1", 0, 0, None),
        ("1..1", 0, 1, None),
        ("1", 0, 1, "write 0..1 for a partial inhibitor"),
        ("0..2", 2, 2, "drug does nothing to b"),
    ],
)
def test_a_partial_inhibitor(caplog, level, start, reached, warning):
    asked = {"start": {"a": start}, "phenotype": "c", "all_mutants": True}
    found = kobench.screen(read(DOSE, "m.bnet"), panel={"drug": {"b": level}}, **asked)
    assert found.mutants[0].phenotype == {"c": reached}
    warnings = [each.message for each in caplog.records if each.levelname == "WARNING"]
    assert [warning in each for each in warnings] == [True] if warning else not warnings


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        ("b, a>=2", {}, "write A:2"),
        ("c=1, a", {}, "a level is written as A:2"),
        (DOSE, {"panel": {"drug": {"b": "50%"}}}, "a range such as 0..1"),
        (DOSE, {"readout": {"x": {"b:3": 1}}}, "choose from b, b:1, b:2"),
        (DOSE, {"fix": "b=0..1"}, "only a `panel` takes a range"),
    ],
)
def test_errors_show_how_levels_are_written(text, options, advice):
    with pytest.raises(kobench.InputError, match=advice):
        kobench.screen(write("m.bnet", text), phenotype="c", **options)
