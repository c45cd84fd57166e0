"""A saved audit in this release's words. Its figures, findings and severities stay as they were sealed."""

from dataclasses import replace

from mrm.checks.registry import all_checks
from mrm.governance.folder import Audit
from mrm.governance.judging import judge
from mrm.presenters.registry import presented


def reworded(audit: Audit) -> Audit:
    declared = {check.info.id: check.info for check in all_checks() if audit.evidence.kind in check.kinds}
    checks = [
        info.model_copy(update={"figures": declared[info.id].figures}) if info.id in declared else info
        for info in audit.evidence.checks
    ]
    evidence = presented(audit.evidence.model_copy(update={"checks": checks}))
    messages = {finding.id: finding.message for finding in judge(evidence, audit.policy).findings}
    findings = [
        finding.model_copy(update={"message": messages.get(finding.id, finding.message)})
        for finding in audit.verdict.findings
    ]
    return replace(audit, evidence=evidence, verdict=audit.verdict.model_copy(update={"findings": findings}))
