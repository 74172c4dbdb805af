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

CASES = Path(__file__).parents[1] / "tests/builtin/readers/cases"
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
]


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


def outcome(path: Path, registry: Registry, options: dict[str, Any]) -> str:
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        network = kobench.read(path, plugins=registry, **options)
        "".join([*network.graph.names, *network.warnings]).encode()  # All of it can be printed.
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
    outcomes = fuzz([*sorted(CASES.iterdir()), *given.files], given.seconds, given.seed, given.out)
    print(dict(outcomes))
    sys.exit(bool(outcomes.keys() - {"read", "refused"}))


if __name__ == "__main__":
    main()
