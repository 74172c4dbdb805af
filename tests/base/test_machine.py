import re
from pathlib import Path

import pytest

from kobench._base.system import machine
from support.product import ROOT, write

UNLIMITED = 9223372036854771712  # What version 1 says for a group with no limit.
SLURM = "slurm/uid_1/job_7"


@pytest.mark.parametrize(
    ("groups", "limits", "least"),
    [
        (
            f"0::/{SLURM}/step_0",
            {f"{SLURM}/step_0/memory.max": "max", f"{SLURM}/memory.max": 4000},
            4000,
        ),
        (
            f"5:cpu,cpuacct:/other\n4:memory:/{SLURM}/step_0\n1:name=systemd:/",
            {
                f"memory/{SLURM}/step_0/memory.limit_in_bytes": UNLIMITED,
                f"memory/{SLURM}/memory.limit_in_bytes": 3000,
                "memory/other/memory.limit_in_bytes": 5,
            },
            3000,
        ),
        ("4:memory:/job\n0::/job", {"memory/job/memory.limit_in_bytes": 2000}, 2000),
        ("4:memory:/docker/a:b", {"memory/memory.limit_in_bytes": 1000}, 1000),
        ("0::/", {"memory.max": "max"}, None),
    ],
    ids=["version 2", "version 1", "both versions", "version 1 in a container", "no limit"],
)
def test_the_memory_limit_of_a_control_group(groups, limits, least):
    write("proc/self/cgroup", groups + "\n")
    for name, limit in limits.items():
        write(f"sys/fs/cgroup/{name}", f"{limit}\n")
    assert min(machine.cgroup_limits(Path()), default=None) == least


def test_a_system_without_control_groups_has_no_such_limit():
    assert list(machine.cgroup_limits(Path())) == []


def test_a_run_that_exceeds_the_limit_is_refused(cli, monkeypatch):
    monkeypatch.setattr(machine, "cgroup_limits", lambda: [10**8])
    result = cli("run", "quick", "--graphs=100000")
    assert (result.returncode, "0.1 GB are free" in result.stderr) == (2, True)


def test_no_other_module_asks_which_system_it_runs_on():
    asking = re.compile(r"sys\.platform|os\.name\b|platform\.system|import (fcntl|msvcrt)|\"/proc/")
    sources = [*ROOT.glob("kobench/**/*.py"), *ROOT.glob("plugins/kobench_builtin/**/*.py")]
    folders = {path.parent for path in sources if asking.search(path.read_text("utf-8"))}
    assert folders == {ROOT / "kobench/_base/system"}
