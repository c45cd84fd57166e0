"""Waivers: findings that a named person has accepted until a stated day."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from pydantic import Field

from mrm.governance.policy import SEVERITIES, Severity
from mrm.governance.verdict import Finding, WaiverOutcome
from mrm.io.schema import Record, parse
from mrm.io.yaml_files import read_yaml
from mrm.plan.fields import Day


class Waiver(Record):
    finding: str = Field(min_length=1)
    severity: Severity = Field(description="The severity that was accepted. A worse one is not covered.")
    reason: str = Field(pattern=r"\S")
    approver: str = Field(pattern=r"\S")
    expires: Day = Field(description="The last day on which the waiver holds.")
    model: str | None = Field(default=None, description="The plan's name, where one file serves many.")


class Waivers(Record):
    format: Literal[1] = 1
    waivers: list[Waiver] = Field(default_factory=list)


def load_waivers(path: Path) -> list[Waiver]:
    written = read_yaml(path, "waivers file") or {}
    content = {"waivers": written} if isinstance(written, list) else written
    return parse(Waivers, content, path, "waivers file").waivers


def apply_waivers(
    findings: list[Finding], waivers: Sequence[Waiver], on: dt.date, model: str
) -> tuple[list[Finding], list[WaiverOutcome]]:
    by_id = {finding.id: finding for finding in findings}
    outcomes = [
        WaiverOutcome(
            **waiver.model_dump(exclude={"model"}), state=_state(waiver, by_id.get(waiver.finding), on)
        )
        for waiver in waivers
        if waiver.model in (None, model)
    ]
    waived = {outcome.finding for outcome in outcomes if outcome.state == "applied"}
    return [finding.model_copy(update={"waived": finding.id in waived}) for finding in findings], outcomes


def _state(
    waiver: Waiver, finding: Finding | None, on: dt.date
) -> Literal["applied", "expired", "unmatched", "outgrown", "not_waivable"]:
    if finding is None:
        return "unmatched"
    if not finding.waivable:
        return "not_waivable"
    if waiver.expires < on:
        return "expired"
    return "outgrown" if SEVERITIES.index(finding.severity) > SEVERITIES.index(waiver.severity) else "applied"


WAIVER_STATES = {
    "applied": "in force",
    "expired": "expired",
    "unmatched": "matches no finding",
    "outgrown": "does not apply: the finding has grown more severe",
    "not_waivable": "does not apply: missing evidence cannot be waived",
}
