"""Gross errors in the level of PD block, in either direction and in any large part of the book."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import expit, logit, ndtr, ndtri

from mrm.stats.binomial import binomial

SMOOTH = {"date": "day", "rating_philosophy": "through_the_cycle"}


@pytest.mark.parametrize(
    ("rows", "pd", "correlation", "defaults"),
    [([500] * 10, 0.01, 0.05, 75), ([300, 3000, 700], 0.03, 0.2, 250), ([10**6] * 20, 0.002, 0.12, 55_000)],
)
def test_a_factor_for_each_year_agrees_with_simulation(rows, pd, correlation, defaults):
    random = np.random.default_rng(0)
    factors = random.standard_normal((100_000, len(rows)))
    chances = ndtr((ndtri(pd) + correlation**0.5 * factors) / (1 - correlation) ** 0.5)
    simulated = np.mean(random.binomial(rows, chances).sum(axis=1) >= defaults)
    shares = np.array(rows) / sum(rows)
    assert binomial(sum(rows), defaults, pd, correlation, shares) == pytest.approx(simulated, rel=0.05)


def years_of(book, defaults, first=2010):
    days = pd.date_range(str(first), periods=len(defaults), freq="YS")
    return book([2000] * len(defaults), defaults, pd=0.02, day=days)


def test_ten_years_are_not_one_bad_year(audit, book):
    found = audit(years_of(book, [60, 90, 70, 100, 65, 85, 75, 95, 80, 80]), "calibration", **SMOOTH)
    assert found("calibration.binomial").details["years"] == 10
    assert found("calibration.binomial").details["p_correlated"] < 0.001
    assert (found.findings["pd_understated/test"], found.findings["long_run_average"]) == ("high", "high")


def test_twelve_months_across_new_year_are_one_year(audit, book):
    data = book([2000, 2000], [50, 50], pd=0.02, day=pd.to_datetime(["2020-07-01", "2021-06-30"]))
    assert audit(data, "calibration", **SMOOTH)("calibration.binomial").details["years"] == 1


def test_a_doubled_default_rate_is_a_bad_year_only_beside_better_ones(audit, book):
    history = years_of(book, [30, 40, 25, 45, 35, 80])
    found = audit(history, "calibration", out_of_time_from=2015, **SMOOTH)
    assert found.findings["pd_understated/out_of_time"] == "medium"
    assert (
        audit(history[history.day >= "2015"], "calibration", **SMOOTH).findings["pd_understated/test"]
        == "high"
    )


def test_a_stated_long_run_rate_does_not_overrule_the_data(audit, book):
    history = years_of(book, [70, 90, 60, 80, 75, 85, 65, 40, 35])
    found = audit(history, "calibration", out_of_time_from=2017, long_run_default_rate=0.02, **SMOOTH)
    assert found("calibration.long_run_average").details["against_data"] == pytest.approx(1 - 360 / 600)
    assert found.findings["long_run_average"] == "high"


def test_a_portfolio_that_has_become_safer_is_not_rejected(audit, book):
    pds, days = np.linspace(0.05, 0.01, 9), pd.date_range("2010", periods=9, freq="YS")
    data = book([2000] * 9, (2000 * pds).round() + [1, -1, 0] * 3, pd=pds, day=days)
    assert (
        audit(data, "calibration", out_of_time_from=2018, **SMOOTH).findings["long_run_average"] == "medium"
    )


@pytest.mark.parametrize(
    ("pd", "defaults", "keys", "severity"),
    [
        (0.92, 1000, {}, "high"),
        (0.30, 1000, {}, "low"),
        (0.006, 10, {}, "medium"),  # a floor or a margin can triple a small PD
        (0.02, 15, {}, "high"),
        (0.02, 15, {"rating_philosophy": "through_the_cycle", "asset_correlation": 0.15}, "medium"),
    ],
)
def test_a_pd_far_above_the_default_rate_is_no_conservatism(audit, book, pd, defaults, keys, severity):
    found = audit(book([5000], [defaults], pd=pd), "calibration", **keys)
    assert found.findings["pd_overstated/test"] == severity


def test_errors_that_cancel_between_segments(audit, book):
    data = book([2000, 8000], [150, 150], pd=[0.0301, 0.03], sector=["building", "other"])
    found = audit(data, "calibration", segments="sector")
    assert "pd_understated/test" not in found.findings
    assert found("calibration.worst_part").value == pytest.approx((150 - 60.2) / 300)
    assert found.findings["part_understated/test"] == "high"


def test_a_gap_that_the_whole_book_shares_is_not_blamed_on_a_part(audit, loans):
    found = audit(loans.assign(pd=loans.pd / 2), "calibration", segments="product")
    assert "part_understated/test" not in found.findings


def test_pds_that_are_too_flat_miss_the_defaults_of_the_riskiest(audit, loans):
    flat = expit(0.15 * logit(loans.pd))
    found = audit(loans.assign(pd=flat * loans.pd.mean() / flat.mean()), "calibration")
    assert found("calibration.worst_part").details["part"] == "high_estimates"
    assert found.findings["part_understated/test"] == "high"


def test_large_loans_that_default_more_are_weighed_in_money(audit, book):
    data = book([9500, 500], [260, 40], pd=0.03, owed=[1e3, 1e5])
    found = audit(data, "calibration", exposure="owed")
    assert found("calibration.worst_part").value == pytest.approx((40 - 15) * 1e5 / (40e5 + 260e3))
    assert found.findings["part_understated/test"] == "high"


def test_a_small_segment_at_a_tenth_of_its_risk(audit, book):
    data = book([400, 9600], [100, 1400], pd=[0.025, 0.155], sector=["small firms", "other"])
    assert audit(data, "calibration", segments="sector").findings["part_understated/test"] == "high"


def test_a_high_asset_correlation_does_not_excuse_what_the_years_show(audit, book):
    defaults = [45, 110, 50, 85, 40, 120, 55, 95, 38, 75, 60, 48]
    found = audit(years_of(book, defaults), "calibration", asset_correlation=0.24, **SMOOTH)
    expected = stats.ttest_1samp(defaults, 40, alternative="greater").pvalue
    details = found("calibration.long_run_average").details
    assert 0.002 < expected == pytest.approx(details["p_years"]) and details["p_cycle"] > 0.05
    assert found.findings["long_run_average"] == "high"


@pytest.mark.parametrize(("scale", "severity"), [(1, "high"), (4, "medium")])
def test_an_auc_under_sixty_blocks_once_the_sample_rules_out_a_fair_one(audit, book, scale, severity):
    found = audit(book([2000 // scale] * 2, [60 // scale, 120 // scale], pd=[0.03, 0.06]), "discrimination")
    assert found("discrimination.auc").value == pytest.approx(0.5 + (2 / 3 - 1880 / 3820) / 2)
    assert found.findings["auc/test"] == severity
