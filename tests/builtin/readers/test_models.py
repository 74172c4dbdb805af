import pytest

import kobench
from kobench_builtin.readers.models import model
from support.reading import drawn, follows, read, warned, zipped


def a_unless_b(state):
    return state["a"] and not state["b"]


def ginml(node, edges="ab", top=1):
    lines = "".join(
        f'<edge id="{e}:c" from="{e}" to="c" sign="{"positive" if e == "a" else "negative"}"/>'
        for e in edges
    )
    return f"""<!DOCTYPE gxl SYSTEM "GINML_2_2.dtd"><gxl><graph class="regulatory">
<node id="a" maxvalue="{top}" input="true"/><node id="b" input="true"/>
<node id="c">{node}</node>{lines}</graph></gxl>"""


def bnd(body):
    inputs = "// two inputs\nnode a { }\nNODE b { rate_up = 0; rate_down = 0.0; }\n"
    return f"{inputs}Node c {{\n{body}\n}}\n"


@pytest.mark.parametrize(
    "text",
    [
        "c* = a and not b",
        "Rules\n1: c *= a AND NOT (b)  # why",
        "c = ( ( a ) AND NOT ( b ) ) ",
        "c(t+1) = a(t) & !b(t);",
        "c' = a ∧ ¬b",
        "Node;Update\na;a\nc;a and not b",
        'Table 1\nGene,Reference,Boolean function\na,,\nc,"Doe, 2001",a AND NOT b',
        "Rule\tNode\na & !b\tc",
        "target\tregulators\na\ta\nc\ta & !b",
        'targets,factors\n"c","all(a, !b)"',
        "targets,factors,probabilities\nc, sumgt(a, !b, 1), 1",
        "$c: b ? false : a",
        zipped({"expr/expressions.ALL.txt": "c = a AND NOT b", "expr/external.txt": "a\nb"}),
        ginml('<parameter val="1" idActiveInteractions=" a:c"/>'),
        ginml('<value val="1"><exp str="a:1 &amp; !b"/></value>'),
        ginml(
            '<value val="1"><exp str="a"/></value>'
            '<parameter val="0" idActiveInteractions="a:c b:c"/>'
        ),
        bnd("logic = a AND NOT b;"),
        bnd("logic = a & !b; rate_up = @logic ? $u : 0; rate_down = @logic ? 0 : $d;"),
        bnd("/* fast */ on = a && !b; rate_up = @on ? 1E3/$t : 0.0; rate_down = NOT @on ? 2 : 0;"),
        bnd("rate_up = b ? 0 : a ? 1 : 0; rate_down = b ? 5 : (a ? 0 : 1);"),
    ],
)
def test_one_rule_in_many_spellings(text):
    network = read(text, "model.txt")
    assert drawn(network).removeprefix("a?a ") == "a?c b?c"
    assert follows(network, c=a_unless_b)


@pytest.mark.parametrize("n", range(1, 7))
def test_boolnets_counting_functions(n):
    names = [f"x{i}" for i in range(n)]

    def check(function, holds):
        network = read(f"targets, factors\ny, {function}\n" + "".join(f"{x}, {x}\n" for x in names))
        assert follows(network, y=lambda state: holds(sum(state[x] for x in names)))

    operands = ", ".join(names)
    check(f"maj({operands})", lambda on: on > n / 2)
    check(f"!any({operands}) | all({operands})", lambda on: on in (0, n))
    for k in range(n + 2):
        check(f"sumgt({operands}, {k})", lambda on, k=k: on > k)
        check(f"sumlt({operands}, {k})", lambda on, k=k: on < k)
        check(f"sumis({operands}, {k})", lambda on, k=k: on == k)


def test_names_stay_as_written():
    network = read("IL-2 *= Ca2+c and not PI3K/AKT\nCln1,2 *= IL-2 or Cln1,2\n", "model.txt")
    assert network.graph.names == ("Ca2+c", "Cln1,2", "IL-2", "PI3K/AKT")


def test_names_that_only_resemble_rules_are_names():
    assert drawn(
        read("a,growth and division\nb,R&D\nc,TP53|7157\nd,e\ne,f\nf,g\ng,h\nh,i\ni,j\nj,k\nk,l\n")
    ).startswith("a?growth and division")
    assert drawn(read("a,b,p=0.05\nb,c,p=0.01\n", columns="1,2")) == "a?b b?c"


