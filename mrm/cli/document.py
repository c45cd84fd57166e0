"""`mrm document`."""

from pathlib import Path
from typing import Annotated

import typer

import mrm
from mrm.cli.options import Formats
from mrm.cli.output import say


def document(
    uri: Annotated[str, typer.Argument(metavar="MODEL_URI", help="Such as models:/name/3.")],
    out: Annotated[Path, typer.Option(help="The folder to write to.")] = Path(),
    formats: Formats = "html,pdf,docx",
) -> None:
    """Write a registered model's documentation from its MLflow run."""
    for path in mrm.document(uri, out=out, formats=formats):
        say(str(path))
