"""Every way in which a plugin can fail, through the real command."""

import json
from pathlib import Path

import pytest

from support.product import TINY, boards, kobench_process, python_path, write
from support.systems import CRASH, CRASH_NAME

FAULTY = """
import ctypes, os, sys, time
import numpy as np
import kobench

print("noise at import")

def raises(graph):
    return 1 / 0

def writes(graph):
    graph.adjacency[0, 0] = 5

def vandal(graph):
    graph.sources.base[:] = 0
    np.seterr(all="raise")
    raise RuntimeError("after the damage")

def chatty(graph):
    print("noise from print: a → β")
    os.write(1, b"noise from the descriptor")
    return np.zeros(graph.n)

FUNCTIONS = {
    "raises": raises,
    "writes": writes,
    "vandal": vandal,
    "nan": lambda graph: np.full(graph.n, np.nan),
    "shape": lambda graph: np.zeros(graph.n + 1),
    "exits": lambda graph: sys.exit(3),
    "quits": lambda graph: os._exit(0),
    "segfaults": lambda graph: CRASH,
    "hangs": lambda graph: time.sleep(1000),
}

@kobench.hookimpl
def kobench_node_predictors():
    return [kobench.Predictor(name, function) for name, function in FUNCTIONS.items()]

@kobench.hookimpl
def kobench_pair_predictors():
    return [
        kobench.Predictor("lopsided", lambda graph: graph.adjacency),
        kobench.Predictor("unfit", lambda graph, model: 0, fit=lambda graphs, labels: {}["key"]),
    ]

@kobench.hookimpl
def kobench_arc_predictors():
    return [kobench.Predictor("chatty", lambda graph: chatty(graph)[graph.sources])]
""".replace("CRASH", CRASH)

CAUSES = {
    "raises": ("failed", "ZeroDivisionError: division by zero (faulty.py, line 9)"),
    "writes": ("failed", "wrote into its input"),
    "vandal": ("failed", ""),
    "nan": ("failed", "returned NaN"),
    "shape": ("failed", "wrong shape: (9,), not (8,)"),
    "exits": ("failed", "called sys.exit(3)"),
    "quits": ("failed", "ended its process with exit code 0"),
    "segfaults": ("failed", f"crashed: {CRASH_NAME}"),
    "hangs": ("timeout", "stopped after 4 s"),
    "lopsided": ("failed", "not symmetric"),
    "unfit": ("failed", "fit: KeyError"),
}
SOUND = ["--predictor=out-degree", "--predictor=betweenness", "--predictor=out-overlap"]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("isolation")
    write(folder / "suite.toml", 'tasks = ["node", "pair", "arc"]' + TINY)
    write(folder / "faulty.py", FAULTY)
    common = ["run", "suite.toml", "--no-cache", "--format=json", *SOUND]
    assert kobench_process(*common, "--out=clean", cwd=folder).returncode == 0
    chosen = [f"--predictor={name}" for name in [*CAUSES, "chatty"]]
    result = kobench_process(
        *common, *chosen, "--plugin=faulty.py", "--timeout=4", "--out=mixed", cwd=folder
    )
    return result, boards(folder / "clean/tiny.toml"), boards(folder / "mixed/tiny.toml")


@pytest.mark.xdist_group("isolation")
class TestFaultyPredictors:
    @pytest.mark.parametrize("name", CAUSES)
    def test_each_gets_a_row_with_its_cause(self, runs, name):
        result, _, mixed = runs
        entry = mixed["pair" if name in ("lopsided", "unfit") else "node", "realised"]["entries"][
            name
        ]
        assert entry["status"] == CAUSES[name][0]
        assert CAUSES[name][1] in entry["message"]
        assert "auc" not in entry
        assert f"{name} (from faulty)" in result.stderr

    def test_all_other_rows_are_as_without_them(self, runs):
        result, clean, mixed = runs
        assert result.returncode == 1
        assert sum(len(board["entries"]) for board in clean.values()) == 6
        for key, board in clean.items():
            assert {name: mixed[key]["entries"][name] for name in board["entries"]} == board[
                "entries"
            ]

    def test_what_they_print_stays_off_stdout(self, runs):
        result, _, mixed = runs
        assert len(json.loads(result.stdout)["leaderboards"]) == 1
        assert mixed["arc", "structural"]["entries"]["chatty"]["auc"] == 0.5
        for source in ("at import", "from print: a → β", "from the descriptor"):
            assert f"noise {source}" in result.stderr


