"""kobench, the example plugin and a scaffolded one, installed into a new environment."""

import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from support.product import ROOT, boards, write

ENDING = sysconfig.get_config_var("EXE")
SUITE = """
graphs = 8
probes = 10
tasks = ["node", "pair", "arc"]
functionality = "attractor"

[[scenarios]]
name = "rings"
generator = "ring"
"""


def call(*args, **options):
    done = subprocess.run(list(map(str, args)), capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_wheels_in_a_new_environment():
    venv.create("env")
    folders = sysconfig.get_paths("venv", {"base": Path("env").absolute()})
    python, command = (Path(folders["scripts"], name + ENDING) for name in ("python", "kobench"))

    def install(project):
        out = Path("wheels", Path(project).name)
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", out, project)
        call(
            sys.executable,
            "-m",
            "pip",
            "--python",
            python,
            "install",
            "--no-deps",
            "--force-reinstall",
            "--no-index",
            *out.iterdir(),
        )

    install(ROOT)
    install(ROOT / "plugins/example")
    # Dependencies are lent by this environment, so that the test needs no network.
    packages = Path(folders["purelib"])
    write(packages / "lent.pth", "\n".join(site.getsitepackages()))
    assert str(packages) in call(python, "-c", "import kobench_builtin as b; print(b.__file__)")

    call(command, "new", "my-idea")
    module = Path("my-idea/my_idea.py")
    write(
        module, module.read_text("utf-8").replace("import kobench", "import kobench\nimport helper")
    )
    install("my-idea")
    broken = subprocess.run([command, "check", "my-idea"], capture_output=True, encoding="utf-8")
    assert (broken.returncode, "No module named 'helper'" in broken.stderr) == (1, True)
    write("my-idea/helper.py", "")
    install("my-idea")
    assert not list(packages.glob("test_*"))
    call(command, "check", "my-idea")
    assert "1 passed" in call(python, "-m", "pytest", "-p", "no:cacheprovider", cwd="my-idea")
    call(command, "check", "kobench-example")

    call(command, "run", write("rings.toml", SUITE))
    found = boards("leaderboards/rings/rings.toml")
    expected = {
        "node": "two-step pagerank linear my-idea",
        "pair": "neighbours",
        "arc": "self-loop",
    }
    for task, names in expected.items():
        for name in names.split():
            assert found[task, "structural"]["entries"][name]["status"] == "ok"
    assert "fission-yeast" in call(command, "run", "yeast", "--predictor=reach")
    assert Path(call(command, "report").strip()).is_file()
