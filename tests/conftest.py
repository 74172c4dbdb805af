import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile(
    "kobench", derandomize=True, deadline=None, max_examples=40, database=None
)
settings.load_profile("kobench")


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Each test works in its own folder, with its own cache of results."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KOBENCH_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("KOBENCH_DATA_URL", "none://")  # No test may try the real addresses.


@pytest.fixture(scope="session")
def data():
    """The folder of public networks, models and labels."""
    if not os.environ.get("KOBENCH_DATA"):
        pytest.skip("KOBENCH_DATA does not name the folder of public data")
    return Path(os.environ["KOBENCH_DATA"])


@pytest.fixture
def cli(capfd, monkeypatch):
    """The command's `main`, in this process: quicker, where no plugin or signal is at stake."""
    from kobench._base.log import log
    from kobench._cli import main, terminal

    def run(*args):
        monkeypatch.setattr(sys, "argv", ["kobench", *map(str, args)])
        monkeypatch.setattr(main.signal, "signal", lambda *_: None)
        terminal._stderr.cache_clear()
        capfd.readouterr()
        with pytest.raises(SystemExit) as exit_:
            main.main()
        return subprocess.CompletedProcess(args, exit_.value.code or 0, *capfd.readouterr())

    yield run
    log.handlers.clear()
    log.propagate = True