def predictor_file(
    name, predictor="out-degree", hook="kobench_node_predictors", mark="@kobench.hookimpl"
):
    body = f"return [kobench.Predictor({predictor!r}, lambda graph: -graph.adjacency.sum(axis=1))]"
    return write(name, f"import kobench\n{mark}\ndef {hook}():\n    {body}\n")


def test_broken_plugins_are_named_and_the_rest_load():
    files = [
        write("importing.py", "import no_such_module"),
        write("leaving.py", "raise SystemExit(0)"),
        write("syntax.py", "def ("),
        predictor_file("spelling.py", hook="kobench_node_predictor"),
        predictor_file("unmarked.py", mark=""),
        predictor_file("sound.py", "mine"),
    ]
    # An installed distribution whose entry point leads nowhere.
    write("site/rotten-2.dist-info/METADATA", "Name: rotten\nVersion: 2\n")
    write("site/rotten-2.dist-info/entry_points.txt", "[kobench]\npredictors = gone\n")
    plugins = [f"--plugin={file}" for file in files]
    result = kobench_process(
        "run", write("s.toml", TINY), *plugins, "--predictor=mine", env=python_path("site")
    )
    assert result.returncode == 1
    for line in (
        "plugin importing: failed to load: ModuleNotFoundError",
        "plugin leaving: failed to load: called sys.exit(0)",
        "plugin syntax: failed to load: SyntaxError",
        "plugin spelling: unknown hook 'kobench_node_predictor'; did you mean 'kobench_node_p",
        "plugin unmarked: kobench_node_predictors lacks the decorator",
        "plugin rotten: failed to load",
    ):
        assert line in result.stderr
    assert (
        boards("leaderboards/s-trial/tiny.toml")["node", "structural"]["entries"]["mine"]["auc"]
        < 0.5
    )


def test_colliding_names_are_qualified_and_the_bare_one_is_the_users(cli):
    def scored(*args):
        assert (
            cli("run", write("s.toml", TINY), "--out=out", "--plugin=mine.py", *args).returncode
            == 0
        )
        return boards("out/tiny.toml")["node", "structural"]["entries"]

    predictor_file("mine.py")
    both = scored("--predictor=kobench:out-degree", "--predictor=mine:out-degree")
    assert both["kobench:out-degree"]["auc"] + both["mine:out-degree"]["auc"] == pytest.approx(1)
    assert list(scored("--predictor=out-degree")) == ["mine:out-degree"]
    result = cli(
        "run",
        "s.toml",
        "--plugin=mine.py",
        "--plugin",
        predictor_file("yours.py"),
        "--predictor=out-degree",
    )
    assert result.returncode == 2
    assert "mine:out-degree, yours:out-degree" in result.stderr


def test_a_failing_generator_or_functionality_costs_only_its_scenario():
    write(
        "bad.py",
        f"""
        import ctypes, time, kobench

        @kobench.hookimpl
        def kobench_generators():
            return [
                kobench.Generator("raises", lambda rng: [][0]),
                kobench.Generator("hangs", lambda rng: time.sleep(1000)),
            ]

        @kobench.hookimpl
        def kobench_functionalities():
            return [kobench.Functionality("crashes", lambda *_: {CRASH})]
    """,
    )
    scenario = TINY[TINY.index("[[") :]
    suite = TINY + scenario.replace("tiny", "c") + 'functionality = "crashes"\n'
    suite += "".join(
        f'[[scenarios]]\nname = "{g}"\ngenerator = "{g}"\n' for g in ("raises", "hangs")
    )
    result = kobench_process(
        "run", write("s.toml", suite), "--plugin=bad.py", "--out=out", "--timeout=3", *SOUND
    )
    assert result.returncode == 1
    for line in ("generator 'raises': IndexError", "'hangs': stopped after 3 s", "'c': crashed"):
        assert line in result.stderr
    assert [path.name for path in Path("out").iterdir()] == ["tiny.toml"]
