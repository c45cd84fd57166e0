"""The commands that decide on saved evidence: gate, verify, sign and promote."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import mrm
from mrm.cli.options import Checks, Data, Policy, Strict, Target, TrustModel, Waivers
from mrm.cli.output import say, say_table

if TYPE_CHECKING:
    from mrm.governance.gate import Gate
    from mrm.governance.verdict import Finding

MOST_PRINTED = 12


def say_findings(findings: Sequence["Finding"]) -> None:
    from mrm.governance.gate import described

    rows = [
        [finding.severity + " (waived)" * finding.waived, f"{described(finding)}\nid: {finding.id}"]
        for finding in findings[:MOST_PRINTED]
    ]
    if rows:
        say_table(["Severity", "Finding"], rows)
        more = len(findings) - len(rows)
        say(f"... and {more} more in verdict.json.\n" if more else "")


def _say_answer(answer: "Gate") -> None:
    findings = answer.verdict.findings if answer.verdict else []
    say_findings(sorted(findings, key=lambda finding: finding not in answer.blocking))
    for line in [*answer.waiver_warnings, *answer.refusals, answer.summary]:
        say(line)


def gate(
    target: Target,
    policy: Policy = None,
    waivers: Waivers = None,
    junit: Annotated[Path | None, typer.Option(help="Write JUnit XML to this file.")] = None,
    markdown: Annotated[Path | None, typer.Option(help="Write a Markdown summary to this file.")] = None,
    strict: Strict = False,
    model: Annotated[
        str | None, typer.Option(help="The folder must be an audit of this model: a file or a URI.")
    ] = None,
) -> None:
    """Judge saved evidence. Exits 1 if the model is blocked."""
    from mrm.governance import gate as forms
    from mrm.io.writing import write_file

    answer = mrm.gate(target, policy=policy, waivers=waivers, strict=strict, model=model)
    if junit:
        write_file(junit, forms.junit(answer))
    if markdown:
        write_file(markdown, forms.markdown(answer).encode())
    _say_answer(answer)
    raise typer.Exit(0 if answer.passed else 1)


def verify(
    target: Target,
    rerun: Annotated[bool, typer.Option("--rerun", help="Repeat the audit and compare the figures.")] = False,
    plan: Annotated[Path | None, typer.Option(help="Where the plan is now, if its folder has moved.")] = None,
    data: Data = None,
    checks: Checks = None,
    trust_model: TrustModel = False,
) -> None:
    """Show that an audit is unchanged. Exits 1 if it is not."""
    found = mrm.verify(target, rerun=rerun, plan=plan, data=data, checks=checks, trust_model=trust_model)
    signed = [
        f"Signed on {s.signed[:10]} by {s.signer}, with the key {s.public_key}" for s in found.signatures
    ]
    for line in [*found.changes, *found.remarks, *signed]:
        say(line)
    repeated = f" The repeat gave the same {found.repeated:,} results." if rerun else ""
    say(
        f"UNCHANGED: seal {found.seal}.{repeated}" if found.passed else "CHANGED: this audit does not verify."
    )
    raise typer.Exit(0 if found.passed else 1)


def keygen(file: Annotated[Path, typer.Argument(metavar="FILE", help="The private key to write.")]) -> None:
    """Make a validator's key, and print its public half for the policy.

    Set MRM_KEY_PASSPHRASE to encrypt it."""
    from mrm.governance.keys import new_key

    public = new_key(file)
    say(f"Keep {file} secret. List this public key in the policy, under signatures.keys:", error=True)
    say(public)


def sign(
    target: Target,
    key: Annotated[Path, typer.Option(help="The validator's private Ed25519 key.")],
    name: Annotated[str | None, typer.Option(help="The signer's name. By default, the login.")] = None,
    note: Annotated[str | None, typer.Option(help="A remark that is signed too.")] = None,
) -> None:
    """Sign an audit's seal."""
    signature = mrm.sign(target, key=key, name=name, note=note)
    say(f"{signature.signer} signed seal {signature.seal}. `mrm report` now shows the signature.")


def promote(
    target: Target,
    alias: Annotated[str, typer.Option(help="The registry alias to set.")] = "champion",
    policy: Policy = None,
    waivers: Waivers = None,
    strict: Strict = False,
) -> None:
    """Set a registry alias, only if the gate passes. Exits 1 if it does not."""
    answer = mrm.promote(target, alias=alias, policy=policy, waivers=waivers, strict=strict)
    _say_answer(answer)
    say(f"The alias '{alias}' now names this version." if answer.passed else "No alias was changed.")
    raise typer.Exit(0 if answer.passed else 1)


COMMANDS = (gate, verify, keygen, sign, promote)