def test_maboss_rates_that_are_no_mirror_images_let_a_node_remember():
    network = read(bnd("rate_up = a ? 1 : 0; rate_down = b ? 1 : 0;"), "model.bnd")
    assert follows(network, c=lambda s: not s["b"] if s["c"] else s["a"])
    assert follows(read(bnd("logic = a ^ b & c;")), c=lambda s: s["a"] != (s["b"] and s["c"]))


def test_a_start_state_may_name_a_node_with_a_comma():
    text = "source\ttarget\na,b\tc\na\tb\n"
    assert read(text, "net.tsv", start="a,b").start.tolist() == [False, True, False, False]
    assert read(text, "net.tsv", start="a, b").start.tolist() == [True, False, True, False]


def test_initial_values_and_ranks():
    rules = "1: a *= b\n2: c *= a\n"
    network = read("a = b = True\nc = False\n" + rules, "model.txt")
    assert network.start.tolist() == [True, True, False]
    assert "ranks are ignored" in warned(network)
    assert read("a = b = c = True\n" + rules, start=["c"]).start.tolist() == [False, False, True]
    network = read("a = b = True\nc = Random\n" + rules, "model.txt")
    assert network.start is None
    assert "no fixed value for c" in warned(network)


def test_the_initial_state_of_a_ginsim_archive():
    files = {
        "GINsim-data/regulatoryGraph.ginml": ginml('<parameter val="1"/>'),
        "GINsim-data/initialState": '<s><initialState value="c;1"/><input value="a;0 b;1"/></s>',
    }
    assert read(zipped(files), "model.zginml").start.tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("text", "expected", "reason"),
    [
        (ginml('<parameter val="1"/>', top=2), "a+c b-c", "a has levels up to 2"),
        (ginml(""), "a+c b-c", "c has regulators but no rule"),
        ("a -> c\nb -| c\n$c: f(a, b)\n", "a+c b-c", "f(…) is an unknown function"),
        ("targets,factors\nc:1, a\nc:2, a & b:2\n", "a?c b?c", "multi-valued"),
        ("targets,factors\nc, a:0 & b\n", "a?c b?c", "write !a for off"),
        ("c *= a and Random\n", "a?c", "Random"),
        (bnd("logic = a & b; rate_up = $Low ? 0 : @logic;"), "a?c b?c", "parameters"),
        (bnd("rate_up = (a + b > $least) ? 1 : 0;"), "a?c b?c", "parameters"),
    ],
)
def test_models_that_cannot_be_run_give_their_graph(text, expected, reason):
    network = read(text, "model.txt")
    assert (drawn(network), network.rules, network.has_dynamics) == (expected, None, False)
    assert reason in network.unsimulable


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a *= b\nb *= a - b\n", "line 2: column 8: expected an operator"),
        ("a *= b\nb *= a-b\n", "line 2: .*arithmetic"),
        ("a *= b\nb = a or b\n", "line 2: an initial value"),
        ("targets,factors\na, b[-2]\n", "line 2: .*time delays"),
        ("targets,factors\na, sumgt(a, b)\n", "line 2: .*then a number"),
        ("targets,factors\na, b & not\n", "line 2: the rule ends"),
        ("$a: b ? c\n", "line 1: a '.' has no ':'"),
        (bnd("logic = ghost;"), "line 4: ghost.*not defined"),
        (bnd("logic = !@logic;"), "line 4: @logic.*defined by itself"),
        (bnd("logic = a;\nrate_up 1;"), "line 6: expected an assignment"),
        (bnd("") + "\nrubbish", "line 8: expected `Node"),
        (ginml('<parameter val="1" idActiveInteractions="x:c"/>'), "line 3: no edge"),
        (ginml("", edges="x"), "line 3: an edge ends at 'x'"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(kobench.InputError, match=f"model.txt, {cause}"):
        read(text, "model.txt")


@pytest.mark.parametrize(
    "text",
    [
        "targets,factors\na, " + "maj(b, c, " * 40 + "a" + ", d, e)" * 40,
        "targets,factors\na, maj(" + "b, " * 999 + "c)",
        "$a: " + "(" * 40 + "a" + " ? b : c)" * 40,
        bnd("logic = @v40; v0 = a;" + "".join(f"v{i + 1} = @v{i} & @v{i};" for i in range(40))),
    ],
    ids=range(4),
)
def test_a_short_rule_that_stands_for_a_vast_one_is_refused(text, monkeypatch):
    monkeypatch.setattr(model, "MAX_SYMBOLS", 50_000)
    with pytest.raises(kobench.InputError, match="limit of 50,000 symbols"):
        read(text, "model.txt")
