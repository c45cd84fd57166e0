"""`mrm demo`."""

from pathlib import Path
from typing import Annotated

import typer

import mrm
from mrm.cli.output import say, say_table
from mrm.cli.results import report_path


def demo(out: Annotated[Path, typer.Option(help="Where to write.")] = Path("mrm-demo")) -> None:
    """Train, audit and gate a simulated bank's models."""
    rows = []
    for done in mrm.demo(out):
        assert done.folder
        answer = mrm.gate(done.folder)
        why = f"\n{answer.blocking[0].title}: {answer.blocking[0].message}" if answer.blocking else ""
        rows.append(
            [done.evidence.name, "passed" if answer.passed else "BLOCKED", report_path(done.folder) + why]
        )
    say("\nAll of this data is simulated.\n")
    say_table(["Model", "Gate", "Report"], rows)
    say(f"\nThe plans are in {out / 'inputs'}, and one model's documentation is in {out / 'documentation'}.")
    say("Run `mrm ui` to follow their lineage in MLflow.")
