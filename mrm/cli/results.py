"""What several commands print about an audit."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from mrm.cli.output import say, say_table

if TYPE_CHECKING:
    from mrm.governance.gate import Gate
    from mrm.governance.verdict import Finding

MOST_PRINTED = 12


def say_findings(findings: Sequence["Finding"]) -> None:
    from mrm.governance.gate import described
    from mrm.governance.verdict import UNMATCHED

    rows = [
        [finding.severity + " (waived)" * finding.waived, f"{described(finding)}\nid: {finding.id}"]
        for number, finding in enumerate(findings)
        if number < MOST_PRINTED or finding.id.endswith(UNMATCHED)
    ]
    if rows:
        say_table(["Severity", "Finding"], rows)
        more = len(findings) - len(rows)
        say(f"... and {more} more in verdict.json.\n" if more else "")


def say_answer(answer: "Gate") -> None:
    findings = answer.verdict.findings if answer.verdict else []
    say_findings(sorted(findings, key=lambda finding: finding not in answer.blocking))
    for line in [*answer.notes, *answer.refusals, answer.summary]:
        say(line)


def report_path(folder: Path) -> str:
    written = [path for path in (folder / "report.pdf", folder / "report.html") if path.is_file()]
    return str(written[0] if written else folder)
