import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from mrm.errors import NotComputable
from mrm.lifetime.accuracy import Forecasts, chance_error, overlapping_mean


def test_an_interval_for_overlapping_windows_covers_the_truth_about_95_times_in_100():
    rng = np.random.default_rng(0)
    windows = sliding_window_view(rng.normal(size=(2_000, 30)), 4, axis=1).mean(axis=2)
    estimates = [overlapping_mean(errors, years=7.5) for errors in windows]
    covered = [found.interval[0] < 0 < found.interval[1] for found in estimates]
    assert 0.935 < np.mean(covered) < 0.965
    assert covered == [found.p_value > 0.05 for found in estimates]


def test_one_year_of_windows_gives_no_interval():
    assert overlapping_mean(np.array([1.0, 2.0]), years=1.25).interval is None


def test_a_snapshot_without_loss_counts_in_the_bias_alone():
    forecast, actual = np.array([2.0, 3.0, 1.0, np.nan]), np.array([4.0, 2.0, 0.0, 9.0])
    found = Forecasts.paired(np.array([0, 3, 30, 33]), forecast, actual)
    assert (found.mape().value, found.bias().value, found.years) == pytest.approx((50, 0, 2.25))
    assert (found.peak().size, found.peak().lag_months) == (-0.25, 3)
    with pytest.raises(NotComputable):
        Forecasts.paired(np.array([0]), np.array([0.1]), np.array([0.0]))


def test_the_error_by_chance_is_what_a_forecast_of_the_true_risk_shows(drawn_panel):
    rng, risk = np.random.default_rng(1), 0.05
    balances = rng.lognormal(0, 0.5, 2_000)
    rates = (rng.random((2_000, len(balances))) < risk) @ balances / balances.sum()
    errors = []
    for defaulted in rng.random((6, len(balances))) < risk:
        panel = drawn_panel(*np.where(defaulted, "oD", "ooooo"), balances=balances.tolist())
        errors.append(panel.realised_loss(0).relative_error)
    assert chance_error(np.array(errors)) == pytest.approx(100 * np.abs(risk / rates - 1).mean(), rel=0.08)
