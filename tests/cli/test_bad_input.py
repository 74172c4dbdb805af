from pathlib import Path

import pytest

from support.product import TINY, YEAST, write

SUITES = [
    (TINY.replace('"random"', '"randon"'), "did you mean 'random'?"),
    (TINY.replace("0.3", "1.3"), "p = 1.3: should be less than or equal to 1"),
    (TINY.replace("0.3", "nan"), "p = nan"),
    (TINY.replace("n = 8", "n = true"), "n = True"),
    (TINY.replace("n = 8, ", ""), "the parameter 'n' is missing"),
    (TINY.replace("p = ", "pp = "), "did you mean 'p'?"),
    (TINY.replace("graphs", "grahps"), "did you mean 'graphs'?"),
    (TINY.replace("40", "0"), "graphs: should be greater than or equal to 1, not 0"),
    (
        TINY + "conected = true",
        "scenario 'tiny': unknown key 'conected'; did you mean 'connected'?",
    ),
    (TINY + 'tasks = ["nodes"]', "did you mean 'node'?"),
    (TINY + 'functionality = "fixedpoint"', "did you mean 'fixed-point'?"),
    (TINY + 'labels = { lethal = "x" }', "need a network from a file"),
    (TINY + "= broken", "line 9"),
    (TINY + TINY[TINY.index("[[") :].replace("tiny", "TINY"), "two scenarios are called"),
    (TINY.replace('"tiny"', '"../up"'), "cannot name a file"),
    ("format = 2" + TINY, "needs a newer kobench"),
    ("", "expected one or more [[scenarios]]"),
    (
        '[[scenarios]]\nname = "a"\ngenerator = "file"\nparams = { path = "no*.tsv" }',
        "no network file",
    ),
]


def assert_refused(result, *parts):
    assert (result.returncode, result.stdout) == (2, "")
    assert "Traceback" not in result.stderr
    for part in parts:
        assert part in result.stderr


@pytest.mark.parametrize(("text", "cause"), SUITES, ids=[cause for _, cause in SUITES])
def test_a_bad_suite_is_refused_before_any_work(cli, text, cause):
    assert_refused(cli("run", write("suite.toml", text)), "suite.toml", cause)
    assert not Path("leaderboards").exists()


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("run papr", "did you mean 'paper'?"),
        ("run missing.toml", "missing.toml: cannot read"),
        ("run paper-sweeps", "kobench sweep"),
        ("run --predictor outdegree", "did you mean 'out-degree'?"),
        ("run --scenario random-p0.15", "did you mean 'random-p0."),
        ("run --graphs 0", "--graphs"),
        ("run --jobs 0", "--jobs"),
        ("run --timeout 0", "--timeout"),
        ("run --plugin missing.py", "missing.py: cannot read"),
        (f"run --out {YEAST}/budding-yeast.tsv/sub", "cannot write to this folder"),
        ("run --graphs 1000000000", "GB of memory"),
        ("show", "no results under leaderboards/"),
        ("show nowhere", "unknown file or folder"),
        ("sweep --generator random --vary p=0:2:1 --param n=5", "p = 2"),
        ("sweep --generator random --vary p=1:0:0", "FIRST:LAST:STEP"),
        ("sweep --vary p=0.1", "--generator"),
        (f"screen {YEAST}/budding-yeast.tsv --start Cln33", "did you mean 'Cln3'?"),
        (f"screen {YEAST}/budding-yeast.tsv --start Cln1_2", "every node off"),
        (f"screen {YEAST}/budding-yeast.tsv --order 0", "--order"),
        (f"predict {YEAST}/budding-yeast.tsv --predictor learned-node", "graphs to train on"),
        ("new 2fast", "cannot name a package"),
        ("new json", "already has"),
    ],
)
def test_bad_arguments(cli, args, cause):
    assert_refused(cli(*args.split()), cause)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("p = 0.3 }", "p = 0 }\nconnected = true"), "set connected = false"),
        (("p = 0.3 }", 'p = 0 }\nfunctionality = "stable-fixed-point"'), "fewer than 1 in 10,000"),
        (
            ("n = 8, p = 0.3 }", 'n = 31, p = 0.1 }\nfunctionality = "uniform-fixed-point"'),
            "up to 30 nodes",
        ),
    ],
)
def test_hopeless_parameters_end_with_a_message(cli, change, cause):
    assert_refused(cli("run", write("suite.toml", TINY.replace(*change))), "scenario 'tiny'", cause)
