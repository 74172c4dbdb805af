"""Read damaged copies of sample files, and keep those that crash a reader or hold it up.

python scripts/fuzz_readers.py SECONDS [--seed N] [--out DIR] [FILE ...]
"""

import argparse
import logging
import random
import re
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import kobench
from kobench._plugins.registry import Registry
from kobench._tables.genes.aliases import AliasTable, with_aliases
from kobench._tables.genes.labels import Choice, read_labels
from kobench._tables.names import Matcher

CASES = [
    Path(__file__).parents[1] / f"tests/{each}/cases" for each in ("builtin/readers", "tables")
]
PATIENCE = 5  # Seconds of processor time, for a file of well under a megabyte.

_TOKEN = re.compile(rb"\w+|\s+|.", re.DOTALL)
_SPLINTERS = [
    *(bytes([byte]) for byte in b"\"',;|\t\n\r #()[]{}<>&!?:=*$@-+/\\.0\x00\xff"),
    *b"1e999 -1 nan null true not maj( sumgt( &#0; \\ud800 sep= \xc2\xb2 \xd9\xa3 [] {}".split(),
]
_OPTIONS: list[dict[str, Any]] = [
    {"undirected": "both"},
    {"undirected": "all", "top_arcs": 2},
    {"min_weight": 0.5},
    {"columns": "1,2,3"},
    {"columns": "2,1"},
    {"header": True},
    {"header": False},
    {"orientation": "rows"},
    {"lists": "split"},
    {"only_if": "3"},
    {"ignore": "3"},
]
# With these the file is read as labels, on a network of the genes that the samples name.
_LABELS: list[dict[str, Any]] = [
    {"width": width, "choice": choice}
    for width in (1, 2)
    for choice in (
        Choice(),
        Choice(columns=[1]),
        Choice(at_least=1),
        Choice(values=[2, 3], at_most=0),
        Choice(values=[2], equals=["true", "essential"]),
    )
]
_GENES = ["KRA1", "MOB2", "TIL3", "VEX4", "A", "B", "C", "2", "4101"]


class Hang(BaseException):
    """No reader may catch it."""


def damaged(data: bytes, other: bytes, rng: random.Random) -> bytes:
    """With a few runs of tokens or lines lost, moved, repeated, or taken from another file."""
    for _ in range(rng.choice([1, 1, 2, 3, 6])):
        split = _TOKEN.findall if rng.random() < 0.75 else lambda text: text.splitlines(True)
        parts, foreign = split(data) or [b""], split(other) or [b""]
        start = rng.randrange(len(parts))
        run = slice(start, start + rng.choice([0, 1, 1, 1, 2, 5, len(parts)]))
        times = 20_000 // (1 + sum(map(len, parts[run]))) if rng.random() < 0.1 else 2
        choices = [[], parts[run] * times, *([rng.choice(each)] for each in (parts, foreign))]
        parts[run] = rng.choice([*choices, [rng.choice(_SPLINTERS) * rng.choice([1, 1, times])]])
        data = b"".join(parts)
    return data


def _read(path: Path, registry: Registry, options: dict[str, Any]) -> list[str]:
    """The texts that the user would see."""
    if "aliases" in options:
        return list(with_aliases(_GENES, [AliasTable(kobench.Source(path))]).aliases)
    if "choice" in options:
        words: dict[str, Any] = {"role": "lethal", "meaning": "lethal", "spell": str}
        report = read_labels(kobench.Source(path), Matcher(_GENES), **options, **words).report
        return [report.summary, *report.warnings]
    network = kobench.read(path, plugins=registry, **options)
    return [*network.graph.names, *network.warnings]


def outcome(path: Path, registry: Registry, options: dict[str, Any]) -> str:
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        "".join(_read(path, registry, options)).encode()  # All of it can be printed.
        result = "read"
    except kobench.InputError:
        result = "refused"
    except (Exception, Hang) as error:
        cause = error.__cause__ or error
        place = traceback.extract_tb(cause.__traceback__)[-2 if isinstance(cause, Hang) else -1]
        result = f"{type(cause).__name__} at {place.filename}:{place.lineno}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    if registry.faults:
        result = f"a sniff failed: {registry.faults.pop()}"
    return result


def fuzz(samples: list[Path], seconds: float, seed: int, out: Path) -> Counter[str]:
    rng, registry, outcomes = random.Random(seed), Registry(), Counter[str]()
    readers = [{"reader": each.label} for each in registry.of_kind("reader")]
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        sample, other = rng.choices(samples, k=2)
        path = out / f"{seed}-{outcomes.total()}{sample.suffix}"
        path.write_bytes(damaged(sample.read_bytes(), other.read_bytes(), rng))
        options = rng.choice([{}, {}, {}, rng.choice(_OPTIONS), rng.choice(readers)])
        if rng.random() < 0.4:
            options = rng.choice([*_LABELS, {"aliases": True}])
        result = outcome(path, registry, options)
        if result in ("read", "refused") or result in outcomes:
            path.unlink()
        else:
            print(path, options, result, flush=True)
        outcomes[result] += 1
    return outcomes


def _interrupt(*_: object) -> None:
    raise Hang


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float)
    parser.add_argument("files", type=Path, nargs="*", help="Samples beside those of the tests.")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("fuzzed"))
    given = parser.parse_intermixed_args()
    given.out.mkdir(parents=True, exist_ok=True)
    logging.disable()
    warnings.simplefilter("error")
    signal.signal(signal.SIGPROF, _interrupt)
    samples = sorted(file for each in CASES for file in each.iterdir() if file.suffix != ".toml")
    outcomes = fuzz([*samples, *given.files], given.seconds, given.seed, given.out)
    print(dict(outcomes))
    sys.exit(bool(outcomes.keys() - {"read", "refused"}))


if __name__ == "__main__":
    main()
