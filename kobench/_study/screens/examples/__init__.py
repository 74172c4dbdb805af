"""The published models that come with kobench. Each is a .bnet file beside this one."""

import os
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def located(model: T) -> T | Path:
    """The file of the example that `model` names, unless the user has a file of that name."""
    if isinstance(model, str | os.PathLike) and not Path(model).is_file():
        for path in Path(__file__).parent.glob("*.bnet"):
            if path.stem == str(model):
                return path
    return model
