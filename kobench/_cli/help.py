"""What `--help` prints. The manual's reference is made from the same description of a command.

typer's own help shows Python's types, such as `<bool>`, and its layout changes between versions.
"""

import inspect
import shutil
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

from typer.core import TyperCommand, TyperGroup

from kobench._cli import repeats

_WIDEST, _WIDEST_TERM = 100, 26


class Item(NamedTuple):
    """An argument, a flag or a command, as the user types it, and what it does."""

    term: str
    meaning: str


def usage(command: Any) -> str:
    """What follows the command's name, such as `FILE [OPTIONS]`."""
    if isinstance(command, TyperGroup):
        return "COMMAND [ARGUMENTS] [OPTIONS]"
    arguments = (each for each in command.params if each.param_type_name == "argument")
    words = [_name(each) if each.required else f"[{_name(each)}]" for each in arguments]
    return " ".join([*words, "[OPTIONS]"])


def paragraphs(command: Any) -> list[str]:
    """The paragraphs of the command's docstring. An indented paragraph holds examples."""
    return inspect.cleandoc(command.help or "").split("\n\n")


def sections(command: Any) -> dict[str, list[Item]]:
    """The command's subcommands, arguments and flags, under their headings."""
    found: dict[str, list[Item]] = {}
    for name, each in getattr(command, "commands", {}).items():
        found.setdefault(each.rich_help_panel, []).append(Item(name, paragraphs(each)[0]))
    found |= {"Arguments": [], "Options": []}
    for each in command.params:
        if each.param_type_name == "argument":
            found["Arguments"].append(Item(_name(each), _meaning(each)))
        elif not each.hidden:
            heading = each.rich_help_panel or "Options"
            found.setdefault(heading, []).append(Item(_flag(each), _meaning(each)))
    found["Options"].append(Item("-h, --help", "Show this help."))
    return {heading: items for heading, items in found.items() if items}


def _name(argument: Any) -> str:
    name = str(argument.metavar or argument.name.upper())
    return f"{name}..." if argument.nargs == -1 else name


def _flag(option: Any) -> str:
    names = ", ".join([*option.opts, *option.secondary_opts])
    return names if option.is_flag else f"{names} {option.metavar or option.name.upper()}"


def _meaning(parameter: Any) -> str:
    default = getattr(parameter.default, "value", parameter.default)
    if parameter.required and parameter.param_type_name == "option":
        return f"{parameter.help} Required."
    if isinstance(default, bool) or not isinstance(default, str | int | float):
        return parameter.help or ""
    return f"{parameter.help} Default: {f'{default:g}' if type(default) is float else default}."


def _lines(command: Any, path: str) -> Iterator[str]:
    width = max(min(shutil.get_terminal_size().columns, _WIDEST), 50)
    yield f"Usage: {path} {usage(command)}"
    for paragraph in paragraphs(command):
        yield ""
        yield paragraph if paragraph.startswith(" ") else "\n".join(_wrap(paragraph, width))
    for heading, items in sections(command).items():
        yield f"\n{heading}:"
        indent = min(max(len(each.term) for each in items), _WIDEST_TERM) + 4
        for term, meaning in items:
            left = f"  {term}  "
            if len(left) > indent:
                yield left.rstrip()
                left = ""
            for line in _wrap(meaning, width - indent) or [""]:
                yield f"{left:<{indent}}{line}".rstrip()
                left = ""


def _wrap(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_on_hyphens=False)


class _PlainHelp:
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [usage(self)]

    def get_help(self, ctx: Any) -> str:
        return "\n".join(_lines(self, ctx.command_path))


class Command(_PlainHelp, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        repeats.check(self, ctx, args)
        return super().parse_args(ctx, args)


class Group(_PlainHelp, TyperGroup):
    pass
