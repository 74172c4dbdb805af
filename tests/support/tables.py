"""Reading a table of genes as a suite does, and following the advice of a refusal."""

import json
import re
from pathlib import Path

from kobench._benchmark.planning.input_files import InputFiles
from kobench._benchmark.planning.plan import make_plan
from kobench._formats.suite import load_suite
from support.product import registry, write

GENES = ["KRA1", "MOB2", "TIL3", "VEX4", "DUN5", "PEL6", "ZOR7", "NKX2-1"]


def ring(names=GENES, file="net.tsv"):
    """Write a network in which each of these genes regulates the next."""
    arcs = zip(names, [*names[1:], names[0]], strict=True)
    return write(file, "source\ttarget\n" + "".join(f"{u}\t{v}\n" for u, v in arcs))


def suite(*lines):
    head = ['name = "lab"', 'generator = "file"', 'truths = ["experimental"]']
    if not any(line.startswith("params") for line in lines):
        head.append('params = { path = "net.tsv" }')
    return write("lab.toml", "\n".join(["[[scenarios]]", *head, *lines]))


def plan(*lines):
    [scenario] = load_suite(suite(*lines))
    return make_plan(registry(), scenario, InputFiles(), cache=False)


def labelled(*lines):
    """The positives and the negatives of a suite with these lines, as in `A B+C`."""
    [screen] = plan(*lines).experiment.screens.values()
    return tuple(
        None if rows is None else " ".join(sorted("+".join(sorted(row)) for row in rows))
        for rows in (screen.positives, screen.negatives)
    )


def table(content, keys="", *lines, key="lethal", name="t.csv"):
    """As `labelled`, for one file and its further keys."""
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return labelled(f'labels.{key} = {{ path = "{name}"{keys and ", "}{keys} }}', *lines)


def as_json(cli, *args):
    done = cli(*args, "--format", "json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def advice(message):
    """What a refusal says to give, by the reading that each line is for."""
    return dict(re.findall(r"(?m)^  (?!The file begins)(\S.*):\n    (.*)$", str(message)))
