"""`mrm inventory`."""

import json
from typing import Annotated

import typer

import mrm
from mrm.cli.output import say, say_table
from mrm.io.stamps import today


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
