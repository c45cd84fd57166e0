"""The commands that read data: demo, check, train and audit."""

from pathlib import Path
from typing import Annotated

import typer

import mrm
from mrm.cli.gating import say_findings
from mrm.cli.options import Checks, Data, PlanFile, Policy, TrustModel, Waivers
from mrm.cli.output import say, say_table


def demo(out: Annotated[Path, typer.Option(help="Where to write.")] = Path("mrm-demo")) -> None:
    """Train, audit and gate a simulated bank's models."""
    rows = []
    for done in mrm.demo(out):
        assert done.folder
        answer = mrm.gate(done.folder)
        why = f"\n{answer.blocking[0].title}: {answer.blocking[0].message}" if answer.blocking else ""
        rows.append(
            [done.evidence.name, "passed" if answer.passed else "BLOCKED", _report(done.folder) + why]
        )
    say("\nAll of this data is simulated.\n")
    say_table(["Model", "Gate", "Report"], rows)
    say(f"\nThe plans are in {out / 'inputs'}, and one model's documentation is in {out / 'documentation'}.")
    say("Run `mrm ui` to follow their lineage in MLflow.")


def _report(folder: Path) -> str:
    written = [path for path in (folder / "report.pdf", folder / "report.html") if path.is_file()]
    return str(written[0] if written else folder)


def check(plan: PlanFile, data: Data = None) -> None:
    """Run the data contract alone."""
    outcome = mrm.check(plan, data=data)
    for table in outcome.tables:
        name = f"{table.table} ({table.sample})" if table.sample else table.table
        contract = "the inferred contract, which only warns" if table.inferred else "the contract"
        broken = f"{len(table.breaches)} of the {table.rules} rules"
        say(f"{name}, {table.rows:,} rows: {broken} of {contract} are broken.")
        for breach in table.breaches:
            say(f"  {breach}")
    raise typer.Exit(0 if outcome.passed else 1)


def train(plan: PlanFile, data: Data = None, trust_model: TrustModel = False) -> None:
    """Check the data, then fit, log and register the plan's models."""
    for record in mrm.train(plan, data=data, trust_model=trust_model):
        say(f"{record.name}: {record.description}, is registered as {record.uri}")


def audit(
    plan: PlanFile,
    out: Annotated[Path, typer.Option(help="The audit folder to write.")],
    policy: Policy = None,
    data: Data = None,
    waivers: Waivers = None,
    previous: Annotated[str | None, typer.Option(help="An earlier audit's folder or model URI.")] = None,
    checks: Checks = None,
    only: Annotated[str | None, typer.Option(metavar="GROUP,...", help="Run only these groups.")] = None,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no HTML or PDF.")] = False,
    no_tracking: Annotated[bool, typer.Option("--no-tracking", help="Log nothing to MLflow.")] = False,
    trust_model: TrustModel = False,
) -> None:
    """Audit a model: evidence, verdict and report. Exits 0 whatever the verdict."""
    done = mrm.audit(
        plan,
        out=out,
        data=data,
        policy=policy,
        waivers=waivers,
        previous=previous,
        checks=checks,
        only=only,
        report=not no_report,
        tracking=not no_tracking,
        trust_model=trust_model,
    )
    say_findings(done.verdict.findings)
    say(f"{done.evidence.name}: {done.verdict.in_words.lower()}. See {_report(out)}")


COMMANDS = (demo, check, train, audit)
