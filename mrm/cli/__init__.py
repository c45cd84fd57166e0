"""The command line: parse, call one workflow, print."""

import atexit
import gc
import os
import sys
import traceback
from importlib import import_module
from typing import Annotated

import typer

from mrm.cli.output import say, show_progress
from mrm.errors import InputError
from mrm.version import __version__

BAD_INPUT, FAULT = 2, 3
# In the order of `mrm --help`. Each is a function in the module of its name.
COMMANDS = (
    "init", "demo", "check", "train", "audit", "gate", "verify", "keygen", "sign", "promote",
    "report", "document", "inventory", "ui",
)  # fmt: skip

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in COMMANDS:
    app.command()(getattr(import_module(f"mrm.cli.{command}"), command))


def _print_version(asked: bool) -> None:
    if asked:
        say(f"mrm {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Document, audit and gate credit risk models.

    Exit codes: 0 success; 1 the gate, check or verify says no; 2 bad input or usage; 3 a fault in mrm.
    """


def main(arguments: list[str] | None = None) -> None:
    # Imports and page layout make millions of lasting objects, which the default would scan over and over.
    gc.set_threshold(100_000, 20, 100)
    atexit.register(gc.freeze)  # or Python scans them all again before it exits
    with show_progress():
        try:
            app(arguments, prog_name="mrm")
        except InputError as error:
            say(f"Error: {error}", error=True)
            sys.exit(BAD_INPUT)
        except Exception as error:
            detail = traceback.format_exc() if os.environ.get("MRM_DEBUG") else f"{error!r}"
            advice = "This is a fault in mrm. Set MRM_DEBUG=1 for the traceback, and please report it."
            say(f"{detail}\n{advice}", error=True)
            sys.exit(FAULT)
