"""Six published studies, repeated from the authors' own files.

The tables in published/ hold what other tools give on those files: MaBoSS for Calzone 2010, Grieco
2013, Cohen 2015 and Montagud 2022 (LNCaP), AEON for the stable states of Remy 2015, and exact
Markov chains for Flobak 2015.
"""

import csv
import itertools
import json
import math
import re
import shlex
import shutil
from pathlib import Path

import pytest

import kobench
from support.product import ROOT, registry

ANSWERS = Path(__file__).with_name("published")
CALZONE = "Calzone__Cell_Fate.zginml"
MAPK_INPUTS = ["EGFR_stimulus", "FGFR3_stimulus", "TGFBR_stimulus", "DNA_damage"]
FLOBAK_START = "MEK,ERK,TAK1,AKT,PI3K,betacatenin,Prosurvival=3"
GROWTH = "growth = Prosurvival - Antisurvival"


def answers(study):
    lines = (ANSWERS / f"{study}.tsv").read_text("utf-8").splitlines()
    return list(csv.DictReader(lines, delimiter="\t"))


def levels(held):
    return {name: int(at) for name, _, at in (x.partition("=") for x in held.split(",")) if at}


def screen(model, **options):
    return kobench.screen(model, plugins=registry(), **options)


def assert_agrees_with_maboss(model, rows, probes, **options):
    """`rows` share a time and a start, so that they can be the treatments of one panel."""
    outputs = [name for name in rows[0] if name not in ("start", "held", "time", "runs")]
    found = screen(
        model,
        panel={row["held"]: levels(row["held"]) for row in rows if row["held"] != "-"},
        phenotype=outputs,
        update="asynchronous",
        order=1,
        probes=probes,
        all_mutants=True,
        **options,
    )
    assert found.time == float(rows[0]["time"])
    ours = {"-": found.wild_type} | {each.genes[0]: each.phenotype for each in found.mutants}
    for row, name in itertools.product(rows, outputs):
        here, there, runs = ours[row["held"]][name], float(row[name]), int(row["runs"])
        pooled = (here * probes + there * runs) / (probes + runs)
        error = math.sqrt(pooled * (1 - pooled) * (1 / probes + 1 / runs))
        assert abs(here - there) <= 4 * error, (row["held"], name, here, there)


@pytest.mark.parametrize("ligand", ["TNF", "FASL"])
def test_calzone(data, ligand):
    rows = [row for row in answers("calzone") if row["start"].startswith(ligand)]
    model = data / "studies" / CALZONE
    assert_agrees_with_maboss(model, rows, 10_000, start=rows[0]["start"], time=100)


def test_grieco(data):
    model = data / "studies/MAPK_large_19june2013.zginml"
    inputs = dict.fromkeys(MAPK_INPUTS, 0)
    assert_agrees_with_maboss(model, answers("grieco"), 2000, fix=inputs, time=100)


def test_cohen(data):
    model, config = (data / f"studies/ginsimout.{ending}" for ending in ("bnd", "cfg"))
    assert_agrees_with_maboss(model, answers("cohen"), 10_000, config=config, time=100)


@pytest.mark.parametrize(("options", "probes"), [({}, 3000), ({"time": 500}, 500)])
def test_lncap(data, options, probes):
    model, config = (data / f"studies/LNCAP_mutRNA_EGF.{ending}" for ending in ("bnd", "cfg"))
    rows = [row for row in answers("lncap") if int(row["time"]) == options.get("time", 50)]
    assert_agrees_with_maboss(model, rows, probes, config=config, **options)


def test_no_stable_state_of_remy_moves(data):
    model = kobench.read(data / "studies/Bladder_Model.zginml", plugins=registry())
    rows = answers("remy")
    _, heading = rows[0]
    stable = {(row["held"], row[heading]) for row in rows}

    def moves(held, digits, update):
        state = dict(zip(heading.split(","), map(int, digits), strict=True))
        free = {name: level for name, level in state.items() if name not in levels(held)}
        options = {"fix": levels(held), "update": update, "time": 20, "probes": 8}
        found = screen(model, start=state, phenotype=list(free), **options)
        return found.wild_type != free or found.wild_type_fixed_point != 1

    assert len(stable) == 144
    for place, (held, digits) in enumerate(sorted(stable)):
        assert not moves(held, digits, ["synchronous", "asynchronous"][place % 2])
    for held, digits in sorted(stable)[::12]:  # With SPRY flipped, a state is stable no more.
        assert moves(held, digits[:-1] + str(1 - int(digits[-1])), "synchronous")


