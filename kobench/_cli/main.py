"""The `kobench` command, and its exit codes."""

import atexit
import gc
import itertools
import os
import signal
import sys
from typing import Annotated

import typer

import kobench
from kobench._base.errors import OUT_OF_MEMORY, InputError, PluginError, is_out_of_memory
from kobench._base.keywords import naming_flags
from kobench._base.log import log
from kobench._base.system import console, machine
from kobench._cli import benchmarking, help, networks, plugins, screening, showing, streams
from kobench._cli.terminal import show_messages

# In the value of these flags, `*` stands for a part of a predictor's name, and not of a file's.
_TAKE_PATTERNS = ("--predictor", "--highlight")

app = typer.Typer(
    cls=help.Group,
    add_completion=False,
    invoke_without_command=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for _panel, _commands in {
    "Benchmark predictors": (
        benchmarking.run,
        showing.show,
        showing.report,
        benchmarking.compare,
        benchmarking.export,
        benchmarking.sweep,
        benchmarking.data,
    ),
    "Study one network": (networks.rank, screening.screen, networks.inspect, networks.predict),
    "Plugins and the cache": (plugins.list_parts, plugins.new, plugins.check, plugins.cache),
}.items():
    for _command in _commands:
        _name = _command.__name__.partition("_")[0]
        app.command(_name, cls=help.Command, rich_help_panel=_panel)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"kobench {kobench.__version__}")
        raise typer.Exit


@app.callback()
def _kobench(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find the gene knock-outs that are lethal, and benchmark methods that predict them.

    `kobench COMMAND --help` explains a command. For a first try, run a small benchmark:

        kobench run quick
    """
    if context.invoked_subcommand is None:
        print(context.get_help())
        raise typer.Exit(2)


def _arguments() -> list[str]:
    """The command line, with wildcards expanded to files where the shell has not done that."""
    arguments = []
    for before, argument in itertools.pairwise(sys.argv):
        arguments += [argument] if before in _TAKE_PATTERNS else console.expand(argument)
    return arguments


def main() -> None:
    """Exit with 0 when done, 1 if a plugin failed, 2 on bad input, and 130 when interrupted."""
    # The work is in other processes, and idle BLAS threads here would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, so collect rarely, and not at exit.
    gc.set_threshold(200_000)
    machine.keep_freed_memory()
    atexit.register(gc.freeze)
    for each in console.INTERRUPTS:  # A script's background job starts deaf to SIGINT.
        signal.signal(each, signal.default_int_handler)
    show_messages()
    with streams.guarded(), naming_flags():
        try:
            app(_arguments(), prog_name="kobench")
        except (InputError, PluginError) as error:
            log.error(str(error))
            sys.exit(2 if isinstance(error, InputError) else 1)
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            if not is_out_of_memory(error):
                raise
            log.error(OUT_OF_MEMORY)
            sys.exit(2)
