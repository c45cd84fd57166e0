"""The commands that work on saved evidence."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import mrm
from mrm.cli.output import say, say_table

if TYPE_CHECKING:
    from mrm.governance.verdict import Finding

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="An audit folder.")]
Policy = Annotated[str | None, typer.Option(help="A shipped policy's name, or a file.")]
Waivers = Annotated[Path | None, typer.Option(help="A file of waivers.")]
MOST_PRINTED = 12


def say_findings(findings: Sequence["Finding"]) -> None:
    from mrm.governance.gate import described

    rows = [
        [
            finding.severity + (" (waived)" if finding.waived else ""),
            f"{described(finding)}\nid: {finding.id}",
        ]
        for finding in findings[:MOST_PRINTED]
    ]
    if rows:
        say_table(["Severity", "Finding"], rows)
        say(
            f"... and {len(findings) - len(rows)} more in verdict.json.\n"
            if len(findings) > len(rows)
            else ""
        )


def report(folder: Folder) -> None:
    """Render the report again from saved evidence."""
    for path in mrm.report(folder):
        say(str(path))


def gate(
    target: Annotated[str, typer.Argument(metavar="DIR|MODEL_URI", help="An audit folder or a model.")],
    policy: Policy = None,
    waivers: Waivers = None,
    junit: Annotated[Path | None, typer.Option(help="Write JUnit XML to this file.")] = None,
    markdown: Annotated[Path | None, typer.Option(help="Write a Markdown summary to this file.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Block a model that has conditions.")] = False,
) -> None:
    """Judge saved evidence. Exits 1 if the model is blocked."""
    from mrm.governance import gate as forms
    from mrm.records.writing import write_file

    answer = mrm.gate(target, policy=policy, waivers=waivers, strict=strict)
    if junit:
        write_file(junit, forms.junit(answer))
    if markdown:
        write_file(markdown, forms.markdown(answer).encode())
    say_findings(answer.verdict.findings if answer.verdict else [])
    for line in [*answer.waiver_warnings, *answer.refusals, answer.summary]:
        say(line)
    raise typer.Exit(0 if answer.passed else 1)


def ui(port: Annotated[int, typer.Option(min=1, max=65535, help="The port on 127.0.0.1.")] = 5000) -> None:
    """Start the MLflow UI on the store."""
    from mrm.tracking.ui import HOST, serve

    say(f"Starting MLflow on http://{HOST}:{port}. Press Ctrl+C to stop it.")
    serve(port)


COMMANDS = (report, gate, ui)
