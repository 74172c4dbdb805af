"""Run each of kobench's commands on small inputs, in a new folder: `python .ci/smoke.py FOLDER`.

What should be the same on every system goes into FOLDER/results.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

YEAST = Path(__file__).parents[1] / "plugins/kobench_builtin/suites/data/fission-yeast.tsv"
SUITE = """
graphs = 60
probes = 100

[[scenarios]]
name = "TGFβ→p53"
generator = "random"
params = { n = 10, p = 0.25 }
"""
PREDICTORS = ("out-degree", "betweenness", "slack", "learned-node", "out-overlap", "shared-slack")
# These commands must print the same on every system.
SAME_EVERYWHERE = {
    "run": ["suite.toml", "--out=out", *(f"--predictor={name}" for name in PREDICTORS)],
    "compare": ["suite.toml", "slack", "out-degree"],
    "sweep": ["--generator=random", "--param=n=6", "--vary=p=0.2,0.8", "--graphs=50"],
    "inspect": ["yeast.tsv"],
    "predict": ["yeast.tsv", "--probes=100"],
    "rank": ["yeast.tsv"],
    "screen": ["yeast.tsv", "--phenotype=Slp1"],
}


def kobench(*args: str, exit_code: int = 0) -> bytes:
    done = subprocess.run([sys.executable, "-m", "kobench", *args], capture_output=True)
    if done.returncode != exit_code or b"Traceback" in done.stderr:
        message = done.stderr.decode(errors="replace")
        sys.exit(f"kobench {' '.join(args)} exited with {done.returncode}:\n{message}")
    return done.stdout


def main(folder: Path) -> None:
    (folder / "results").mkdir(parents=True)
    shutil.copy(YEAST, folder / "yeast.tsv")
    os.chdir(folder)
    os.environ |= {"KOBENCH_CACHE_DIR": "cache", "COLUMNS": "80"}
    Path("suite.toml").write_text(SUITE, "utf-8")

    printed = {command: kobench(command, *args) for command, args in SAME_EVERYWHERE.items()}
    for command, text in printed.items():
        if not text:
            sys.exit(f"kobench {command} printed nothing")
        Path("results", f"{command}.txt").write_bytes(text)

    # The tables under [run] hold the date, the machine and the timings.
    boards = Path("out/TGFβ→p53.toml").read_bytes()
    Path("results/boards.toml").write_bytes(re.sub(rb"(?s)\n\[run\].*?(?=\n\[\[)", b"", boards))

    page = Path(kobench("report", "out").decode().strip())
    if "TGFβ→p53" not in page.read_text("utf-8"):
        sys.exit(f"{page} does not name its scenario")
    figures = sorted(path.name for path in page.parent.iterdir())
    Path("results/report.txt").write_bytes("\n".join(figures).encode())

    kobench("export", "suite.toml", "--graphs=20", "--out=results/export")
    for command in ("--help", "list", "data", "cache"):
        kobench(command)
    kobench("show", "out")  # It prints timings, so it is not compared.
    kobench("new", "mine")
    kobench("check", "out-degree")
    kobench("new", exit_code=2)  # A missing argument is a usage error.
    print(f"Every command works on {sys.platform}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
