"""What a policy makes of evidence."""

import datetime as dt
from typing import Literal

from pydantic import Field

from mrm.evidence import Segment
from mrm.governance.policy import SEVERITIES, Severity
from mrm.io.schema import Record

Decision = Literal["approved", "approved_with_conditions", "rejected"]

UNMATCHED = ".unmatched"
"""Ends the id of a finding on a rule that judged nothing."""

OPINIONS = {
    1: "Adequate with no deficiencies",
    2: "Adequate with minor deficiencies",
    3: "Major deficiencies identified",
    4: "Severe deficiencies identified",
}
_BY_WORST: dict[Severity | None, tuple[Decision, int]] = {
    None: ("approved", 1),
    "low": ("approved", 2),
    "medium": ("approved_with_conditions", 2),
    "high": ("rejected", 3),
    "critical": ("rejected", 4),
}


class Finding(Record):
    id: str
    rule: str
    check: str
    severity: Severity
    title: str
    message: str
    model: str | None = None
    sample: str | None = None
    segment: Segment | None = None
    columns: list[str] = Field(default_factory=list)
    value: float | None = None
    waived: bool = False
    waivable: bool = True
    recommendation: str | None = None
    owner: str | None = None
    raised: dt.date | None = None
    due: dt.date | None = None

    @property
    def counts_as(self) -> Severity:
        """A waived finding counts as `medium` at most."""
        return min(self.severity, "medium", key=SEVERITIES.index) if self.waived else self.severity


class Limit(Record):
    """Something that the audit could not test."""

    check: str
    reason: str
    places: list[str] = Field(default_factory=list)


class RuleOutcome(Record):
    rule: str
    check: str
    title: str
    judged: int = Field(description="How many measured results the rule was applied to.")
    worst: Severity | None = None


class WaiverOutcome(Record):
    finding: str
    severity: Severity
    reason: str
    approver: str
    expires: dt.date
    state: Literal["applied", "expired", "unmatched", "outgrown", "not_waivable"]


class Verdict(Record):
    format: Literal[1] = 1
    name: str
    verdict: Decision
    opinion: int = Field(description="The ECB's scale, from 1 (adequate) to 4 (severe deficiencies).")
    policy: str
    tier: int
    judged_on: dt.date
    next_review: dt.date
    findings: list[Finding]
    limits: list[Limit] = Field(default_factory=list)
    rules: list[RuleOutcome] = Field(default_factory=list)
    waivers: list[WaiverOutcome] = Field(default_factory=list)

    @property
    def in_words(self) -> str:
        return self.verdict.replace("_", " ").capitalize()


def worst_of(findings: list[Finding]) -> Severity | None:
    return max((finding.counts_as for finding in findings), key=SEVERITIES.index, default=None)


def decide(findings: list[Finding]) -> tuple[Decision, int]:
    """The verdict and the ECB opinion."""
    return _BY_WORST[worst_of(findings)]
