"""`screen --phenotype`, as a modeller uses it."""

import csv
import io
import itertools
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import kobench
from support import naive, phenotypes
from support.product import plugin, write

GROWTH, RACE = (Path(__file__).with_name("models") / f"{n}.bnet" for n in ("phenotype", "race"))
FROM_GF = (GROWTH, "--start", "GF", "--phenotype", "Proliferation")
MAPK = ["v_Apoptosis", "v_Proliferation", "v_Growth_Arrest"]


def hits(screen):
    return [" + ".join(each.genes) for each in screen.hits]


def grow(**options):
    return kobench.screen(GROWTH, **{"start": ["GF"], "phenotype": ["Proliferation"]} | options)


def test_the_growth_model(cli):
    found = json.loads(cli("screen", *FROM_GF, "--format", "json").stdout)
    assert found["wild_type"] == {"Proliferation": 1}
    assert [each["genes"] for each in found["hits"]] == [["GF"], ["AKT", "ERK"], ["AKT", "RAS"]]
    assert found["hits"][0]["phenotype"] == {"Proliferation": 0}
    assert "mutants" not in found
    lines = [line.split() for line in cli("screen", *FROM_GF).stdout.splitlines()]
    assert lines[2:5] == [
        ["wild", "type", "1.000"],
        ["GF", "↓", "0.000"],
        ["AKT", "+", "ERK", "↓", "0.000"],
    ]


def test_backgrounds_over_expression_and_partners():
    assert hits(grow(fix={"AKT": 0})) == ["ERK", "GF", "RAS"]
    assert hits(grow(start=None, fix="GF=0", perturb="on")) == ["AKT", "ERK", "RAS"]
    assert hits(grow(with_gene="RAS")) == ["AKT + RAS"]
    assert hits(grow(with_gene="GF")) == ["GF"]
    listed = grow(with_gene="Reporter", all_mutants=True)
    assert [each.phenotype["Proliferation"] for each in listed.mutants] == [1, 1, 1, 0, 1]
    assert not listed.hits


def test_the_race_and_its_errors():
    options = {"start": "Signal", "phenotype": "Fate", "update": "asynchronous", "probes": 50_000}
    found = kobench.screen(RACE, all_mutants=True, **options)
    assert found.wild_type["Fate"] == pytest.approx(0.1204, abs=0.005)
    assert found.wild_type_error["Fate"] == pytest.approx((0.12 * 0.88 / 50_000) ** 0.5, rel=0.03)
    fates = {each.genes: each.phenotype["Fate"] for each in found.mutants}
    assert [fates["Fast",], fates["Backup",]] == pytest.approx([0.25, 0.3125], abs=0.007)
    assert fates["Backup", "Fast"] == 1
    assert not found.unsettled


@pytest.mark.parametrize("seed", range(6))
def test_hits_equal_brute_force_up_to_order_three(seed):
    rng = np.random.default_rng(seed)
    model = naive.logical_model(rng, 9) if seed % 2 else naive.threshold_model(rng, 9, 0.35)
    start, value = rng.random(9) < 0.5, seed // 2 % 2
    network = model.network(start)
    names = network.graph.names
    sets = [each for k in (1, 2, 3) for each in itertools.combinations(range(3, 9), k)]
    outputs = {
        each: phenotypes.synchronous(model, start, {2: 1} | dict.fromkeys(each, value))[:2]
        for each in [(), *sets]
    }
    moving = [each for each in sets if abs(outputs[each] - outputs[()]).max() >= 0.25 - 1e-12]
    minimal = [each for each in moving if not any({*other} < {*each} for other in moving)]
    options = {"phenotype": names[:2], "fix": {names[2]: 1}, "perturb": ["off", "on"][value]}
    found = kobench.screen(network, order=3, all_mutants=True, **options)
    assert hits(found) == [" + ".join(names[node] for node in each) for each in minimal]
    assert [list(each.phenotype.values()) for each in found.mutants] == [
        pytest.approx(outputs[each].tolist()) for each in sets
    ]
    partners = kobench.screen(network, order=3, with_gene=names[5], **options)
    assert partners.hits == [each for each in found.hits if names[5] in each.genes]


def test_any_number_of_jobs_gives_the_same():
    network = naive.logical_model(np.random.default_rng(5), 70).network()
    names = network.graph.names
    options = {"phenotype": names[:20], "update": "asynchronous", "probes": 5, "all_mutants": True}
    shares = []
    one, two = (
        kobench.screen(
            network,
            resources=kobench.Resources(jobs=jobs, cache=False),
            progress=lambda done, _: shares.append(done),
            **options,
        )
        for jobs in (1, 2)
    )
    assert one == two
    assert len(one.mutants) == 50 * 51 // 2
    assert 0.99 < max(shares) <= 1


