"""Small tables after the ones that biologists have. expected.tsv says what each holds."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import pytest

from support.tables import advice

CASES = Path(__file__).parent / "cases"
LINES = (CASES / "expected.tsv").read_text(encoding="utf-8").splitlines()
EXPECTED = list(csv.DictReader(LINES, delimiter="\t", quoting=csv.QUOTE_NONE))


def run(cli, command, *arguments):
    quick = ["--predictor=out-degree", "--predictor=out-overlap"] if command == "run" else []
    return cli(command, *arguments, *quick, "--format", "json")


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["arguments"])
def test_case(cli, row):
    """A case that may be refused has to give its right value by the first advice."""
    shutil.copytree(CASES, ".", dirs_exist_ok=True)
    command, file, *flags = shlex.split(row["arguments"])
    done = run(cli, command, file, *flags)
    if row["may_refuse"] == "must" or (row["may_refuse"] and done.returncode):
        assert done.returncode == 2
        assert "The file begins:" in done.stderr
        if row["may_refuse"] == "must":
            return
        first = next(iter(advice(done.stderr).values()))
        if command == "run":
            lines = Path(file).read_text(encoding="utf-8").splitlines()
            Path(file).write_text("\n".join([*lines[:-1], first]), encoding="utf-8")
        done = run(cli, command, file, *flags, *(shlex.split(first) if command != "run" else ()))
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    if command == "run":
        found = found["leaderboards"][0]["boards"][0]
    right = json.loads(row["right"])
    assert {key: found.get("known", found)[key] for key in right} == right
