"""Policy, findings and waivers, on evidence written out by hand."""

import datetime as dt

import pytest

from mrm.errors import InputError
from mrm.evidence import CheckInfo, Evidence, Result, SampleRecord
from mrm.governance.judging import judge
from mrm.governance.policy import Policy, load_policy
from mrm.governance.waivers import Waiver

AUC, DAY = "discrimination.auc", dt.date(2026, 3, 31)
STEPS = {"low": 0.7, "medium": 0.65, "high": 0.6, "critical": 0.5}


def evidence(*results):
    return Evidence(
        name="loans",
        kind="pd",
        created="2026-03-31T10:00:00Z",
        plan={"owner": "Retail"},
        samples=[SampleRecord(name="test", rows=100, with_outcome=100)],
        checks=[CheckInfo(id=AUC, title="AUC", unit="number", purpose="", method="", per_sample=True)],
        results=list(results),
    )


def auc(value=None, **more):
    return Result(**{"check": AUC, "model": "champion", "sample": "test", "value": value, **more})


def policy(**changes):
    thresholds = {severity: {"value": {"below": limit}} for severity, limit in STEPS.items()}
    rule = {"title": "Weak", "check": AUC, "required": True, "thresholds": thresholds, **changes}
    return Policy(name="bank", rules={"auc": rule}, due_days={"high": 90})


def waiver(finding="auc/test", severity="high", expires=DAY, **more):
    return Waiver(
        finding=finding, severity=severity, reason="Run-off", approver="CRO", expires=expires, **more
    )


@pytest.mark.parametrize(
    ("value", "verdict", "opinion"),
    [
        (0.75, "approved", 1),
        (0.69, "approved", 2),
        (0.64, "approved_with_conditions", 2),
        (0.59, "rejected", 3),
        (0.49, "rejected", 4),
    ],
)
def test_the_worst_finding_decides(value, verdict, opinion):
    found = judge(evidence(auc(value)), policy())
    assert (found.verdict, found.opinion) == (verdict, opinion)


@pytest.mark.parametrize(
    ("results", "severity", "waivable"),
    [
        ([], "critical", False),
        ([auc(status="error", reason="Crashed.")], "critical", False),
        ([auc(0.9, sample="development")], "critical", False),
        ([auc(status="not_computable", reason="No defaults.")], "high", True),
    ],
)
def test_missing_evidence_never_passes(results, severity, waivable):
    (finding,) = judge(evidence(*results), policy()).findings
    assert (finding.severity, finding.waivable) == (severity, waivable)
    waived = judge(evidence(*results), policy(), [waiver(finding.id, "critical")], on=DAY)
    assert waived.verdict == ("approved_with_conditions" if waivable else "rejected")


def test_a_segment_that_cannot_be_computed_is_only_a_limit_of_scope():
    segment = auc(status="not_computable", reason="No defaults.", segment={"grade": "A"})
    found = judge(evidence(auc(0.8), segment), policy())
    assert found.verdict == "approved"
    assert [limit.places for limit in found.limits] == [["test sample, grade A"]]


def test_a_rule_on_a_figure_that_is_not_there_blocks():
    found = judge(evidence(auc(0.8)), policy(thresholds={"low": {"misspelt": {"above": 0}}}))
    assert [finding.severity for finding in found.findings] == ["critical"]


def test_a_policy_with_no_rule_for_the_kind_blocks():
    assert judge(evidence(auc(0.8)), policy(kinds=["lgd"])).verdict == "rejected"


def test_a_finding_keeps_its_id_and_has_an_owner_and_a_due_date():
    first, second = (judge(evidence(auc(value)), policy()).findings[0] for value in (0.55, 0.68))
    assert first.id == second.id == "auc/test"
    assert (first.owner, first.due) == ("Retail", dt.date(2026, 6, 29))


def test_a_finding_quotes_its_effect():
    effect = Result(check="impact.rwa", model="champion", sample="test", details={"effect": "RWA is 9% low."})
    (finding,) = judge(
        evidence(auc(0.55, note="AUC is low."), effect), policy(effects=["impact.rwa"])
    ).findings
    assert finding.message == "AUC is low. RWA is 9% low."


@pytest.mark.parametrize(
    ("given", "states", "verdict"),
    [
        (waiver(), ["applied"], "approved_with_conditions"),
        (waiver(expires=DAY - dt.timedelta(1)), ["expired"], "rejected"),
        (waiver(severity="medium"), ["outgrown"], "rejected"),
        (waiver("auc/elsewhere"), ["unmatched"], "rejected"),
        (waiver(model="another"), [], "rejected"),
    ],
)
def test_waivers(given, states, verdict):
    found = judge(evidence(auc(0.55)), policy(), [given], on=DAY)
    assert ([outcome.state for outcome in found.waivers], found.verdict) == (states, verdict)


def test_a_bank_changes_one_threshold_and_removes_one_rule(write_yaml):
    changes = {"auc": {"thresholds": {"high": {"value": {"below": 0.65}}}}, "hosmer_lemeshow": None}
    bank, shipped = (
        load_policy(write_yaml("bank.yaml", {"extends": "irb", "rules": changes})),
        load_policy("irb"),
    )
    assert bank.name == "bank"
    assert set(shipped.rules) - set(bank.rules) == {"hosmer_lemeshow"}
    assert [list(condition) for condition in bank.rules["auc"].thresholds["high"]] == [["value"]]
    assert bank.rules["auc"].thresholds["medium"] == shipped.rules["auc"].thresholds["medium"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"extends": "bank.yaml"}, "extends itself"),
        ({"extends": "irbb"}, "Did you mean 'irb'"),
        ({"extends": "irb", "rules": {"auk": None}}, "Did you mean 'auc'"),
        ({"extends": "irb", "rules": {"auc": {"treshold": 1}}}, "Did you mean 'thresholds'"),
        ({"extends": "irb", "signatures": {"required": 1}}, "list as many"),
        ({"extends": "irb", "signatures": {"keys": {"validator": "secret"}}}, "ssh-ed25519"),
        ({"extends": "irb", "format": 99}, "Upgrade mrm"),
    ],
)
def test_a_faulty_policy_is_refused(write_yaml, content, message):
    with pytest.raises(InputError, match=message):
        load_policy(write_yaml("bank.yaml", content))
