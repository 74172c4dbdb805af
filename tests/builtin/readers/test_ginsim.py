"""The levels of GINsim's models, and what its archives save beside the graph."""

import pytest

import kobench
from support.product import registry
from support.reading import read, warned, zipped

GRAPH = """<gxl><graph class="regulatory">
<node id="In" maxvalue="2" input="true"/><node id="Stop" maxvalue="1" input="true"/>
<node id="Out" maxvalue="2">{}</node>
<edge id="In:Out" from="In" to="Out" effects="1:positive 2:positive"/>
<edge id="Stop:Out" from="Stop" to="Out" minvalue="1" sign="negative"/>
</graph></gxl>"""
FOLLOWS = (
    '<value val="1"><exp str="In:1 &amp; !Stop"/></value>'
    '<value val="2"><exp str="In:2 &amp; !Stop"/></value>'
)
STARTS = """<initialStates><initialState name="rest" value="Out;0"/>
<input name="high" value="In;2 Stop;0"/><input name="any signal" value="In;1;2 Stop;0"/>
</initialStates>"""
MUTANTS = """<perturbationConfig>
<mutant name="capped"><change target="In" min="0" max="1"/></mutant>
<mutant name="stopped"><change target="Stop" min="1" max="1"/></mutant>
<mutant name="deaf"><regulatorChange target="Out" regulator="In" value="0"/></mutant>
</perturbationConfig>"""
CLASSES = """<simulationParameters><priorityClassList id="fast first">
<class name="fast" rank="1" content="Out"/><class name="slow" rank="2" content="In Stop"/>
</priorityClassList></simulationParameters>"""


def archive(rules=FOLLOWS, **members):
    files = {"regulatoryGraph.ginml": GRAPH.format(rules), **members}
    return read(zipped({f"GINsim-data/{name}": text for name, text in files.items()}), "m.zginml")


def screen(model, **options):
    return kobench.screen(model, phenotype="Out", order=1, plugins=registry(), **options)


@pytest.mark.parametrize(
    ("rules", "levels"),
    [
        (FOLLOWS, [0, 1, 2]),
        ('<value val="2"><exp str="In"/></value>', [0, 2, 2]),
        ('<value val="2"><exp str="In#1"/></value>', [0, 2, 0]),
        ('<value val="1"><exp str="!In:2 &amp; In | Stop &amp; In:2"/></value>', [0, 1, 0]),
        ('<parameter val="2"/><parameter val="1" idActiveInteractions=" In:Out:2"/>', [2, 0, 1]),
    ],
)
def test_an_edge_is_active_up_to_the_next_threshold(rules, levels):
    model = archive(rules)
    assert [screen(model, start={"In": at}).wild_type["Out"] for at in range(3)] == levels


def test_saved_starts_go_by_name():
    model = archive(initialState=STARTS)
    assert "saves 3 starts" in warned(model)
    assert screen(model, start="rest,high", time=1).wild_type == {"Out": 1}
    assert screen(model, start="high,In=1").wild_type == {"Out": 1}
    assert screen(model, start="any signal").wild_type["Out"] == pytest.approx(1.5, abs=0.07)
    with pytest.raises(kobench.InputError, match="saved starts are rest, high, any signal"):
        screen(model, start="low")


def test_saved_mutants_are_a_panel(caplog):
    model = archive(mutant=MUTANTS)
    assert "left out: 1 (deaf)" in warned(model)
    found = screen(model, start="In=2", panel="saved")
    assert {each.genes: each.phenotype["Out"] for each in found.hits} == {
        ("capped",): 1,
        ("stopped",): 0,
    }
    screen(model, start="In=2")
    assert "saves 2 mutants" in caplog.text
    with pytest.raises(kobench.InputError, match="has no saved mutants"):
        screen(archive(), panel="saved")


def test_priority_classes_and_damaged_members_are_named():
    assert "priority classes (fast first) are not" in warned(archive(reg2dyn_parameters=CLASSES))
    assert "mutant is damaged" in warned(archive(mutant="<unclosed"))


def test_a_model_with_levels_takes_no_thresholds():
    with pytest.raises(kobench.InputError, match="takes no thresholds"):
        kobench.read(archive(), thresholds={"Out": 1})
