"""`kobench new`: a plugin package that installs and passes its own test."""

import importlib.util
import keyword
import os
import re
import string
from pathlib import Path

from kobench._base import files
from kobench._base.errors import InputError

_TEMPLATE = Path(__file__).with_name("template")
_FILES = {
    "pyproject.toml": "pyproject.toml.in",
    "README.md": "README.md.in",
    "$module.py": "plugin.py.in",
    "test_$module.py": "test.py.in",
}


def new_plugin(name: str, parent: str | os.PathLike[str] = ".") -> Path:
    """Create a plugin package, with an example predictor and a test.

    Args:
        name: The name of the package, and of its new folder.
        parent: The folder in which to create it.

    Returns:
        The new folder, which `pip install` accepts.

    Examples:
        >>> (kobench.new_plugin("my-plugin") / "pyproject.toml").is_file()
        True
    """
    module = name.lower().replace("-", "_")
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]{0,62}[A-Za-z0-9])?", name):
        raise InputError(f"{name!r} cannot name a package: use letters, digits, - and _")
    folder = Path(parent, name)
    files.check_name(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: exists already, and nothing was changed")
    if keyword.iskeyword(module) or ((spec := importlib.util.find_spec(module)) and spec.origin):
        raise InputError(f"Python already has a {module!r}; choose another name")
    files.prepare_folder(folder)
    for target, source in _FILES.items():
        path, text = (
            string.Template(each).substitute(name=name, module=module)
            for each in (target, (_TEMPLATE / source).read_text("utf-8"))
        )
        files.write(folder / path, text)
    return folder
