"""The two examples on ratings, as a user runs them."""

import json
import runpy
import sys
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

pytestmark = pytest.mark.slow


@pytest.fixture
def example(checkout, real_data, store, monkeypatch):
    def ran(name):
        monkeypatch.setattr(sys, "argv", ["run.py", str(real_data), "out"])
        runpy.run_path(str(checkout / "examples" / name / "run.py"), run_name="__main__")
        (folder,) = (report.parent for report in Path("out").glob("*/report.pdf"))
        results = json.loads((folder / "evidence.json").read_text())["results"]
        assert [result for result in results if result["status"] == "error"] == []
        return results, json.loads((folder / "verdict.json").read_text())

    return ran


def test_lending_clubs_grades(example, real_data):
    results, _ = example("lending_club_rating")
    loans = pd.read_csv(real_data / "lending_club.csv.gz", usecols=["grade", "issue_d", "loan_status"])
    lost = loans.loan_status[(loans.issue_d >= "2011") & (loans.grade == "C")].str.contains("Charged Off")
    later = {(r["check"], str(r["segment"])): r for r in results if r["sample"] == "out_of_time"}
    known = stats.beta.cdf(0.163, lost.sum() + 0.5, (~lost).sum() + 0.5)
    assert later["calibration.jeffreys", str({"grade": "C"})]["p_value"] == pytest.approx(known)
    assert later["rating.monotonicity", "None"]["value"] == 0


def test_migration_of_agency_ratings(example, real_data):
    results, verdict = example("corporate_migration")
    ratings = pd.read_csv(real_data / "corporate_ratings.csv", parse_dates=["Date"]).sort_values("Date")
    by_year = ratings.groupby(["Symbol", "Rating Agency Name", ratings.Date.dt.year]).Rating.last().unstack()
    known = pd.crosstab(by_year.stack(), by_year.reindex(columns=range(2005, 2017)).shift(-1, axis=1).stack())
    (details,) = (result["details"] for result in results if result["check"] == "rating.migration")
    grades = details["grades"]
    assert [row[:9] for row in details["matrix"]] == known.reindex(
        index=grades, columns=grades, fill_value=0
    ).values.tolist()
    assert verdict["verdict"] == "approved_with_conditions"


def test_sp_grades_from_their_counts(example, real_data):
    results, verdict = example("sp_grades")
    table = pd.read_csv(real_data / "sp_defaults_1981_2000.csv").query("year > 1990 and grade == 'B'")
    obligors, defaults = table.obligors.sum(), table.defaults.sum()
    later = {(r["check"], str(r["segment"])): r for r in results if r["sample"] == "out_of_time"}
    known = stats.beta.cdf(0.048, defaults + 0.5, obligors - defaults + 0.5)
    assert later["calibration.jeffreys", str({"grade": "B"})]["p_value"] == pytest.approx(known)
    assert verdict["verdict"] == "approved_with_conditions"
