"""Small models that were once misread, each with the right result of a command."""

import csv
import json
from pathlib import Path

import pytest

MODELS = Path(__file__).with_name("models")
LINES = (MODELS / "expected.tsv").read_text("utf-8").splitlines()
CASES = list(csv.DictReader(LINES, delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["arguments"].removeprefix("screen "))
def test_the_right_result(cli, monkeypatch, case):
    monkeypatch.chdir(MODELS)
    done = cli(*case["arguments"].split(), "--format=json")
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    for key, right in json.loads(case["right"]).items():
        if key == "warned":
            assert any(".cfg" in warning for warning in found["warnings"])
        elif key == "synergies":
            assert [each["genes"] for each in found[key]] == right
        elif key == "untested":
            assert found[key] == right
        else:
            error = (found["wild_type_error"] or {key: 0})[key]
            assert error < 0.01
            assert found["wild_type"][key] == pytest.approx(right, abs=4 * error + 0.0005)
