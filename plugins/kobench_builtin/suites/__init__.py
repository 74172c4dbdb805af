"""The built-in suites. Each is a TOML file beside this one, whose first line describes it."""

from pathlib import Path

import tomli

import kobench
from kobench_builtin import offering

_HERE = Path(__file__).parent


@offering.hook
def kobench_suites() -> list[kobench.Suite]:
    published = {"paper": tomli.loads((_HERE / "data" / "published.toml").read_text("utf-8"))}
    return [
        kobench.Suite(
            path.stem,
            path,
            description=path.read_text("utf-8").partition("\n")[0].removeprefix("# "),
            published=published.get(path.stem, {}),
        )
        for path in sorted(_HERE.glob("*.toml"))
    ]
