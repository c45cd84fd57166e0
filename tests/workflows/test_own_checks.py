import sys
from pathlib import Path

import pandas as pd
import pytest

import mrm

SOURCE = '''
import mrm

@mrm.own_check("bank.high_pd_share", title="Share of high PDs", unit="percent")
def high_pd_share(sample):
    """The share of loans whose PD is above 30%."""
    return {"value": (sample.prediction > 0.3).mean(), "largest": sample.rows["exposure"].max()}
'''
RULE = {"title": "Many high PDs", "check": "bank.high_pd_share", "samples": ["out_of_time"], "required": True}
RULES = {"high_pds": RULE | {"thresholds": {"high": {"value": {"above": 0.01}, "largest": {"above": 1}}}}}


def test_one_function_is_measured_judged_and_reported(scores_plan, run):
    Path("checks.py").write_text(SOURCE)
    plan = scores_plan(rules=RULES, exposure="exposure")
    options = ["--checks", "checks.py", "--only", "bank,discrimination,calibration", "--no-tracking"]
    assert run("audit", plan, "--out", "audit", *options).code == 0
    loans = pd.read_csv("loans.csv").query("granted >= '2022'")
    (finding,) = mrm.gate("audit").blocking
    assert (finding.id, finding.value) == ("high_pds/out_of_time", pytest.approx((loans.pd > 0.3).mean()))
    assert "The share of loans whose PD is above 30%." in Path("audit/report.html").read_text()
    assert "pass its file with --checks" in mrm.verify("audit", rerun=True).changes[0]
    assert mrm.verify("audit", rerun=True, checks="checks.py").passed


@pytest.mark.parametrize(
    ("function", "status", "severity"),
    [
        (lambda sample: 1 / 0, "error", "critical"),
        (lambda sample: {"value": 1, "ids": list(sample.rows.index)}, "error", "critical"),
        (lambda sample: sys.exit(0), "error", "critical"),
        (lambda sample: None, "not_computable", "high"),
    ],
)
def test_a_check_that_fails_blocks_and_stops_no_other(scores_plan, function, status, severity):
    own = mrm.own_check("bank.high_pd_share", title="Share")(function)
    done = mrm.audit(scores_plan(rules=RULES), checks=[own], only="bank,discrimination,calibration")
    assert {result.status for result in done.evidence.results if result.check == own.id} == {status}
    assert [finding.severity for finding in done.verdict.findings] == [severity]


def test_a_shipped_check_cannot_be_replaced(scores_plan):
    with pytest.raises(mrm.InputError, match="already"):
        mrm.audit(scores_plan(), checks=mrm.own_check("discrimination.auc", title="AUC")(lambda sample: 1))