def test_close_calls_get_fewer_runs_where_runs_are_slow_to_settle(data):
    """Some shifts equal the effect, and can use up any budget. Many runs need a longer span."""
    options = {"phenotype": "Proliferation,Apoptosis", "update": "asynchronous", "probes": 200}
    found = screen(data / "studies/Bladder_Model.zginml", **options)
    assert 1000 < max(each.runs for each in found.undecided) < 20_000


def test_the_command_in_the_docs_gives_the_five_synergies_of_flobak(data, cli):
    shutil.copy(data / "studies/Flobak_ReducedModel_S3_Dataset.zginml", ".")
    shutil.copy(ROOT / "docs/examples/flobak-panel.tsv", ".")
    page = (ROOT / "docs/screen.md").read_text("utf-8")
    [(command, table)] = re.findall(r"(?s)kobench (screen Flobak.*?)```.*?```text\n(.*?)```", page)
    arguments = shlex.split(command.replace("\\\n", ""))
    assert table in cli(*arguments).stdout
    found = json.loads(cli(*arguments, "--all", "--format=json").stdout)
    synergies = ["+".join(each["genes"]) for each in found["synergies"]]
    assert synergies == ["5Z+AK", "5Z+PI", "AK+PD", "BI+PD", "PD+PI"]
    assert (found["wild_type"], found["undecided"]) == ({"growth": 3}, [])
    ours = {frozenset(each["genes"]): each for each in found["mutants"]}
    for row in answers("flobak")[1:]:
        mutant = ours[frozenset(row["drugs"].split("+"))]
        slack = 4 * mutant["error"]["growth"] + 0.0005
        assert mutant["phenotype"]["growth"] == pytest.approx(float(row["growth"]), abs=slack)


def test_the_full_model_of_flobak_has_its_stable_states(data):
    """The authors found at most one stable state under each treatment."""
    drugs = (ROOT / "docs/examples/flobak-panel.tsv").read_text("utf-8").splitlines()[1:]
    targets = {name: node for name, node, _ in map(str.split, drugs)}
    rows = {row["drugs"]: row["stable_state_of_full_model"] for row in answers("flobak")[1:]}
    found = screen(
        data / "studies/Flobak_FullModel_S2_Dataset.zginml",
        panel={name: {targets[drug]: 0 for drug in name.split("+")} for name in rows},
        phenotype="Prosurvival,Antisurvival,fixed_point",
        update="asynchronous",
        order=1,
        probes=32,
        time=300,
        effect=3,
        all_mutants=True,
    )
    arrested = [each for each in found.mutants if each.fixed_point == 1]
    assert len(arrested) >= 10
    for mutant in arrested:
        assert (
            "{Prosurvival:g}/{Antisurvival:g}".format(**mutant.phenotype) == rows[mutant.genes[0]]
        )
    assert not any(each.fixed_point for each in found.mutants if rows[each.genes[0]] == "none")


def test_the_saved_mutants_of_flobak_are_a_panel(data):
    model = data / "studies/Flobak_ReducedModel_S3_Dataset.zginml"
    options = {"start": FLOBAK_START, "readout": GROWTH, "update": "asynchronous", "order": 1}
    found = screen(model, panel="saved", all_mutants=True, **options)
    growth = {each.genes[0]: each.phenotype["growth"] for each in found.mutants}
    assert [growth[f"{x} KO"] for x in ("AKT", "TAK1", "PI3K", "betacatenin")] == [2, 3, 1, -1]


def test_the_close_calls_of_calzone_do_not_depend_on_the_seed(data):
    options = {"start": "TNF,FADD,ATP,cIAP", "phenotype": "Survival,Apoptosis,NonACD"}
    screens = [
        screen(data / "studies" / CALZONE, update="asynchronous", seed=seed, **options)
        for seed in range(3)
    ]
    for one, other in itertools.permutations(screens, 2):
        possible = {each.genes for each in other.hits + other.undecided}
        assert {each.genes for each in one.hits if each.decided} <= possible
    assert all(max(each.runs for each in found.hits) > found.probes for found in screens)
