"""No change to anything that a plugin reads may give an old row."""

import shutil
from pathlib import Path

import pytest

import kobench
from kobench._execute import executor
from support.product import boards, kobench_process, python_path, read_toml, write

UP, DOWN = pytest.approx(0.65, abs=0.01), pytest.approx(0.35, abs=0.01)
HOOK = """
import os, pathlib, kobench
{setup}

@kobench.hookimpl
def kobench_node_predictors():
    score = lambda graph: {score}(graph.adjacency.sum(axis=1))
    return [kobench.Predictor("mine", score{options})]
"""


@pytest.fixture(autouse=True)
def _cases(own_folders):
    shutil.copytree(Path(__file__).with_name("plugins"), ".", dirs_exist_ok=True)


def hook(path, score, setup="", options=""):
    return write(path, HOOK.format(score=score, setup=setup, options=options))


def auc(predictor="mine"):
    return boards("out/tiny.toml")["node", "structural"]["entries"][predictor]["auc"]


def run(plugin, *flags, predictor="mine", env=None):
    args = ["tiny.toml", "--out=out", f"--plugin={plugin}", f"--predictor={predictor}", *flags]
    result = kobench_process("run", *args, env=env)
    assert result.returncode == 0, result.stderr
    return auc(predictor)


def edit(path, old, new):
    write(path, Path(path).read_text("utf-8").replace(old, new))


@pytest.mark.parametrize(
    ("plugin", "changed", "old", "new"),
    [
        ("weights.py", "weight.txt", "1", "-1"),
        ("namespace/mine.py", "namespace/lib/scores.py", "= 1", "= -1"),
        ("sibling/mine.py", "sibling/helper.py", "return x", "return -x"),
    ],
)
def test_a_changed_file_gives_a_new_row(plugin, changed, old, new):
    assert run(plugin) == UP
    before = read_toml("out/tiny.toml")["run"]["versions"][Path(plugin).stem]
    edit(changed, old, new)
    assert run(plugin) == DOWN
    after = read_toml("out/tiny.toml")["run"]["versions"][Path(plugin).stem]
    assert (after != before) == changed.endswith(".py")


@pytest.mark.parametrize("options", ["", ', depends_on=["$SIGN"]'])
def test_a_changed_variable_gives_a_new_row(options):
    hook("mine.py", 'float(os.environ["SIGN"]) * ', options=options)
    assert [run("mine.py", env={"SIGN": sign}) for sign in ("1", "-1")] == [UP, DOWN]


def test_a_declared_folder_is_cached_until_it_changes():
    read = 'open("calls", "a").write("x") * float(pathlib.Path("data/sign").read_text()) * '
    hook("mine.py", read, options=', depends_on=["data"]')
    write("data/sign", "1")
    assert [run("mine.py"), run("mine.py")] == [UP, UP]
    assert len(Path("calls").read_text("utf-8")) == 50
    write("data/sign", "-1")
    assert run("mine.py") == DOWN


@pytest.mark.parametrize("value", ["SIGN", "settings.SIGN", "TABLE[0]"])
def test_a_value_that_is_compiled_in_is_not_stale(value):
    write("settings.py", 'SIGN = float(open("weight.txt").read())')
    setup = "import numpy, settings\nSIGN = settings.SIGN\nTABLE = numpy.array([SIGN])\n"
    hook("mine.py", "kernel", f"{setup}kernel = kobench.jit(lambda x: {value} * x)")
    assert run("mine.py") == UP
    write("weight.txt", "-1")
    assert run("mine.py") == DOWN


def test_two_kernels_of_one_name_keep_their_own_code():
    # Each is first compiled alone, where numba gives both the same number.
    assert [run("same_name/mine.py", predictor=name) for name in ("up", "down")] == [UP, DOWN]
    run("same_name/mine.py", "--predictor=down", "--jobs=1", predictor="up")
    assert (auc("up"), auc("down")) == (UP, DOWN)


def test_a_sorted_series_is_read_by_its_index():
    assert run("series.py") == UP


def test_an_optional_hook_loads(cli):
    assert cli("list", "--plugin=optional_hook.py").returncode == 0


def test_a_generator_and_a_functionality_are_run_again():
    write(
        "own.py",
        """
        import kobench

        def draw(rng):
            return rng.choice([-1, 1], (6, 6)) * (rng.random((6, 6)) < float(open("p").read()))

        def find(network, start, rng):
            return [start * int(open("on").read())]

        @kobench.hookimpl
        def kobench_generators():
            return [kobench.Generator("own", draw)]

        @kobench.hookimpl
        def kobench_functionalities():
            return [kobench.Functionality("own", find)]
        """,
    )
    settings = 'graphs = 5\nprobes = 5\ntasks = ["node"]\nfunctionality = "own"\n'
    write("own.toml", settings + '[[scenarios]]\nname = "own"\ngenerator = "own"')

    def measure(p, on):
        write("p", p), write("on", on)
        [found] = kobench.run("own.toml", plugins=["own.py"], predictors=["reach"]).leaderboards
        return found.scenario.density == 1, found.boards[0].prevalence > 0

    assert [measure("0.5", "1"), measure("1", "1"), measure("1", "0")] == [
        (False, True),
        (True, True),
        (True, False),
    ]


def test_each_plugin_gets_its_own_helper_or_none():
    for folder, sign in (("one", 1), ("two", -1)):
        write(f"{folder}/signs.py", f"SIGN = {sign}")
        hook(f"{folder}/mine.py", "SIGN * ", "from signs import SIGN")
    for folder, expected in (("one", UP), ("two", DOWN)):
        kobench.run("tiny.toml", out="out", plugins=[f"{folder}/mine.py"], predictors=["mine"])
        assert auc() == expected
    both = kobench.run("tiny.toml", plugins=["one/mine.py", "two/mine.py"], predictors=["mine"])
    assert "`import signs` would get" in both.failures[0]


def test_an_editable_package_records_its_helpers():
    write("site/own-1.0.dist-info/METADATA", "Name: own\nVersion: 1.0\n")
    write("site/own-1.0.dist-info/entry_points.txt", "[kobench]\nx = own\n")
    hook("site/own.py", "SIGN * ", "from signs import SIGN")
    versions = set()
    for sign, expected in ((1, UP), (-1, DOWN)):
        write("site/signs.py", f"SIGN = {sign}")
        assert run("optional_hook.py", env=python_path("site")) == expected
        versions.add(read_toml("out/tiny.toml")["run"]["versions"]["own"])
    assert [version[:4] for version in versions] == ["1.0+", "1.0+"]


def test_the_cache_keeps_assessments_and_no_quick_scores(monkeypatch):
    def kept():
        return sum(path.stat().st_size for path in Path("cache/results").iterdir())

    monkeypatch.setattr(executor, "_DEAR_BYTES_PER_SECOND", 0)  # However busy the machine is.
    edit("tiny.toml", '["node"]', '["pair"]')
    kobench.run("tiny.toml", graphs=200, predictors=["out-overlap"])
    before = kept()
    kobench.run("tiny.toml", graphs=200, predictors=["out-overlap", "in-overlap"])
    assert 0 < kept() - before < 8 * 200 * 45 / 2
