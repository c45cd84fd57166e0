"""A master scale in a file."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import mrm
from mrm.workflows.job import new_job

PLAN = {"name": "x", "kind": "rating", "grade": "grade", "master_scale": "scale.csv"}


@pytest.mark.parametrize(
    "text",
    [
        "grade,pd,up_to\nA,0.002,0.005\nB,0.015,1\n",
        "Rating,PD lower,Probability of default,up_to\nA,0,0.002,0.005\nB,0.005,0.015,1\n",
        "Master scale\n\nGRADE;Meaning;PD;Up to\nA;strong;0,2 %;0,5 %\nB;weak;1,5 %;\nD;default;100 %;\n",
    ],
)
def test_a_scale_as_saved(text):
    Path("scale.csv").write_text(text)
    scale = new_job(PLAN).plan.scale
    assert (scale.grades, scale.pds, scale.up_to) == (("A", "B"), (0.002, 0.015), (0.005, 1))


def test_grades_at_a_floor_keep_their_order(plan, lines):
    Path("scale.csv").write_text("grade,pd\nB,1%\nA,1%\nC,1%\nE,8%\nF,20%\n")
    sealed = mrm.audit(plan | {"master_scale": "scale.csv"}, data=lines, only="rating").evidence.plan
    resorted = dict(sorted(sealed["master_scale"].items()))
    assert new_job(PLAN | {"master_scale": resorted}).plan.scale.grades == tuple("BACEF")
    Path("scale.csv").write_text("grade,pd,up_to\nAAA,0.03%,0.01%\nAA,0.03%,0.04%\nA,0.1%,\n")
    assert new_job(PLAN).plan.scale.grades == ("AAA", "AA", "A")


def test_headings_that_leave_a_choice():
    Path("scale.csv").write_text("Rating,PD 2023,PD 2024\nA,0.01,0.02\nB,0.03,0.04\n")
    with pytest.raises(mrm.InputError, match="Call that column 'pd'"):
        new_job(PLAN)


def test_numbered_grades_in_excel_place_a_column_of_pds():
    pd.DataFrame({"Grade": [1, 2, 10], "PD": [0.01, 0.04, 0.16]}).to_excel("scale.xlsx", index=False)
    plan = PLAN | {"master_scale": "scale.xlsx", "grade": None, "model": {"score": "pd"}}
    scale = new_job(plan).plan.scale
    assert scale.grades == ("1", "2", "10") and scale.up_to == pytest.approx((0.02, 0.08, 1))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,0.5\nB,2.5", "Row 2 .* 2.5 as the pd of grade 'B'.*with its sign"),
        ("A,0.05\nB,0.01", "Row 2 .* best to worst"),
        ("A,0.01\nA,0.02", "Row 2 .* repeats"),
        ("A,0.01\nB,\nC,0.2", "Row 2 .* nothing as the pd"),
        ("A,0.01\n,0.02", "Row 2 .* no grade"),
    ],
)
def test_a_bad_row_is_named(rows, message):
    Path("scale.csv").write_text(f"grade,pd\n{rows}\n")
    with pytest.raises(mrm.InputError, match=f"scale.csv: {message}"):
        new_job(PLAN)


def test_the_audit_holds_the_scale_and_sees_it_change(plan, lines, write_yaml, run):
    pd.Series(plan["master_scale"]).rename_axis("grade").rename("pd").to_csv("scale.csv")
    lines.to_csv("counts.csv", index=False)
    write_yaml("plan.yaml", plan | {"master_scale": "scale.csv", "data": "counts.csv"})
    audit = mrm.audit("plan.yaml", out="audit", only="calibration", report=False, tracking=False)
    assert audit.evidence.plan["master_scale"]["F"] == {"pd": 0.2}
    assert mrm.verify("audit", rerun=True).passed
    Path("scale.csv").write_text(Path("scale.csv").read_text().replace("0.2", "0.3"))
    assert "scale.csv (the master scale) has changed" in " ".join(run("gate", "audit").out.split())
    assert any("scale.csv" in it for it in mrm.gate("audit", strict=True).refusals)
    assert not mrm.verify("audit", rerun=True).passed
    Path("scale.csv").unlink()
    shutil.move("audit", "moved")
    assert mrm.verify("moved", rerun=True, plan="plan.yaml").passed
