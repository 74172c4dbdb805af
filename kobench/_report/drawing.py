"""Turning figures into the bytes of image files, in this process or side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from matplotlib.figure import Figure

from kobench._base.resources import Resources
from kobench._report import style

# Starting workers takes about as long as drawing this many figures.
_FEW = 4


class Sketch(NamedTuple):
    """A figure that is still to be drawn."""

    name: str
    caption: str
    draw: Callable[[], Figure]


def render(
    sketches: Sequence[Sketch], kinds: Sequence[str], resources: Resources | None
) -> list[list[bytes]]:
    """Draw each sketch as each kind of image. Without `resources`, use only this process."""
    if resources is None or resources.cores == 1 or len(sketches) <= _FEW:
        return [_encode(each, kinds) for each in sketches]
    from kobench._execute.executor import Executor
    from kobench._execute.job import Job

    jobs = [Job(_encode, (), (each, kinds)) for each in sketches]
    with Executor(replace(resources, cache=False)) as executor:
        return [done.value for done in executor.map(jobs)]


def _encode(sketch: Sketch, kinds: Sequence[str]) -> list[bytes]:
    with style.house_style():
        figure = sketch.draw()
        return [style.encode(figure, kind) for kind in kinds]
