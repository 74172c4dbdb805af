"""MaBoSS's .bnd and .cfg files mean here what they mean to MaBoSS."""

import math

import pytest

import kobench
from benchmarks import maboss
from support.product import registry, write
from support.reading import drawn, read, warned

INPUTS = "Node A { rate_up = 0; rate_down = 0; }\nNode B { }\n"
LOGIC = INPUTS + "Node C { logic = A & !B; }"
START = "A.istate = 1; B.istate = 0; C.istate = 0; max_time = 1;"
REST = "B.istate = 0; C.istate = 0; max_time = 1;"

# The rate at which C turns on, while A is on, B is off and $p is 2.
RATES = {
    "1/2": 0.5,
    "$p * $p / 4 + .5e-1": 1.05,
    "A ^ B | A": 0,
    "A xor B And not A": 1,
    "!B * 2": 2,
    "-A + 2": 1,
    "2 > 1 == 1": 1,
    "A + B >= 2 ? 3 : 0.5": 0.5,
    "A ? B ? 1 : 2 : 3": 2,
    "A && $p": 1,
    "log(8, 2)": 3,
    "exp(2, 1.5)": 2.25,
    "log(exp(0.5))": 0.5,
    "$p - 2 ? 1E308 / ($p - 2) : 0.25": 0.25,
}
# The chance that A is on at first.
STARTS = {
    "": 0.5,
    "A.istate = -1;": 0.5,
    "A.ISTATE = TRUE;": 1,
    "A.istate = 0.3;": 1,
    "$q = 0.2; [A].istate = $q [1], (1 - $q) [0];": 0.2,
    "[A].istate = 2 [1], 1 [1], 1 [0];": 0.75,
    "A.istate = 0; A.refstate = 1; time_tick = 0.1; init_pop = 1;": 0,
}
CASES = [
    *(
        (f"{INPUTS}Node C {{ rate_up = {text}; rate_down = 0; }}", START + "$p = 2;", rate, 1)
        for text, rate in RATES.items()
    ),
    *((LOGIC, text + REST, 1, chance) for text, chance in STARTS.items()),
    (INPUTS + "Node C { logic = B; rate_up = 2; rate_down = 0; }", START, 2, 1),
    (INPUTS + "node C { x = @y * 2; y = A; rate_up = @x; rate_down = 0; }", START, 2, 1),
    (INPUTS + '# one\nNode C { /* two */ logic = A; note = "a;}"; } // three', START, 1, 1),
    ("A : A;\nB : B\nC : A & !B", START, 1, 1),
]


def screen(bnd, cfg, **options):
    options = {"phenotype": "C", "order": 1, "probes": 4000, "plugins": registry()} | options
    return kobench.screen(write("m.bnd", bnd), config=write("m.cfg", cfg), **options)


@pytest.mark.parametrize(("bnd", "cfg", "rate", "chance"), CASES)
def test_rates_and_initial_states(bnd, cfg, rate, chance):
    expected = chance * (1 - math.exp(-rate))
    assert screen(bnd, cfg).wild_type["C"] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize(("bnd", "cfg", "rate", "chance"), CASES)
def test_maboss_agrees(bnd, cfg, rate, chance):
    pytest.importorskip("cmaboss")
    files = write("m.bnd", bnd), write("m.cfg", cfg + "time_tick = 0.01;")
    found = maboss.published_read_outs(*files, (), runs=4000).get("C", 0)
    assert found == pytest.approx(chance * (1 - math.exp(-rate)), abs=0.03)


@pytest.mark.parametrize(
    ("rate", "cfg", "cause"),
    [
        ("$u", START, r"m.bnd, line 3: \$u has no value in m.cfg"),
        ("A - 2", START, "m.bnd, line 3: a rate.*must be finite and not negative"),
        ("1 / 0", START, "m.bnd, line 3: a rate.*must be finite and not negative"),
        ("min(1, 2)", START, r"m.bnd, line 3: cannot read min\(…\)"),
        ("1", "\nD.istate = 1;", "m.cfg, line 2: the model has no node 'D'"),
        ("1", START + "A.istate = 0;", "m.cfg, line 1: a second initial state for A"),
        ("1", "[A, B].istate = 1 [0];", "m.cfg, line 1: each state needs one value for each"),
        ("1", "[A].istate = 0 [0], 0 [1];", "m.cfg, line 1: the weights"),
        ("1", "max_tim = 3;", "m.cfg, line 1: the setting 'max_tim' is not known"),
        ("1", "A.schedule = 1 : 0;", "m.cfg, line 1: the attribute 'schedule' is not known"),
        ("1", "max_time = 3", "m.cfg, line 1: expected ';'"),
    ],
)
def test_refusals(rate, cfg, cause):
    with pytest.raises(kobench.InputError, match=cause):
        screen(f"{INPUTS}Node C {{ rate_up = {rate}; }}", cfg)


def test_what_is_not_used_is_named():
    cfg = write("other.cfg", "$typo = 5; discrete_time = 1; A.istate = 0.3;")
    warnings = warned(read(INPUTS + "Node C { logic = A; rate_upp = 2; }", "m.bnd", config=cfg))
    for cause in ("$typo", "discrete time", "A.istate = 0.3 means that it is on", "C.rate_upp"):
        assert cause in warnings
    assert "other.cfg are not read" in warned(read(LOGIC, "m.bnd"))


def test_rates_add_regulators_to_the_graph_but_no_self_loops():
    bnd = INPUTS + "Node C { rate_up = A * (1 + B); rate_down = A ? 0 : 3; }"
    assert drawn(read(bnd, "m.bnd")) == "A?C B?C"


def test_flags_override_the_cfg_and_a_later_cfg_an_earlier_one(cli):
    assert screen(LOGIC, START, time=math.inf).wild_type == {"C": 1}
    assert screen(LOGIC, START, update="synchronous").wild_type_error is None
    assert screen(LOGIC, START, start="A,B").wild_type == {"C": 0}
    assert screen(LOGIC, START, fix="A=0").wild_type == {"C": 0}
    outputs = screen(LOGIC, START + "A.is_internal = 1; B.is_internal = TRUE;")
    assert (outputs.update, outputs.time, outputs.untested) == ("asynchronous", 1, ["C"])
    done = cli("screen", "m.bnd", "--config=m.cfg", "--config", write("b.cfg", "max_time = 7;"))
    assert "asynchronous, at time 7" in done.stdout


def test_a_cfg_serves_a_bnet_too():
    model = write("m.bnet", "A, A\nB, B\nC, A & !B\n")
    found = kobench.screen(model, config=write("m.cfg", START), phenotype="C", probes=4000)
    assert found.wild_type["C"] == pytest.approx(1 - math.exp(-1), abs=0.03)
