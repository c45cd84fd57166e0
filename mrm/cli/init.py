"""`mrm init`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import mrm
from mrm.cli.output import say, say_table
from mrm.units import show

_ROLES = ("kind", "target", "event", "model", "grade", "date", "out_of_time_from", "id", "borrower")


def init(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A data file, glob or Parquet folder.")],
    out: Annotated[Path, typer.Option(help="The folder for plan.yaml and contract.yaml.")] = Path(),
    target: Annotated[str | None, typer.Option(help="The column of outcomes.")] = None,
    event: Annotated[list[str] | None, typer.Option(help="A value that means default. Repeat it.")] = None,
    kind: Annotated[str | None, typer.Option(help="pd, rating, lgd or ead.")] = None,
    read: Annotated[str | None, typer.Option(help='The plan\'s read keys, as in "{sheet: Loans}".')] = None,
) -> None:
    """Write a commented plan and a draft contract from a data file."""
    from mrm.io.yaml_files import parse_yaml
    from mrm.plan import load_plan
    from mrm.workflows.init.drafts import flow

    keys: Any = parse_yaml(read, "setting", "--read") if read else None
    draft = mrm.init(data, out=out, target=target, event=event or (), kind=kind, read=keys)
    plan = load_plan(draft.plan)
    written = plan.as_written()
    guesses = [[key, flow(written[key])] for key in _ROLES if key in written]
    say_table(
        ["Key", f"Guessed from {show(draft.rows, 'count')} rows"],
        [*guesses, ["features", str(len(plan.features))]],
    )
    if draft.known_later:
        say("\nThese columns look known only after the outcome, and were left out:")
        say_table(["Column", "Sign"], list(draft.known_later.items()))
    for doubt in draft.doubts:
        say(f"\nCheck: {doubt}")
    say(f"\nWrote {draft.plan} and {draft.contract}. Read them, then run: mrm audit {draft.plan} --out audit")
