"""A sweep as a table: one row for each value of the parameter."""

from typing import Any

from kobench._formats.results import Sweep
from kobench._render.sheet import Sheet


def sheet(sweep: Sweep) -> Sheet:
    about = sweep.sweep
    fixed = "".join(f", {name} = {value}" for name, value in about.params.items())
    result = Sheet(
        title=f"{about.name}: {about.generator}{fixed}; {about.graphs:,} networks a point",
        header=[about.vary, *(name.replace("_", "\n") for name in sweep.statistics)],
        align=">" * (1 + len(sweep.statistics)),
        notes=["Pairs go by how many of the two are lethal alone, and by what they are together."],
    )
    for point, value in enumerate(about.values):
        result.add(f"{value:g}", *(f"{each.mean[point]:.5f}" for each in sweep.statistics.values()))
    return result


def records(sweep: Sweep) -> list[dict[str, Any]]:
    about = sweep.sweep
    return [
        {"sweep": about.name, "parameter": about.vary, "value": value}
        | {name: each.mean[point] for name, each in sweep.statistics.items()}
        | {f"{name}_error": each.error[point] for name, each in sweep.statistics.items()}
        for point, value in enumerate(about.values)
    ]
