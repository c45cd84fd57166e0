"""A set-up through a whole audit and the gate, as a pipeline would run it."""

import tempfile
from pathlib import Path

import yaml

import mrm
from mistakes import (
    blind_ead,
    blind_lgd,
    blind_lifetime,
    blind_pd,
    blind_rating,
    known_defaults,
    known_losses,
)
from mistakes.set_up import Desk, SetUp

KNOWN = [*known_defaults.SET_UPS, *known_losses.SET_UPS]
BLIND = [
    each
    for module in (blind_pd, blind_rating, blind_lgd, blind_ead, blind_lifetime)
    for each in module.SET_UPS
]


def blocking_rules(set_up: SetUp, seed: int, is_mistaken: bool, public_data: Path | None) -> list[str]:
    """The rules that stop it, which are none if the gate passes. Bad input is a fault of the set-up."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plan = set_up.write(Desk(folder, seed, is_mistaken, public_data))
        (folder / "plan.yaml").write_text(yaml.safe_dump(plan, sort_keys=False), "utf-8")
        mrm.audit(folder / "plan.yaml", out=folder / "audit", report=False, tracking=False)
        answer = mrm.gate(folder / "audit")
    rules = [finding.rule for finding in answer.verdict.findings if finding.severity in ("high", "critical")]
    return [] if answer.passed else list(dict.fromkeys(rules)) or ["gate"]
