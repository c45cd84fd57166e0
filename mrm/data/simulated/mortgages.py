"""A simulated mortgage panel and its economy, with known age, period and cohort curves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from mrm.stats.design import Floats, Integers

FIRST_YEAR, LAST_YEAR = 2013, 2024
SCORE_EFFECT = -0.5
"""In log-odds of default, for each standard deviation (60 points) of the credit score."""
_HISTORY_FROM = 1995
_RECESSIONS = (2001.8, 2009.2, 2020.2)


def true_age_curve(age_months: Floats) -> Floats:
    """The log-odds of default in a month, before the economy, the vintage and the score."""
    return np.asarray(-7.2 + 1.4 * (1 - np.exp(-age_months / 12)) - age_months / 200)


def true_cohort_curve(year: Floats | Integers) -> Floats:
    return np.asarray(0.2 * np.cos((year - 2018) * 1.3))


@dataclass(frozen=True, eq=False)
class Mortgages:
    """`macro` is monthly. `period_curve` holds the economy's true effect on default, by month."""

    panel: pd.DataFrame
    macro: pd.DataFrame
    period_curve: pd.Series


def simulate_mortgages(loans: int, months: int = 3, seed: int = 0) -> Mortgages:
    """`months` is the length of a period. Loans granted before the panel starts enter it late."""
    rng = np.random.default_rng(seed)
    macro = _economy(rng)
    growth = np.log(macro["House prices"]).diff(12)
    economy = 0.16 * (macro["Unemployment rate"] - 6) - 3.0 * (growth - 0.03)
    start, end = FIRST_YEAR * 12 // months, (LAST_YEAR + 1) * 12 // months
    periods = np.arange(start, end + 12 // months)  # a year more, since arrears build up before a default
    granted = rng.integers(start - 60 // months, end - 1, loans)[:, None]
    term = rng.choice([180, 240, 360], (loans, 1), p=[0.2, 0.3, 0.5])
    score = rng.normal(700, 60, (loans, 1)).round()
    age, month = (periods - granted) * months, (periods + 1) * months - 1 - _HISTORY_FROM * 12
    loan_effect = true_cohort_curve(granted * months // 12) + SCORE_EFFECT * (score - 700) / 60
    by_period = economy.rolling(months).mean().to_numpy()[month]
    default = expit(true_age_curve(age) + np.log(months) + by_period + loan_effect)
    prepay = expit(-5.4 + np.log(months) + np.minimum(age, 36) / 45 + 3.0 * growth.to_numpy()[month])
    draw, at_risk = rng.random(age.shape), (age > 0) & (periods > start)
    defaults = at_risk & (draw < default)
    exits = defaults | (at_risk & ((draw < default + prepay) | (age >= term)))
    shown = (age >= 0) & (np.cumsum(exits, axis=1) == exits)
    defaults &= shown
    to_default = np.where(defaults.any(axis=1), defaults.argmax(axis=1), 10**6)[:, None] - np.arange(
        len(periods)
    )
    loan, column = np.nonzero(shown & (periods < end))
    rate = (0.045 - (score[:, 0] - 700) / 12_000 + rng.normal(0, 0.004, loans)).round(4)
    compounded = (1 + rate[loan] / 12) ** term[loan, 0]
    owed = (compounded - (1 + rate[loan] / 12) ** age[loan, column]) / (compounded - 1)
    past_due, stage = _warning_signs(rng, to_default[loan, column] * months, rng.integers(0, 12, loans)[loan])
    defaulted, closed = defaults[loan, column], exits[loan, column]
    panel = pd.DataFrame(
        {
            "loan_id": loan + 100_001,
            "date": _month_ends((periods[column] + 1) * months - 1),
            "granted": _month_ends((granted[loan, 0] + 1) * months - 1),
            "term_months": term[loan, 0],
            "balance": (rng.lognormal(12, 0.45, loans)[loan] * owed * (defaulted | ~closed)).round(2),
            "interest_rate": rate[loan],
            "credit_score": score[loan, 0],
            "region": rng.choice(["North", "South", "West"], loans)[loan],
            "months_past_due": past_due,
            "stage": np.where(defaulted, 3, stage),
            "status": np.where(defaulted, "default", np.where(closed, "repaid", "live")),
        }
    )
    known = macro["Date"].dt.year <= LAST_YEAR
    return Mortgages(
        panel,
        macro[known].round({"Unemployment rate": 2, "House prices": 2}),
        economy.set_axis(macro["Date"]),
    )


def _warning_signs(
    rng: np.random.Generator, months_to_default: Integers, notice: Integers
) -> tuple[Integers, Integers]:
    """Arrears and stage 2 come before most defaults, and also visit loans that recover."""
    rows = len(notice)
    warned = months_to_default <= notice + 2
    slipping = (rng.random(rows) < np.where(warned, 0.6, 0.015)).astype(int)
    past_due = np.where(months_to_default < 3, 3 - months_to_default, slipping)
    return past_due, np.where(warned | (past_due > 0) | (rng.random(rows) < 0.04), 2, 1)


def _economy(rng: np.random.Generator) -> pd.DataFrame:
    month = np.arange(_HISTORY_FROM * 12, (LAST_YEAR + 2) * 12)
    wander = pd.DataFrame(rng.normal(size=(len(month), 2))).ewm(halflife=12, adjust=False).mean().to_numpy()

    def slump(lead: float) -> Floats:
        years = month[:, None] / 12 + lead - np.array(_RECESSIONS)
        return np.asarray(np.exp(-0.5 * (years / np.where(years < 0, 0.9, 1.6)) ** 2).sum(axis=1))

    return pd.DataFrame(
        {
            "Date": _month_ends(month),
            "Unemployment rate": 4.8 + 3.8 * slump(0) + 1.5 * wander[:, 0],
            "House prices": 100 * np.exp(np.cumsum(0.005 - 0.008 * slump(0.7) + 0.006 * wander[:, 1])),
        }
    )


def simulate_scenario(macro: pd.DataFrame, unemployment_rise: float, price_change: float) -> pd.DataFrame:
    """Thirteen quarters in the Federal Reserve's layout, with the whole shock reached in the seventh."""
    quarter, latest = np.arange(1, 14), macro.iloc[-1]
    return pd.DataFrame(
        {
            "Date": _month_ends((LAST_YEAR + 1) * 12 + 3 * quarter - 1),
            "Unemployment rate": latest["Unemployment rate"]
            + unemployment_rise * np.interp(quarter, [0, 7, 13], [0, 1, 0.6]),
            "House prices": latest["House prices"]
            * np.interp(quarter, [0, 7, 13], [1, 1 + price_change, 1.06 + price_change]),
        }
    ).round({"Unemployment rate": 1, "House prices": 1})


def _month_ends(months: np.ndarray) -> np.ndarray:
    return np.asarray(
        (months + 1 - 1970 * 12).astype("datetime64[M]").astype("datetime64[s]") - np.timedelta64(1, "D")
    )
