import numpy as np
import pandas as pd
import pytest

from mrm.data.simulated.loans import FEATURES

DATED = {"date": "granted", "out_of_time_from": 2023, "horizon_months": 12, "policy": "credit"}


def test_sound_data_raises_nothing(audit, loans):
    found = audit(
        loans, "data", features=FEATURES, borrower="customer_id", outcome_date="default_date", **DATED
    )
    assert found.findings == {}
    assert found("data.representativeness").value == pytest.approx(0.5, abs=0.03)
    assert found("data.out_of_time").value == (loans.granted >= "2023").sum()
    known = loans.default_date.fillna(loans.granted + pd.DateOffset(months=12))[loans.granted < "2023"]
    assert found("data.late_outcomes").details["late"] == (known >= "2023").sum()


def test_breaches_gaps_and_second_spellings_are_counted(audit, write_yaml):
    status = ["Charged Off"] * 10 + ["Old policy: Charged Off"] * 3 + ["Not charged off"] * 83 + [None] * 4
    data = pd.DataFrame({"default": status, "pd": [np.nan] * 2 + [0.1] * 98, "age": [-1] * 5 + [40] * 95})
    contract = write_yaml("contract.yaml", {"columns": {"age": {"min": 18}}})
    found = audit(data, "data", policy="credit", event="Charged Off", contract=str(contract))
    assert found("data.contract").details["breaches"][0]["count"] == 5
    assert (found("data.completeness").value, found("data.event_values").value) == (0.06, 3)
    assert found.findings == {
        "contract/age": "high",
        "completeness/test": "medium",
        "event_values/default": "high",  # three of thirteen defaults
        "thin_evidence/test": "high",
        "out_of_time": "medium",
    }


@pytest.fixture
def cut_short(loans):
    """The loans as they were known at the end of 2024."""
    unseen = loans.default_date > "2024-12-31"
    return loans.assign(default=loans.default.mask(unseen, 0), default_date=loans.default_date.mask(unseen))


def test_open_windows_are_found_from_the_outcome_dates(audit, cut_short):
    found = audit(cut_short, "data", outcome_date="default_date", **DATED)
    assert found("data.open_windows").value == pytest.approx(0.5, abs=0.03)
    assert found.findings == {"open_windows/out_of_time": "high"}


def test_open_windows_are_left_out_where_the_plan_states_the_end(audit, cut_short):
    found = audit(cut_short, "data,calibration", outcomes_until="2024-12-31", **DATED)
    assert found("calibration.jeffreys").n == (cut_short.granted.dt.year == 2023).sum()
    assert found("data.completeness").value == 0
    assert found.findings["open_windows/out_of_time"] == "low"


def test_a_window_that_ends_after_the_audit_is_open(audit, loans):
    data = loans.assign(
        granted=pd.Timestamp.now().normalize() - pd.to_timedelta(loans.loan_id % 2 * 400 + 30, "D")
    )
    assert audit(data, "data", date="granted", horizon_months=12)("data.open_windows").value == 0.5


def test_a_history_of_days_past_due_sets_aside_the_last_year_and_the_defaulted(audit):
    months = pd.date_range("2020-01-31", periods=24, freq="ME")
    data = pd.DataFrame([(loan, day) for loan in range(50) for day in months], columns=["loan", "day"])
    data = data.assign(dpd=np.where((data.loan < 5) & (data.day > "2020-07"), 95, 0), pd=0.05)
    found = audit(data, "data", target=None, default_flag={"days_past_due": "dpd"}, id="loan", date="day")
    sample = found.done.evidence.samples[0]
    assert (sample.with_outcome, sample.events) == (45 * 12 + 5 * 6, 5 * 6)
    assert (found("data.completeness").value, found("data.open_windows").value) == (0, 45 * 12 / 1200)
    assert "90 days past due within 12 months" in found("data.event_values").note


def test_a_changed_portfolio_is_told_apart_and_its_cause_named(audit, loans):
    later = loans.granted >= "2023"
    data = loans.assign(
        income=loans.income.mask(later, loans.income * 4), region=loans.region.mask(later, "east")
    )
    found = audit(data, "data", features=FEATURES, segments="region", **DATED)
    details = found("data.representativeness").details
    assert details["drivers"][0] == "income"
    assert details["outside_range"] == pytest.approx((data.income[later] > data.income[~later].max()).mean())
    assert details["mix_shift"] == pytest.approx((data.region[~later] != "east").mean())
    assert found.findings["not_representative/out_of_time"] == "medium"


def test_a_change_in_how_two_inputs_relate_is_seen(audit, loans):
    first, second = np.random.default_rng(0).normal(size=(2, len(loans)))
    data = loans.assign(a=first, b=np.where(loans.granted >= "2023", -0.9, 0.9) * first + 0.44 * second)
    assert audit(data, "data", features=["a", "b"], **DATED)("data.representativeness").value > 0.85


def test_segments_with_numeric_codes_are_not_binned_for_the_mix(audit, loans):
    data = loans.assign(branch=2 * (loans.loan_id % 20) + (loans.granted >= "2023"))
    found = audit(data, "data", segments="branch", **DATED)
    assert found("data.representativeness").details["mix_shift"] == pytest.approx(1)
