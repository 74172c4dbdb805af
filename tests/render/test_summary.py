import pytest

import kobench
from kobench._formats.overall import standings
from kobench._formats.results import Board, Entry, Leaderboard, ScenarioRecord, Structural, save
from support.product import ROOT


def board(aucs, held_out=0.7, in_sample=None, truth="structural", ranks=None, **extra):
    """`aucs` are by predictor. Each entry has the skill that a file of the first format would."""
    known = Structural(held_out=held_out, in_sample=in_sample)
    entries = [
        Entry(
            predictor=name,
            package="mine" if name.startswith("mine") else "kobench",
            status="ok",
            auc=auc,
            rank=ranks[place] if ranks else place + 1,
            skill=(auc - 0.5) / (known.ceiling - 0.5),
            baseline=name.startswith("paper") or None,
        )
        for place, (name, auc) in enumerate(aucs.items())
    ]
    return Board(task="node", truth=truth, structural=known, entries=entries, **extra)


@pytest.fixture
def shown(cli, tmp_path):
    def show(one_board, *flags):
        for name in "ab":
            scenario = ScenarioRecord(name=name)
            save(tmp_path, Leaderboard(format=1, scenario=scenario, boards=[one_board]))
        return cli("show", tmp_path, *flags).stdout

    return show


@pytest.mark.parametrize(
    ("auc", "held_out", "in_sample", "has_skill"),
    [
        (0.65, 0.69, 0.71, True),
        (0.64, 0.623, 0.663, True),
        (0.85, 0.81, None, True),
        (0.56, 0.51, None, False),  # The reference is near chance.
        (0.66, 0.56, None, False),  # It is no yardstick.
        (0.60, 0.57, 0.67, False),  # The ceiling is hardly known.
        (0.998, 0.952, 0.999, False),  # Its midpoint is beaten.
    ],
)
def test_skill_is_shown_only_where_it_means_something(shown, auc, held_out, in_sample, has_skill):
    one = board({"x": auc}, held_out, in_sample, "structural" if in_sample else "realised")
    for text in (shown(one), shown(one, "--full")):
        assert ("skill" in text) == has_skill
        assert ("raise --probes" in text) == (bool(in_sample) and not has_skill)


def test_a_wide_ceiling_is_a_range(shown):
    wide = board({"x": 0.6}, 0.57, 0.67)
    assert "ceiling between .570 and .670" in shown(wide, "--full")
    rows = [line.split() for line in shown(wide).splitlines()[1:3]]
    assert [row[-2:] for row in rows] == [[".670", ".670"], [".570", ".570"]]


def test_those_that_tie_everywhere_tie_overall():
    first = board({"x": 0.70, "z": 0.69, "y": 0.60}, ranks=[1, 1, 1])
    second = board({"x": 0.70, "y": 0.69, "z": 0.65}, ranks=[1, 1, 3])
    assert [(s.predictor, s.rank) for s in standings([first, second])] == [
        ("x", 1),
        ("y", 1),
        ("z", 3),
    ]


def test_only_weak_built_ins_give_way_to_fit_the_screen(shown):
    aucs = {f"usual-{i}": 0.7 - i / 200 for i in range(30)} | {"paper": 0.5, "mine": 0.4}
    lines = shown(board(aucs, 0.7, 0.71)).splitlines()
    names = [line.split()[0] for line in lines[2:-1]]
    assert names == [*(f"usual-{i}" for i in range(19)), "paper", "mine"]
    assert (len(lines), lines[-1]) == (24, "--full shows 11 more rows")


def test_auc_and_average_precision_have_a_column_each(cli):
    lines = cli("show", ROOT / "leaderboards/essential").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    headings = [word for line in lines if "truth" in line for word in line.split()[2:]]
    assert headings == ["AUC", "AP"] * 7
    shown = [float(x) for line in lines if line.startswith("out-degree") for x in line.split()[1:]]
    leaderboards = kobench.load(ROOT / "leaderboards/essential").leaderboards
    own = [
        e for each in leaderboards for e in each.boards[0].entries if e.predictor == "out-degree"
    ]
    assert shown == [round(x, 3) for e in own for x in (e.auc, e.average_precision)]


def test_a_board_without_entries_shows_no_ceiling(shown):
    text = shown(board({}, 0.7, 0.71), "--full")
    assert "ceiling" not in text
    assert "No predictor was run on node." in text


@pytest.mark.parametrize("flags", [[], ["--scenario=random-p0.14"]])
def test_a_narrow_terminal_keeps_names_and_figures(cli, monkeypatch, flags):
    wide = cli("show", ROOT / "leaderboards/paper", *flags).stdout
    monkeypatch.setenv("COLUMNS", "50")
    narrow = cli("show", ROOT / "leaderboards/paper", *flags).stdout
    assert max(map(len, narrow.splitlines())) <= 50
    assert set(narrow.split()) == set(wide.split())
