"""Write the manual's two references from the code: `python -m scripts.reference`."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pydantic
import typer

import kobench
from kobench._cli import help
from kobench._cli.main import app
from kobench._plugins.parts import Part

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
_NOTICE = "<!-- `python -m scripts.reference` writes this page from the code. Do not edit it. -->"
_LISTS = {"Args": "Parameter", "Attributes": "Attribute", "Raises": "Raises"}


def _table(header: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    lines = [header, ("---", "---"), *rows]
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def _cell(text: str) -> str:
    """Inside backticks a bar cannot be escaped in a way that all renderers agree on."""
    text = re.sub(r"`([^`]*\|[^`]*)`", r"<code>\1</code>", " ".join(text.split()))
    return text.replace("|", "&#124;")


def _command(name: str, command: Any) -> Iterator[str]:
    yield f"## {name}"
    yield f"```text\n{name} {help.usage(command)}\n```"
    for paragraph in help.paragraphs(command):
        is_example = paragraph.startswith(" ")
        yield f"```sh\n{textwrap.dedent(paragraph)}\n```" if is_example else paragraph
    for heading, items in help.sections(command).items():
        yield _table((heading, "Meaning"), [(f"`{term}`", meaning) for term, meaning in items])


def command_line() -> Iterator[str]:
    yield "# Command-line reference"
    yield "`kobench COMMAND --help` prints the same text."
    group: Any = typer.main.get_command(app)
    yield from _command("kobench", group)
    for name, command in group.commands.items():
        yield from _command(f"kobench {name}", command)


def public_objects() -> dict[str, Any]:
    """Every public function and class, by the name under which users reach it."""
    found = {f"kobench.{name}": getattr(kobench, name) for name in vars(kobench)["__all__"]}
    testing = found.pop("kobench.testing")
    return found | {f"kobench.testing.{name}": getattr(testing, name) for name in testing.__all__}


def _default(value: object) -> object:
    """Leave out a default such as a function, whose text would hold an address in memory."""
    return ... if "<" in repr(value) and value is not inspect.Parameter.empty else value


def _signature(name: str, function: Callable[..., Any]) -> str:
    """Without the annotations, which name private types. The docstring says what each takes."""
    parameters = [
        each.replace(annotation=each.empty, default=_default(each.default))
        for each in inspect.signature(function).parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]
    text = name + str(inspect.Signature(parameters)).replace("Ellipsis", "...")
    return f"```text\n{textwrap.fill(text, 88, subsequent_indent='    ')}\n```"


def _docstring(thing: object) -> Iterator[str]:
    """A docstring in Google's style, as Markdown."""
    for block in re.split(r"\n\n(?=\S)", inspect.cleandoc(thing.__doc__ or "")):
        heading, _, body = block.partition(":\n")
        body = textwrap.dedent(body)
        if heading in _LISTS:
            items = (item.partition(": ") for item in re.split(r"\n(?=\S)", body))
            yield _table((_LISTS[heading], "Meaning"), [(f"`{k}`", text) for k, _, text in items])
        elif heading == "Returns":
            yield f"**Returns:** {body}"
        elif heading in ("Example", "Examples"):
            yield f"```pycon\n{body}\n```"
        else:
            yield f"```pycon\n{block}\n```" if block.startswith(">>> ") else block


def _members(name: str, cls: type) -> Iterator[str]:
    for key, member in vars(cls).items():
        function = getattr(cls, key, None)
        if key.startswith("_") or not function.__doc__ or issubclass(cls, int):
            continue
        if inspect.isfunction(function) or isinstance(member, classmethod):
            yield f"#### `{name}.{key}`"
            yield _signature(key, getattr(cls, key))
            yield from _docstring(function)
        elif type(member).__name__.endswith("property"):
            yield f"#### `{name}.{key}`"
            yield from _docstring(member)


def python() -> Iterator[str]:
    yield "# Python reference"
    yield "[Using kobench from Python](../python.md) gives an overview. The examples here assume"
    yield "```python\nimport numpy as np\n\nimport kobench\n```"
    objects = public_objects()
    yield "## Functions"
    for name, each in objects.items():
        if inspect.isfunction(inspect.unwrap(each)):
            yield from (f"### `{name}`", _signature(name, each), *_docstring(each))
    yield "### `kobench.hookimpl`"
    yield "The decorator that marks a function as one of [a plugin's hooks](../plugins.md)."
    yield "## Classes"
    yield "Every part of a plugin, such as a `Predictor` or a `Reader`, takes these parameters:"
    yield from list(_docstring(Part))[1:]
    for name, each in objects.items():
        if inspect.isclass(each):
            yield f"### `{name}`"
            if issubclass(each, pydantic.BaseModel):
                yield "Attributes: " + ", ".join(f"`{key}`" for key in each.model_fields) + "."
            elif not issubclass(each, Exception | int):
                yield _signature(name, each)
            yield from _docstring(each)
            yield from _members(each.__name__, each)


def pages() -> dict[Path, str]:
    made = {"command-line.md": command_line(), "python.md": python()}
    return {FOLDER / name: "\n\n".join([_NOTICE, *own]) + "\n" for name, own in made.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, "utf-8", newline="\n")
