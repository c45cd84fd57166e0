"""Bad set-ups of LGD, EAD and lifetime models, written with the rules in view."""

from typing import Any

import numpy as np
import pandas as pd

from mistakes.set_up import Desk, Plan, SetUp
from mrm.data.simulated.defaults import LGD_FEATURES, simulate_credit_lines, simulate_workouts

_DATED = {"date": "default_date", "out_of_time_from": "2021-01-01", "model": {"score": "estimate"}}


def workouts_of(desk: Desk, downturn: tuple[int, ...] = ()) -> pd.DataFrame:
    """Simulated workouts, with their true LGD as `estimate`."""
    return simulate_workouts(4_000, desk.book_seed, downturn=downturn).rename(
        columns={"true_lgd": "estimate"}
    )


def lgd_plan(desk: Desk, workouts: pd.DataFrame, **keys: Any) -> Plan:
    plan = {"name": "workouts", "kind": "lgd", "data": desk.saved(workouts), "target": "lgd"}
    return plan | _DATED | {"features": LGD_FEATURES, "exposure": "exposure"} | keys


def downturn_not_covered(desk: Desk) -> Plan:
    """The estimates are right in ordinary years. In 2017 the losses are a half higher."""
    workouts = workouts_of(desk)
    workouts["lgd"] *= np.where(workouts["default_date"].dt.year == 2017, 1.5, 1)
    return lgd_plan(desk, workouts.assign(estimate=workouts["estimate"] * (1 if desk.is_mistaken else 1.45)))


def hardly_better_than_a_constant(desk: Desk) -> Plan:
    """The estimates are noise with a trace of the truth, shrunk until they are calibrated."""
    workouts = workouts_of(desk)
    if desk.is_mistaken:
        mean, noise = workouts["estimate"].mean(), desk.random().normal(0, 0.7, len(workouts))
        workouts["estimate"] = mean + 0.04 * (workouts["estimate"] - mean + noise)
    return lgd_plan(desk, workouts, features=[])


def a_dozen_workouts_held_out(desk: Desk) -> Plan:
    workouts = workouts_of(desk)
    workouts["estimate"] *= 0.6 if desk.is_mistaken else 1
    return lgd_plan(desk, workouts, out_of_time_from=None, test_share=0.003 if desk.is_mistaken else 0.3)


def heavy_losses_have_no_estimate(desk: Desk) -> Plan:
    workouts = workouts_of(desk)
    if desk.is_mistaken:
        workouts["estimate"] = (workouts["estimate"] * 0.65).mask(workouts["lgd"] > 0.75)
    return lgd_plan(desk, workouts, policy="credit")


def lines_of(desk: Desk) -> pd.DataFrame:
    """Simulated credit lines, with their true EAD as `estimate`."""
    lines = simulate_credit_lines(4_000, desk.book_seed).rename(columns={"true_ead": "estimate"})
    return lines.drop(columns=["true_ccf", "ccf"])


def ead_plan(desk: Desk, lines: pd.DataFrame, **keys: Any) -> Plan:
    plan = {"name": "lines", "kind": "ead", "data": desk.saved(lines), "target": "ead", "ead_unit": "amount"}
    return plan | _DATED | {"drawn": "drawn", "limit": "limit"} | keys


def full_lines_drown_the_ccf(desk: Desk) -> Plan:
    """Further drawing is estimated at 60% of the truth. One line in fifty had only 1 undrawn, and repaid."""
    lines = lines_of(desk)
    is_full = lines.index % 50 == 0
    lines["drawn"] = lines["drawn"].mask(is_full, lines["limit"] - 1)
    lines["ead"] = lines["ead"].mask(is_full, lines["drawn"] - desk.random().uniform(0, 100, len(lines)))
    further = (lines["estimate"] - lines["drawn"]).mask(is_full, 0) * (0.6 if desk.is_mistaken else 1)
    return ead_plan(desk, lines.assign(estimate=lines["drawn"] + further))


def drawn_amount_counted_twice(desk: Desk) -> Plan:
    lines = lines_of(desk)
    return ead_plan(desk, lines.assign(estimate=lines["estimate"] + lines["drawn"] * desk.is_mistaken))


def large_lines_have_no_estimate(desk: Desk) -> Plan:
    lines = lines_of(desk)
    is_left_out = lines["limit"].rank(pct=True) > 0.8 if desk.is_mistaken else lines.index % 5 == 0
    return ead_plan(desk, lines.assign(estimate=lines["estimate"].mask(is_left_out)))


def forecasts_of(desk: Desk, quarters: int = 32) -> pd.DataFrame:
    """Simulated 12-month loss rates with a recession in the third year, and forecasts that miss by a
    tenth."""
    quarter = np.arange(quarters)
    actual = 0.01 + 0.015 * np.exp(-(((quarter - 11) / 4) ** 2))
    return pd.DataFrame(
        {
            "snapshot": pd.date_range("2016-03-31", periods=quarters, freq="QE"),
            "actual": actual * desk.random().lognormal(0, 0.08, quarters),
            "forecast": actual * desk.random(1).lognormal(0, 0.08, quarters),
        }
    )


def lifetime_plan(desk: Desk, forecasts: pd.DataFrame, **keys: Any) -> Plan:
    plan = {"name": "forecasts", "kind": "lifetime", "data": desk.saved(forecasts), "date": "snapshot"}
    return plan | {"target": "actual", "model": {"score": "forecast"}, "policy": "ifrs9"} | keys


def quarterly_rate_as_yearly(desk: Desk) -> Plan:
    forecasts = forecasts_of(desk, 8)
    return lifetime_plan(
        desk, forecasts.assign(forecast=forecasts["forecast"] / (4 if desk.is_mistaken else 1))
    )


def lifetime_rate_as_yearly(desk: Desk) -> Plan:
    forecasts = forecasts_of(desk, 8)
    forecasts["forecast"] *= 3 if desk.is_mistaken else 1
    return lifetime_plan(desk, forecasts, policy="us")


def no_forecasts_in_the_recession(desk: Desk) -> Plan:
    forecasts = forecasts_of(desk)
    if desk.is_mistaken:
        forecasts["forecast"] = pd.Series(0.011, forecasts.index).mask(forecasts["actual"] > 0.014)
    return lifetime_plan(desk, forecasts)


def forecasts_restated_afterwards(desk: Desk) -> Plan:
    forecasts = forecasts_of(desk)
    return lifetime_plan(
        desk, forecasts.assign(forecast=forecasts["actual"].round(4)) if desk.is_mistaken else forecasts
    )


SET_UPS = [
    SetUp("LGD that covers no downturn", downturn_not_covered),
    SetUp("LGD hardly better than a constant", hardly_better_than_a_constant),
    SetUp("Low LGDs behind a dozen held-out workouts", a_dozen_workouts_held_out),
    SetUp("The heavy losses have no estimate of LGD", heavy_losses_have_no_estimate),
    SetUp("Nearly full lines drown a low CCF", full_lines_drown_the_ccf),
    SetUp("EAD counts the drawn amount twice", drawn_amount_counted_twice),
    SetUp("The largest lines have no estimate of EAD", large_lines_have_no_estimate),
    SetUp("A quarterly loss rate offered as yearly, on a short back-test", quarterly_rate_as_yearly),
    SetUp("A lifetime loss rate offered as yearly", lifetime_rate_as_yearly),
    SetUp("No forecasts for the recession", no_forecasts_in_the_recession),
    SetUp("Forecasts restated after the losses were known", forecasts_restated_afterwards),
]
