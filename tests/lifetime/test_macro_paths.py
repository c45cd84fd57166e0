"""Macro series and their paths, against solutions that are worked out in other ways."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import odeint

from mrm.errors import NotComputable
from mrm.lifetime.decomposition import Curve
from mrm.lifetime.environment import Term, fit_environment
from mrm.lifetime.macro import History, MacroTable
from mrm.lifetime.paths import Realised, Scenario, path_for
from mrm.lifetime.periods import Calendar
from mrm.lifetime.reversion import expected_path, fit_speeds
from mrm.plan.lifetime import FactorKeys

MONTHLY, QUARTERLY = Calendar(1), Calendar(3)


def history_of(calendar=QUARTERLY, trending=False, **series):
    return History({n: pd.Series(v) for n, v in series.items()}, dict.fromkeys(series, trending), calendar)


def second_order(speeds, times):
    """The mean of dx = (−θ₁x + v) dt, dv = −θ₂v dt + noise, integrated numerically."""
    drift = np.array([[-speeds[0], 1], [0, -speeds[1]]])
    return odeint(lambda state, _: drift @ state, [2.0, 0.7], times, rtol=1e-12, atol=1e-12)[:, 0]


@pytest.mark.parametrize("speeds", [(0.101, 1.873), (0.987, 2.99), (0.2, 0.2), (0.2, 0.2 + 1e-13)])
@pytest.mark.parametrize("months", [1, 3])
def test_the_second_order_solves_its_equation_also_at_equal_speeds(speeds, months):
    exact = second_order(speeds, months * np.arange(42))
    assert expected_path(exact[1], exact[0], speeds, months, 40) == pytest.approx(exact[2:], abs=1e-9)


def test_the_first_order_decays_exponentially():
    found = expected_path(2.0, 99.0, (0.1, np.inf), 3, 5)
    assert found == pytest.approx(2 * np.exp(-0.1 * 3 * np.arange(1, 6)))


@pytest.mark.parametrize("speeds", [(0.05, 0.3), (0.1, 0.1)])
def test_known_speeds_are_found_from_the_last_24_months_alone(speeds):
    distance = np.append(np.random.default_rng(0).normal(size=50), second_order(speeds, range(26)))
    assert sorted(fit_speeds(distance, 2, 1)) == pytest.approx(speeds, rel=0.15)
    assert fit_speeds(np.exp(-0.08 * np.arange(30)), 1, 1) == pytest.approx((0.08, np.inf), rel=0.06)


def test_only_the_second_order_carries_on_a_rise_and_both_return_to_the_mean():
    values = np.append(np.full(60, 5.0), 5 + 0.05 * np.arange(10) ** 2)
    first, second = (path_for(name)(history_of(x=values), 500).x for name in ("ou1", "ou2"))
    assert first[70] < values[-1] < second[70]
    assert (first[500], second[500]) == pytest.approx((values.mean(),) * 2, abs=1e-6)
    assert second[:70].tolist() == values.tolist()


@pytest.mark.parametrize("method", ["ou1", "ou2"])
def test_a_trending_series_keeps_its_growth_and_a_flat_path_holds_it(method):
    history = history_of(trending=True, prices=100 * 1.01 ** np.arange(40))
    assert path_for(method)(history, 60).prices.to_numpy() == pytest.approx(100 * 1.01 ** np.arange(61))
    assert path_for("flat")(history, 60).prices[39:].to_numpy() == pytest.approx(100 * 1.01**39)


def test_the_lstm_continues_a_cycle_and_repeats_with_its_seed():
    torch = pytest.importorskip("torch")
    cycle = 6 + 2 * np.sin(np.arange(108) * 2 * np.pi / 14)
    history, state = history_of(x=cycle[:100]), torch.random.get_rng_state()
    path = path_for("lstm", seed=1)(history, 300).x
    assert path[100:108].to_numpy() == pytest.approx(cycle[100:], abs=0.3)
    assert path[300] == pytest.approx(cycle[:100].mean(), abs=0.01)
    assert path.equals(path_for("lstm", seed=1)(history, 300).x)
    assert torch.equal(state, torch.random.get_rng_state())
    with pytest.raises(NotComputable, match="6 years"):
        path_for("lstm")(history_of(x=cycle[:20]), 30)


def test_finer_series_are_averaged_over_whole_periods_and_coarser_ones_interpolated():
    monthly = MacroTable({"x": pd.Series(np.arange(8.0))}, QUARTERLY)
    assert monthly.in_periods("x").to_dict() == {0: 1, 1: 4}
    for months in ([0, 3, 6], [2, 5, 8]):  # FRED dates a quarter by its first day, others by its last
        quarterly = MacroTable({"x": pd.Series([3.0, 6, 12], index=months)}, MONTHLY)
        assert quarterly.in_periods("x").to_dict() == {2: 3, 3: 4, 4: 5, 5: 6, 6: 8, 7: 10, 8: 12}
        assert quarterly.in_periods("x", known_at=7).to_dict() == {2: 3, 3: 4, 4: 5, 5: 6}


def test_a_figure_is_known_only_after_its_delay_and_the_path_fills_the_wait():
    table = MacroTable({"x": pd.Series(np.arange(60.0))}, QUARTERLY, delay_months=2)
    history = table.history(15, {"x": False})
    assert history.series["x"].index[-1] == 14
    assert path_for("flat")(history, 16).x.loc[14:].tolist() == [43, 43, 43]
    assert Realised(table)(history, 16).x.loc[14:].tolist() == [43, 46, 49]
    with pytest.raises(NotComputable, match="ends in"):
        Realised(table)(history, 20)


@pytest.mark.parametrize(
    ("period", "trending", "words"),
    [(6, False, "under 24 months"), (30, False, "ends in"), (15, True, "positive")],
)
def test_a_history_that_cannot_be_used_says_why(period, trending, words):
    with pytest.raises(NotComputable, match=words):
        MacroTable({"x": pd.Series(np.arange(60.0) - 9)}, QUARTERLY).history(period, {"x": trending})


def test_transforms_and_lags_agree_with_pandas():
    path = pd.DataFrame({"x": np.random.default_rng(0).uniform(1, 2, 20)}, index=range(100, 120))
    expected = {"level": path.x, "mean": path.x.rolling(4).mean(), "change": path.x.diff(4)}
    for transform, values in (expected | {"log_ratio": np.log(path.x).diff(4)}).items():
        found = Term("x", transform, 2).values(path, path.index.to_numpy(), 4)
        assert found == pytest.approx(values.shift(2).to_numpy(), nan_ok=True)


def test_a_scenario_is_followed_as_written_and_then_reverts_at_the_historys_pace():
    past = 6 + pd.Series(np.random.default_rng(0).normal(size=200)).ewm(alpha=0.2).mean().to_numpy()
    pace = np.linalg.lstsq(past[:-1, None] - past.mean(), past[1:] - past.mean())[0][0]
    path = Scenario({"x": pd.Series([8.0, 10.0], index=[200, 201])}, 200)(history_of(x=past), 205).x
    after = past.mean() + (10 - past.mean()) * pace ** np.arange(1, 5)
    assert path[200:].to_numpy() == pytest.approx([8, 10, *after])


def test_a_scenario_for_a_later_date_keeps_its_fall_in_prices():
    prices = pd.Series(100 * 1.01 ** np.arange(60), index=np.arange(60) * 3)
    table = MacroTable({"prices": prices}, QUARTERLY)
    written = pd.Series(prices.iloc[-1] * np.array([0.9, 0.75]), index=[180, 183])
    scenario = Scenario.written({"prices": written}, QUARTERLY).applied_at(39, table)
    path = scenario(table.history(39, {"prices": None}), 41).prices
    assert (path[40] / path[39], path[41] / path[39]) == pytest.approx((0.9, 0.75))


def test_a_quarterly_scenario_serves_a_monthly_panel():
    table = MacroTable({"x": pd.Series(np.full(36, 4.0))}, MONTHLY)
    scenario = Scenario.written({"x": pd.Series([7.0, 10.0], index=[36, 39])}, MONTHLY).applied_at(35, table)
    assert scenario(table.history(35, {"x": False}), 41).x[36:].tolist() == [5, 6, 7, 8, 9, 10]


def test_no_component_is_chosen_that_turns_a_factor_against_its_declared_direction():
    rng, at = np.random.default_rng(0), np.arange(8.0, 80)
    jobless = rng.normal(size=80)
    growth = 0.5 * rng.normal(size=80) - jobless  # safer on its own, but riskier once joblessness is known
    curve = Curve(at, (jobless + 0.5 * growth)[8:], np.full(len(at), 0.05))
    factors = {
        name: FactorKeys(transforms="level", lags_months=0, higher_is=direction)
        for name, direction in {"jobless": "riskier", "growth": "safer"}.items()
    }
    history = history_of(jobless=jobless, growth=growth)
    held, free = (
        fit_environment(curve, history, factors, signed=signed, components=None, anchor=True)
        for signed in (True, False)
    )
    assert np.sign([held.coefficients, free.coefficients]).tolist() == [[1, -1], [1, 1]]
