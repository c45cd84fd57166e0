"""The commands that show what is already known: report, document, inventory and ui."""

import json
from pathlib import Path
from typing import Annotated

import typer

import mrm
from mrm.cli.options import Formats, Waivers
from mrm.cli.output import say, say_table
from mrm.io.stamps import today


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An audit folder.")],
    formats: Formats = "html,pdf,docx,xlsx",
    waivers: Waivers = None,
    text: Annotated[Path | None, typer.Option(help="A folder of the validator's Markdown files.")] = None,
    templates: Annotated[Path | None, typer.Option(help="A folder of your own templates.")] = None,
    logo: Annotated[Path | None, typer.Option(help="A PNG or JPEG picture.")] = None,
) -> None:
    """Render the validation report again from saved evidence."""
    for path in mrm.report(
        folder, formats=formats, waivers=waivers, text=text, templates=templates, logo=logo
    ):
        say(str(path))


def document(
    uri: Annotated[str, typer.Argument(metavar="MODEL_URI", help="Such as models:/name/3.")],
    out: Annotated[Path, typer.Option(help="The folder to write to.")] = Path(),
    formats: Formats = "html,pdf,docx",
) -> None:
    """Write a registered model's documentation from its MLflow run."""
    for path in mrm.document(uri, out=out, formats=formats):
        say(str(path))


def inventory(as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False) -> None:
    """List the registered models, their verdicts and their next reviews."""
    entries = mrm.inventory()
    if as_json:
        say(
            json.dumps(
                {"format": 1, "models": [entry.model_dump(mode="json") for entry in entries]}, indent=1
            )
        )
        return
    rows = [
        [
            entry.name,
            " @".join([entry.version, *entry.aliases]),
            str(entry.tier or "-"),
            entry.owner or "-",
            (entry.verdict or "not audited").replace("_", " "),
            f"{entry.next_review}{' (overdue)' * (entry.next_review < today())}"
            if entry.next_review
            else "-",
            (", ".join(f"{count} {level}" for level, count in entry.open_findings.items()) or "-")
            + f" ({entry.overdue_findings} overdue)" * bool(entry.overdue_findings),
        ]
        for entry in entries
    ]
    say_table(["Model", "Version", "Tier", "Owner", "Last verdict", "Next review", "Open findings"], rows)


def ui(port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 5000) -> None:
    """Start the MLflow UI on the store."""
    from mrm.tracking.ui import serve

    serve(port)


COMMANDS = (report, document, inventory, ui)
