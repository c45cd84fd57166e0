"""`mrm init`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import mrm
from mrm.cli.output import say, say_table
from mrm.units import listed, show

_ROLES = (
    "kind",
    "policy",
    "counts",
    "target",
    "default_flag",
    "event",
    "model",
    "grade",
    "previous_grade",
    "next_grade",
    "date",
    "out_of_time_from",
    "id",
    "borrower",
    "weight",
)


def init(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="A data file, glob or Parquet folder.")],
    out: Annotated[Path, typer.Option(help="The folder for plan.yaml and contract.yaml.")] = Path(),
    target: Annotated[str | None, typer.Option(help="The column of outcomes.")] = None,
    event: Annotated[list[str] | None, typer.Option(help="A value that means default. Repeat it.")] = None,
    kind: Annotated[str | None, typer.Option(help="pd, rating, lgd or ead.")] = None,
    read: Annotated[str | None, typer.Option(help='The plan\'s read keys, as in "{sheet: Loans}".')] = None,
) -> None:
    """Write a commented plan and a draft contract from a data file, asking where in doubt."""
    from mrm.io.yaml_files import flow, parse_yaml, read_yaml

    keys: Any = parse_yaml(read, "setting", "--read") if read else None
    draft = mrm.init(data, out=out, target=target, event=event or (), kind=kind, read=keys)
    written: Any = read_yaml(draft.plan, "plan")
    guesses = [[key, flow(written[key])] for key in _ROLES if key in written]
    say_table(
        ["Key", f"Guessed from {show(draft.rows, 'count')} rows"],
        [*guesses, ["features", str(len(written.get("features", [])))]],
    )
    if draft.known_later:
        say("\nThese columns look known only after the outcome, and were left out:")
        say_table(["Column", "Sign"], list(draft.known_later.items()))
    for doubt in draft.doubts[len(draft.undecided) :]:  # the questions come first
        say(f"\nCheck: {doubt}")
    for question in draft.undecided.values():
        say("\nUndecided: " + "\n".join(question.lines()))
    keys = listed(f"'{key}'" for key in draft.undecided)
    step = f"Set {keys} in the plan" if keys else "Read them"
    say(f"\nWrote {draft.plan} and {draft.contract}. {step}, then run: mrm audit {draft.plan} --out audit")
