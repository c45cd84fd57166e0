"""Simulated loans of six banks, whose risk drivers are alike or differ by a known amount."""

import numpy as np
import pandas as pd
from scipy.special import expit

BANK_FEATURES = ["utilisation", "days_overdue", "leverage", "log_debt", "firm_age", "rate_spread"]
AREA_FEATURES = ["area_income", "area_density"]
BANKS = list("ABCDEF")
_SHARES = [0.3, 0.2, 0.15, 0.15, 0.1, 0.1]
_LEVELS = [-0.3, 0.0, 0.3, -0.1, 0.2, 0.1]
_SLOPES = np.array([0.55, 0.5, 0.4, 0.3, -0.35, 0.3])
# Each bank leans on one driver more than the others do, and on the next one less.
_DEPARTURES = np.eye(6) - np.roll(np.eye(6), 1, axis=1)


def simulate_banks(
    rows: int, seed: int = 0, difference: float = 0.6, areas: int = 40, years: tuple[int, int] = (2019, 2023)
) -> pd.DataFrame:
    """The inputs are standardised. With a `difference` of 0 the banks share every slope, and differ only in
    their level of risk, which a fixed effect captures. `AREA_FEATURES` explain half the variance of the
    areas' effects. The true model is the same for every seed.
    """
    random = np.random.default_rng([seed, 5])
    income, density, unexplained = np.random.default_rng([0, 6]).standard_normal((3, areas))
    bank, area = random.choice(len(BANKS), rows, p=_SHARES), random.integers(0, areas, rows)
    drivers = np.round(random.standard_normal((rows, len(BANK_FEATURES))), 3)
    risk = (drivers * (_SLOPES + difference * _DEPARTURES[bank])).sum(axis=1) + np.array(_LEVELS)[bank]
    true_pd = expit(risk - 2.4 + (0.25 * (0.6 * density - 0.8 * income + unexplained))[area])
    months = random.integers(0, 12 * (years[1] + 1 - years[0]), rows)
    return pd.DataFrame(
        {
            "month": (np.datetime64(f"{years[0]}-01") + months).astype("datetime64[s]"),
            "bank": pd.Categorical.from_codes(bank, pd.Index(BANKS)).astype("str"),
            "area": area + 1,
            "area_income": np.round(income, 3)[area],
            "area_density": np.round(density, 3)[area],
            **dict(zip(BANK_FEATURES, drivers.T, strict=True)),
            "true_pd": true_pd,
            "default": (random.random(rows) < true_pd).astype(int),
        }
    )
