"""What `mrm verify` and the gate make of an audit that has been altered."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest

import mrm


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def test_a_whole_audit_verifies_and_passes(small_audit, run):
    small_audit()
    assert run("verify", "audit").code == 0
    assert run("gate", "audit").out.strip() == "PASSED: loans is approved under policy policy."


def test_an_edited_figure_is_named_and_refused(small_audit, run):
    done = small_audit()
    value = next(r.value for r in done.evidence.results if r.check == "discrimination.ks")
    edit("audit/evidence.json", repr(value), "0.99")
    verified, gated = run("verify", "audit"), run("gate", "audit", "--junit", "gate.xml")
    assert (verified.code, gated.code) == (1, 1)
    assert (
        "evidence.json has changed since it was sealed, in the results of discrimination.ks." in verified.out
    )
    assert ElementTree.parse("gate.xml").getroot().get("failures") == "1"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("verdict.json", '"rejected"', '"approved"'),
        ("policy.json", "0.4", "4.0"),
        ("plan.yaml", "2022", "2023"),
    ],
)
def test_an_edited_verdict_policy_or_plan_is_refused(small_audit, run, name, old, new):
    small_audit(understate=2)
    edit(f"audit/{name}", old, new)
    gated = run("gate", "audit")
    assert gated.code == 1
    assert f"{name} has changed" in gated.out


@pytest.mark.parametrize("name", ["seal.json", "verdict.json", "evidence.json"])
def test_a_missing_file_is_refused(small_audit, name):
    small_audit()
    Path("audit", name).unlink()
    assert f"{name} is missing" in mrm.gate("audit").refusals[0]


def test_evidence_of_another_model_is_refused(small_audit):
    small_audit("good")
    small_audit("bad", understate=2)
    for name in ("evidence.json", "verdict.json"):
        shutil.copy(f"good/{name}", "bad")
    assert not mrm.gate("bad").passed


def test_a_partial_audit_is_refused_and_cannot_be_waived(scores_plan, write_yaml):
    mrm.audit(scores_plan(), out="audit", only="discrimination", report=False, tracking=False)
    (finding,) = mrm.gate("audit").blocking
    waiver = {"finding": finding.id, "severity": "critical", "reason": "Hurry", "approver": "CRO"}
    answer = mrm.gate("audit", waivers=write_yaml("waivers.yaml", [waiver | {"expires": "2999-01-01"}]))
    assert (finding.severity, answer.passed) == ("critical", False)
    assert "cannot be waived" in answer.waiver_warnings[0]


def test_conditions_pass_unless_the_gate_or_the_tier_is_strict(small_audit, run):
    assert small_audit(understate=1.35).verdict.verdict == "approved_with_conditions"
    assert (run("gate", "audit").code, run("gate", "audit", "--strict").code) == (0, 1)
    small_audit(understate=1.35, tier=1, policy={"tiers": {1: {"strict": True}}})
    assert run("gate", "audit").code == 1


def test_an_audit_grows_too_old(small_audit, travel):
    small_audit(policy={"max_age_days": 30})
    travel(30)
    assert mrm.gate("audit").passed
    travel(1)
    assert "31 days old" in mrm.gate("audit").refusals[0]


def test_a_report_adds_a_record_and_an_edited_one_shows(small_audit):
    small_audit()
    seal = mrm.verify("audit").seal
    mrm.report("audit", formats="html")
    assert mrm.verify("audit").seal == seal
    edit("audit/report.html", "Approved", "Excellent")
    assert mrm.verify("audit").changes == ["report.html has changed since it was rendered."]
    mrm.report("audit", formats="html")
    assert mrm.verify("audit").passed


def test_an_edited_or_removed_record_shows(small_audit):
    small_audit()
    for _ in range(2):
        mrm.report("audit", formats="xlsx")
    first, last = sorted(Path("audit/records").iterdir())
    kept = last.read_text()
    edit(last, json.loads(kept)["created"], "2001-01-01T00:00:00Z")
    assert "has changed since it was written" in mrm.verify("audit").changes[0]
    last.write_text(kept)
    first.unlink()
    assert "is missing" in mrm.verify("audit").changes[0]


def test_a_rerun_gives_the_same_figures_until_the_data_changes(small_audit, run):
    small_audit()
    same = run("verify", "audit", "--rerun")
    assert same.code == 0
    assert "The repeat gave the same" in same.out
    loans = pd.read_csv("loans.csv")
    loans.assign(default=loans.default.shift(fill_value=0)).to_csv("loans.csv", index=False)
    changed = run("verify", "audit", "--rerun")
    assert changed.code == 1
    assert "The data has changed: loans.csv" in changed.out
    assert "calibration." in changed.out


def test_a_rerun_retrains_and_finds_data_that_replaced_the_plans(scores_plan):
    plan = scores_plan(model={"train": "random_forest"}, features=["income", "utilisation", "product"])
    Path("loans.csv").rename("delivery.csv")
    mrm.audit(
        plan, out="audits/one", data="delivery.csv", only="discrimination", report=False, tracking=False
    )
    found = mrm.verify("audits/one", rerun=True)
    assert (found.changes, found.repeated > 10) == ([], True)


def test_a_second_audit_keeps_the_first(small_audit):
    small_audit(understate=2)
    small_audit()
    (earlier,) = Path("audit.earlier").iterdir()
    assert mrm.verify(earlier).passed
    assert (mrm.gate(earlier).passed, mrm.gate("audit").passed) == (False, True)