def test_what_has_not_settled_is_said(cli):
    clocks = [f"a{i}" for i in range(30)]
    write("slow.bnet", "".join(f"{a}, !{a}\n" for a in clocks) + f"out, out | {'&'.join(clocks)}")
    flags = ["--phenotype=out", "--start=a0", "--update=asynchronous", "--order=1", "--probes=10"]
    done = cli("screen", "slow.bnet", *flags)
    assert "the wild type have not settled" in done.stderr
    assert "wild type ?" in done.stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--phenotype Prolif", "--phenotype: unknown node 'Prolif'; did you mean 'Proliferation'?"),
        ("--phenotype ERK --fix akt=1", "--fix: unknown node 'akt'; did you mean 'AKT'?"),
        ("--phenotype ERK --fix AKT=1,AKT=0", "AKT is held both at 0 and at 1"),
        ("--phenotype ERK --fix AKT=2", "held at 0 or 1, not '2'"),
        ("--phenotype ERK --fix AKT", "--fix takes NAME=0 or NAME=1"),
        ("--phenotype ERK --fix ERK=1", "--fix holds ERK, which is the phenotype"),
        ("--phenotype ERK --fix GF=0 --start GF", "GF cannot be both on in --start and held at 0"),
        ("--phenotype ERK --with ERK", "ERK is a phenotype node"),
        ("--phenotype ERK --with GF --fix GF=1", "GF is held by --fix"),
        ("--phenotype ERK --update asyncronous", "did you mean 'asynchronous'?"),
        ("--phenotype ERK --perturb up", "choose from off, on"),
        ("--phenotype ERK --effect 0", "--effect must be above 0"),
        ("--phenotype ERK --effect nan", "--effect must be above 0"),
        ("--phenotype ERK --functionality trajectory", "give only one"),
        ("--phenotype ERK --plot map.txt", "must end in .png, .svg or .pdf"),
        ("--phenotype ,", "--phenotype names no node"),
        ("--fix GF=1", "--fix needs --phenotype"),
        ("--update asynchronous", "--update needs --phenotype"),
        ("--plot map.png", "--plot needs --phenotype"),
    ],
)
def test_bad_requests(cli, flags, message):
    done = cli("screen", GROWTH, *flags.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_request_that_is_too_large_is_refused_with_its_size():
    star = kobench.Network.from_arcs([(f"g{i}", "out", 1) for i in range(1000)])
    with pytest.raises(kobench.InputError, match="order 3 has 166,667,500 mutants"):
        kobench.screen(star, phenotype="out", order=3)
    with pytest.raises(kobench.InputError, match="500,500 mutants, and with 100,000 runs"):
        kobench.screen(star, phenotype="out", probes=100_000)
    with pytest.raises(kobench.InputError, match=r"over 10\^301 mutants"):
        kobench.screen(star, phenotype="out", order=1000)


def test_names_stay_text_in_the_table_the_csv_and_the_map(cli):
    write("odd.tsv", "from\tto\tsign\n[red]a\t=out\t+\n$b^$\t=out\t-\n")
    flags = ["screen", "odd.tsv", "--phenotype==out", "--start=[red]a,$b^$"]
    assert "$b^$" in cli(*flags, "--plot", "maps/odd.svg").stdout
    assert {"[red]a", "$b^$"} <= set(ElementTree.parse("maps/odd.svg").getroot().itertext())
    rows = csv.DictReader(io.StringIO(cli(*flags, "--all", "--format=csv").stdout))
    assert [(row["genes"], row["hit"], row["phenotype:=out"]) for row in rows] == [
        ("", "False", "0.0"),
        ("$b^$", "True", "1.0"),
        ("[red]a", "False", "0.0"),
        ("$b^$ + [red]a", "False", "0.0"),
    ]


def test_without_a_phenotype_discarded_starts_are_counted(cli):
    found = kobench.screen(GROWTH)
    assert found.discarded == pytest.approx(1000, rel=0.15)  # GF is off in half of all starts.
    assert found.sinks == ["Proliferation", "Reporter"]
    printed = cli("screen", GROWTH).stdout
    assert f"{found.discarded:,} of {found.discarded + 1000:,} starts" in printed
    assert "--phenotype" in printed
    assert "sinks are Proliferation, Reporter" in cli("screen", GROWTH, "--start=RAS").stderr


def test_an_update_of_ones_own_is_checked():
    broken = plugin(updates=[kobench.Update("odd", lambda *_: ([0.5], [0], [True]))])
    with pytest.raises(kobench.PluginError, match="update 'odd' must return finite read-outs"):
        grow(update="odd", plugins=[broken])


def test_the_mapk_model(data):
    def screen(start, phenotype, **options):
        found = kobench.screen(
            data / "models/070.bnet", start=start, phenotype=phenotype, **options
        )
        sizes = [len(each.genes) for each in found.hits]
        return list(found.wild_type.values()), sizes.count(1), sizes.count(2)

    assert screen("v_TGFBR_stimulus", MAPK[:1]) == ([1], 11, 26)
    assert screen("v_EGFR_stimulus", MAPK) == ([0, 0.2, 0], 5, 9)
    wild, *_ = screen("v_EGFR_stimulus", MAPK, update="asynchronous", order=1)
    assert wild == pytest.approx([0.10, 0.17, 0.13], abs=0.025)  # MaBoSS, from 1,000 runs.


def test_a_partly_specified_model_is_ranked_and_not_screened(cli):
    path = Path(__file__).parents[1] / "builtin/readers/cases/partial_rules.aeon"
    refused = cli("screen", path)
    assert (refused.returncode, "it cannot be screened: " in refused.stderr) == (2, True)
    assert cli("rank", path).returncode == 0


def test_repeated_flags_add_up_and_a_mapping_is_read_by_value(cli):
    flags = ["--start=GF", "--start=AKT", "--phenotype=ERK", "--phenotype=Reporter"]
    found = json.loads(cli("screen", GROWTH, *flags, "--format=json").stdout)
    assert found["wild_type"] == {"ERK": 1, "Reporter": 1}
    assert "takes one value" in cli("screen", *FROM_GF, "--with=AKT", "--with=ERK").stderr
    assert grow(start={"GF": 0, "AKT": 1}).wild_type == {"Proliferation": 0}
