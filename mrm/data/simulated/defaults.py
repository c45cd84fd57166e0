"""Simulated defaulted facilities with a known expected LGD, and credit lines with a known expected CCF."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit

LGD_FEATURES = ["loan_to_value", "collateral", "months_on_book", "guaranteed"]
EAD_FEATURES = ["utilisation", "limit_breaches", "months_on_book", "product"]
DISCOUNT_RATE = 0.05
_COLLATERAL = {"none": 0.8, "property": -0.7, "vehicle": 0.0}
_PRODUCTS = {"credit card": 0.3, "overdraft": -0.2}
_COST_SHARE, _COST_DAY = 0.03, 30


def simulate_workouts(
    rows: int,
    seed: int = 0,
    years: tuple[int, int] = (2016, 2023),
    downturn: tuple[int, ...] = (),
    severity: float = 0.6,
) -> pd.DataFrame:
    """Closed workouts. `true_lgd` is the mean of `lgd` given `LGD_FEATURES`, the same for every seed.

    A facility cures or goes through recovery, so `lgd` has two modes, and costs take a few values above 1.
    Defaults of the `downturn` years recover less, by `severity` in log-odds, and `true_lgd` includes that.
    `exposure` has no effect.
    """
    random = np.random.default_rng([seed, 2])
    defaulted = _days(rows, years, random)
    loan_to_value = np.round(random.gamma(9.0, 0.09, rows), 3)
    collateral = random.choice(3, rows, p=[0.3, 0.45, 0.25])
    months_on_book = np.round(random.gamma(2.5, 14.0, rows))
    guaranteed = (random.random(rows) < 0.2).astype(int)
    risk = (
        1.6 * (loan_to_value - 0.8)
        + np.array(list(_COLLATERAL.values()))[collateral]
        - 0.008 * (months_on_book - 35)
        - 0.6 * guaranteed
        + severity * np.isin(defaulted.astype("datetime64[Y]").astype(int) + 1970, downturn)
    )
    cure, lost = expit(-0.9 - 0.7 * risk), expit(0.1 + risk).clip(0.01, 0.99)
    unrecovered = np.where(random.random(rows) < cure, 0.0, random.beta(3 * lost, 3 * (1 - lost)))
    cost = _COST_SHARE / (1 + DISCOUNT_RATE) ** (_COST_DAY / 365.25)
    return pd.DataFrame(
        {
            "facility_id": seed * 10**9 + np.arange(1, rows + 1),
            "default_date": defaulted,
            "closed_date": defaulted + 60 + random.gamma(1.5, 330.0, rows).astype(int),
            "loan_to_value": loan_to_value,
            "collateral": pd.Categorical.from_codes(collateral, pd.Index(list(_COLLATERAL))).astype("str"),
            "months_on_book": months_on_book,
            "guaranteed": guaranteed,
            "exposure": np.round(random.lognormal(10.5, 0.7, rows), -1),
            "true_lgd": (1 - cure) * lost + cost,
            "lgd": unrecovered + cost,
        }
    )


def cash_flows_of(workouts: pd.DataFrame) -> pd.DataFrame:
    """An early cost and a recovery at closing, which give each `lgd` when discounted at `DISCOUNT_RATE`."""
    exposure, start = workouts["exposure"], workouts["default_date"]
    years = (workouts["closed_date"] - start).dt.days / 365.25
    cost = _COST_SHARE / (1 + DISCOUNT_RATE) ** (_COST_DAY / 365.25)
    recovered = exposure * (1 - workouts["lgd"] + cost) * (1 + DISCOUNT_RATE) ** years
    payments = [
        {"paid": start + pd.Timedelta(days=_COST_DAY), "recovery": 0.0, "cost": _COST_SHARE * exposure},
        {"paid": workouts["closed_date"], "recovery": recovered, "cost": 0.0},
    ]
    flows = pd.concat([pd.DataFrame({"facility_id": workouts["facility_id"], **each}) for each in payments])
    return flows.sort_values(["facility_id", "paid"], ignore_index=True).round({"recovery": 2, "cost": 2})


def simulate_credit_lines(rows: int, seed: int = 0, years: tuple[int, int] = (2016, 2023)) -> pd.DataFrame:
    """Defaulted lines, with `limit` and `drawn` a year before default. `true_ccf` is the mean of `ccf` given
    `EAD_FEATURES`; `true_ead` and `ead` are drawn + CCF × undrawn. Some lines are repaid, some overdrawn."""
    random = np.random.default_rng([seed, 3])
    limit = np.round(random.lognormal(8.8, 0.6, rows), -2) + 500
    utilisation = np.round(0.95 * random.beta(2.0, 1.8, rows), 3)
    breaches = random.poisson(0.7, rows)
    months_on_book = np.round(random.gamma(2.5, 18.0, rows))
    product = random.choice(2, rows, p=[0.6, 0.4])
    mean = expit(
        0.5
        - 2.0 * utilisation
        + 0.5 * breaches
        - 0.008 * (months_on_book - 45)
        + np.array(list(_PRODUCTS.values()))[product]
    ).clip(0.01, 0.99)
    drawn = np.round(limit * utilisation, 2)
    true_ccf, ccf = 1.1 * mean - 0.03, 1.1 * random.beta(2 * mean, 2 * (1 - mean)) - 0.03
    return pd.DataFrame(
        {
            "facility_id": seed * 10**9 + np.arange(1, rows + 1),
            "default_date": _days(rows, years, random),
            "utilisation": utilisation,
            "limit_breaches": breaches,
            "months_on_book": months_on_book,
            "product": pd.Categorical.from_codes(product, pd.Index(list(_PRODUCTS))).astype("str"),
            "limit": limit,
            "drawn": drawn,
            "true_ccf": true_ccf,
            "true_ead": drawn + true_ccf * (limit - drawn),
            "ccf": ccf,
            "ead": drawn + ccf * (limit - drawn),
        }
    )


def _days(rows: int, years: tuple[int, int], random: np.random.Generator) -> NDArray[np.datetime64]:
    start, end = np.datetime64(f"{years[0]}-01-01"), np.datetime64(f"{years[1] + 1}-01-01")
    days: NDArray[np.datetime64] = start + random.integers(0, (end - start).astype(int), rows)
    return days
