"""File names, long paths and open files. Windows's rules for names are tested on every system."""

import threading
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kobench
from kobench._base import files
from kobench._base.store import Store, digest
from kobench._base.system import paths
from support.product import TINY, write
from support.systems import WINDOWS, only_on_windows


@pytest.fixture(scope="class")
def windows_rules():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(paths, "WINDOWS", True)
        patch.setattr(paths, "_limits_paths", lambda: True)
        yield


@pytest.mark.usefixtures("windows_rules")
class TestWindowsRules:
    @pytest.mark.parametrize(
        ("name", "file"),
        [
            ("p0.14 → 50%", "p0.14 → 50%"),
            ("control", "control"),
            ("con", "%63on"),
            ("Aux.1", "%41ux.1"),
            ("COM1", "%43OM1"),
            ("a:b?", "a%3Ab%3F"),
            ("a%3Ab", "a%253Ab"),
        ],
    )
    def test_names(self, name, file):
        assert paths.file_name(name) == file

    @given(
        st.lists(st.sampled_from(["con", "nul", "%", "3A", "6", ":", "*", ".", " "]), max_size=5)
    )
    def test_any_name_gives_a_file_of_its_own(self, pieces):
        name = "".join(pieces)
        assert unquote(paths.file_name(name)) == name
        assert paths.objection(f"C:/out/{paths.file_name(name)}.toml") is None

    @pytest.mark.parametrize(
        ("path", "cause"),
        [
            ("out/nul", "keeps the name 'nul' for a device"),
            ("CON.svg", "keeps the name 'CON' for a device"),
            ("C:/out/run:1/x.toml", "allows no ':' in a name"),
            ("C:/" + "a" * 257, "has 260 characters, and Windows allows 259"),
        ],
        ids=["folder", "ending", "colon", "long"],
    )
    def test_what_is_refused(self, path, cause):
        assert cause in paths.objection(path)

    @pytest.mark.parametrize("path", ["C:/" + "a" * 256, "../x.toml", r"\\host\share\console"])
    def test_what_is_allowed(self, path):
        assert paths.objection(path) is None

    def test_the_forms_without_a_limit(self):
        assert str(paths.unlimited(Path("C:/a/../b"))) == r"\\?\C:\b"
        assert str(paths.unlimited(Path(r"\\host\share\b"))) == r"\\?\UNC\host\share\b"


def test_on_macos_an_accent_is_the_same_however_it_is_written(monkeypatch):
    monkeypatch.setattr(paths, "MACOS", True)
    assert paths.comparable("Caf\u00e9") == paths.comparable("cafe\u0301")


def test_scenarios_whose_names_windows_reserves_keep_their_results(cli):
    names, scenario = ["con", "a:b?", "a%3Ab%3F"], TINY[TINY.index("[[") :]
    settings = 'graphs = 2\nprobes = 50\ntasks = ["node"]\n'
    suite = write("s.toml", settings + "".join(scenario.replace("tiny", name) for name in names))
    for nodes in [path for path in kobench.export(suite, "graphs") if "nodes" in path.name]:
        header, *rows = nodes.read_text("utf-8").splitlines()
        text = "\n".join([f"{header},score", *(f"{row},1" for row in rows)])
        write(Path("mine", nodes.name.replace("nodes", "node")), text)
    flags = ["--predictor=out-degree", "--scores=mine=mine", "--save-scores", "--out=out"]
    assert cli("run", suite, *flags).returncode == 0
    leaderboards = kobench.load("out").leaderboards
    assert [each.name for each in leaderboards] == names
    assert {entry.status for each in leaderboards for entry in each.boards[0].entries} == {"ok"}
    stems = {"%63on", "a%3Ab%3F", "a%253Ab%253F"} if WINDOWS else set(names)
    assert {path.stem for path in Path("out").glob("*.npz")} == stems


@only_on_windows("only Windows reserves names")
@pytest.mark.parametrize("args", [["run", "quick", "--out=nul"], ["new", "aux"]])
def test_a_device_is_refused_as_a_folder(cli, args):
    result = cli(*args)
    assert (result.returncode, "for a device" in result.stderr) == (2, True)


def test_a_path_that_is_too_long_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(paths, "WINDOWS", True)
    monkeypatch.setattr(paths, "_limits_paths", lambda: True)
    suite = write("s.toml", TINY.replace("tiny", "n" * 190))
    with pytest.raises(kobench.InputError, match=r"n\.toml: cannot write: .* LongPathsEnabled"):
        kobench.run(suite, out="o" * 70)
    assert list(Path().iterdir()) == [suite]


def test_the_cache_works_at_any_depth():
    store = Store(Path(*["deep" * 20] * 4), 1000)
    store.put(digest("key"), b"value")
    assert (store.get(digest("key")), store.size()) == (b"value", 9)
    store.trim(0)
    assert store.get(digest("key")) is None


def test_networks_are_taken_in_one_order_on_every_system():
    for name, size in (("a", 2), ("B", 3), ("_c", 4)):
        write(f"all/{name}.csv", "".join(f"g{node},g{node + 1},1\n" for node in range(size - 1)))
    suite = '[[scenarios]]\nname = "all"\ngenerator = "file"\nparams = { path = "all" }'
    nodes, *_ = kobench.export(write("s.toml", suite), "out")
    graphs = [row.partition(",")[0] for row in nodes.read_text("utf-8").splitlines()[1:]]
    assert [graphs.count(each) for each in dict.fromkeys(graphs)] == [3, 4, 2]


def test_paths_are_sorted_with_regard_to_case_on_every_system():
    given = map(PureWindowsPath, ["a.toml", "_c.toml", "B.toml"])
    assert list(map(str, paths.in_order(given))) == ["B.toml", "_c.toml", "a.toml"]


def test_the_long_form_of_a_path_names_the_same_file():
    path = write("folder/file", "")
    assert paths.canonical(paths.unlimited(path)) == paths.canonical(path) == str(path.resolve())


def test_a_file_is_replaced_once_its_reader_has_closed_it(monkeypatch):
    monkeypatch.setattr(paths, "IN_USE_SECONDS", 60)
    path = write("out/result", "old")
    reader = path.open("rb")
    closing = threading.Timer(0.3, reader.close)
    closing.start()
    files.write(path, "new")
    closing.join()
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"new"]


@only_on_windows("other systems replace a file that is open")
def test_a_file_that_stays_open_stays_whole_and_the_error_says_why(monkeypatch):
    monkeypatch.setattr(paths, "IN_USE_SECONDS", 0.1)
    path = write("out/result", "old")
    with path.open("rb"):
        with pytest.raises(kobench.InputError, match="result: cannot write: another program has"):
            files.write(path, "new")
        with pytest.raises(kobench.InputError, match="result: cannot remove: another program has"):
            files.remove(path)
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"old"]


def test_a_cached_value_may_be_written_and_cleared_while_another_run_reads_it(monkeypatch):
    monkeypatch.setattr(paths, "IN_USE_SECONDS", 0.1)
    store, key = Store(Path("store"), 1000), digest("key")
    store.put(key, b"value")
    with store.path(key).open("rb") as reader:
        store.put(key, b"value")
        assert store.get(key) == b"value"
        store.trim(0)
        assert reader.read().endswith(b"value")
    store.trim(0)
    assert list(Path("store").iterdir()) == []
