"""`mrm check`."""

import typer

import mrm
from mrm.cli.options import Data, PlanFile
from mrm.cli.output import say
from mrm.units import show


def check(plan: PlanFile, data: Data = None) -> None:
    """Run the data contract alone."""
    outcome = mrm.check(plan, data=data)
    for table in outcome.tables:
        name = f"{table.table} ({table.sample})" if table.sample else table.table
        contract = "the inferred contract, which only warns" if table.inferred else "the contract"
        broken = f"{len(table.breaches)} of the {table.rules} rules"
        say(f"{name}, {show(table.rows, 'count')} rows: {broken} of {contract} are broken.")
        for breach in table.breaches:
            say(f"  {breach}")
    raise typer.Exit(0 if outcome.passed else 1)
