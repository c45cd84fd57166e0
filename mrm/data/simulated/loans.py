"""Simulated consumer loans with a known 12-month PD."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit

from mrm.stats.design import Floats

FEATURES = [
    "income",
    "debt_to_income",
    "utilisation",
    "late_payments",
    "months_employed",
    "product",
    "housing",
]
_PRODUCTS = {"car loan": -0.3, "credit card": 0.25, "personal loan": 0.0}
_HOUSING = {"mortgage": -0.1, "owner": -0.3, "tenant": 0.2}
_REGIONS = ["east", "north", "south", "west"]


def simulate_loans(
    rows: int, seed: int = 0, default_rate: float = 0.05, years: tuple[int, int] = (2019, 2024)
) -> pd.DataFrame:
    """Loans granted over `years`. `true_pd` is a logistic function of `FEATURES`, the same for every seed.

    About one customer in ten has a second loan. `region`, `age`, `sex` and `exposure` have no effect on
    risk, though men earn a little more.
    """
    random = np.random.default_rng([seed, 0])
    loans, risk = _applicants(rows, random)
    true_pd = expit(risk + _intercept(default_rate))
    default = random.random(rows) < true_pd
    start, end = np.datetime64(f"{years[0]}-01-01"), np.datetime64(f"{years[1] + 1}-01-01")
    granted = start + random.integers(0, (end - start).astype(int), rows)
    loan_id = seed * 10**9 + np.arange(1, rows + 1)
    returning = random.random(rows) < 0.1
    return pd.DataFrame(
        {
            "loan_id": loan_id,
            "customer_id": np.where(returning, random.choice(loan_id, rows), loan_id),
            "granted": granted,
            **loans,
            "region": pd.Categorical.from_codes(random.integers(0, 4, rows), pd.Index(_REGIONS)).astype(
                "str"
            ),
            "age": random.integers(21, 70, rows),
            "sex": _sex(np.asarray(loans["income"]), seed),
            "exposure": np.round(random.lognormal(9.0, 0.6, rows), -1),
            "true_pd": true_pd,
            "default": default.astype(int),
            "default_date": np.where(default, granted + random.integers(91, 365, rows), np.datetime64("NaT")),
        }
    )


def _applicants(rows: int, random: np.random.Generator) -> tuple[dict[str, object], Floats]:
    strain = random.standard_normal(rows)  # ties the inputs together, as in a real book
    income = np.round(45_000 * np.exp(0.35 * random.standard_normal(rows) - 0.1 * strain), -1)
    debt_to_income = np.round(expit(-1 + 0.3 * strain + 0.5 * random.standard_normal(rows)), 3)
    utilisation = np.round(expit(-0.3 + 0.5 * strain + random.standard_normal(rows)), 3)
    late_payments = random.poisson(0.4 * np.exp(0.4 * strain))
    months_employed = np.round(random.gamma(2.0, 36.0, rows))
    not_stated = random.random(rows) < 0.04
    product = random.choice(3, rows, p=[0.25, 0.35, 0.4])
    housing = random.choice(3, rows, p=[0.4, 0.15, 0.45])
    risk = (
        -1.6e-5 * income
        + 3.0 * debt_to_income
        + 2.0 * utilisation
        + 0.45 * late_payments
        - 0.006 * np.where(not_stated, 20, months_employed)
        + np.array(list(_PRODUCTS.values()))[product]
        + np.array(list(_HOUSING.values()))[housing]
    )
    columns = {
        "income": income,
        "debt_to_income": debt_to_income,
        "utilisation": utilisation,
        "late_payments": late_payments,
        "months_employed": np.where(not_stated, np.nan, months_employed),
        "product": pd.Categorical.from_codes(product, pd.Index(list(_PRODUCTS))).astype("str"),
        "housing": pd.Categorical.from_codes(housing, pd.Index(list(_HOUSING))).astype("str"),
    }
    return columns, risk


def _sex(income: Floats, seed: int) -> object:
    is_male = np.random.default_rng([seed, 2]).random(len(income)) < expit(0.5 * np.log(income / 45_000))
    return pd.Categorical.from_codes(is_male.astype(int), pd.Index(["female", "male"])).astype("str")


def _intercept(default_rate: float) -> float:
    """Solved on a fixed population, so that tables made with different seeds share one true model."""
    _, risk = _applicants(50_000, np.random.default_rng([0, 1]))
    return float(brentq(lambda shift: expit(risk + shift).mean() - default_rate, -30, 30))
