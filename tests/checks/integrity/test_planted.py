"""One seed of the detection benchmark, so that it keeps working as the checks and rules change."""

import pytest
from planting.auditing import job_of, one_check, whole_audit
from planting.books import simulated
from planting.defects import DEFECTS
from planting.sound import SOUND

import mrm


@pytest.fixture(scope="module")
def books():
    return {kind: simulated(20_000, 7, kind) for kind in ("pd", "lgd")}


@pytest.mark.parametrize("defect", DEFECTS, ids=lambda defect: defect.title.format(defect.strength))
def test_a_planted_defect_is_named(books, defect):
    assert defect.severity(books[defect.kind])


def test_a_strong_ratio_is_not_rejected():
    assert whole_audit(job_of(SOUND["Balance over limit, AUC 0.95"](2000, 7))).verdict != "rejected"


def test_the_benchmarks_short_cut_finds_what_an_audit_finds():
    job = job_of(DEFECTS[5].plant(simulated(2000, 7), 0.8))
    audited = mrm.audit(job.plan.as_written(), data=job.data, only="integrity").verdict.findings
    _, verdict = one_check(job, "integrity.leakage")
    assert verdict.findings == [finding for finding in audited if finding.check == "integrity.leakage"] != []
