"""Simulated companies, rated at each year's end, with a known 12-month PD."""

import numpy as np
import pandas as pd
from scipy.special import expit

from mrm.stats.design import Floats

FEATURES = ["leverage", "interest_cover", "sales_growth", "cash_ratio", "sector"]
_SECTORS = {"construction": 0.4, "manufacturing": 0.0, "services": -0.2, "trade": 0.1}
_PERSISTENCE = 0.9
_LEAVING = 0.06


def simulate_firms(firms: int, seed: int = 0, years: tuple[int, int] = (2017, 2024)) -> pd.DataFrame:
    """One row for each of `firms` companies in each year. One that defaults or leaves is replaced.

    `true_pd` is additive in the log-odds, but not linear: both shrinking and fast-growing firms are risky.
    """
    random = np.random.default_rng([seed, 3])
    firm_id, state = np.arange(1, firms + 1), random.standard_normal((5, firms))
    sector, size = random.integers(0, len(_SECTORS), firms), random.lognormal(13.0, 0.8, firms)
    snapshots = []
    for year in range(years[0], years[1] + 1):
        ratios = _ratios(state)
        true_pd = expit(_log_odds(ratios) + np.array(list(_SECTORS.values()))[sector])
        default = random.random(firms) < true_pd
        snapshots.append(
            pd.DataFrame(
                {
                    "firm_id": firm_id,
                    "rated_on": np.datetime64(f"{year}-12-31"),
                    **ratios,
                    "sector": np.array(list(_SECTORS))[sector],
                    "exposure": np.round(size, -3),
                    "true_pd": true_pd,
                    "default": default.astype(int),
                }
            )
        )
        gone = default | (random.random(firms) < _LEAVING)
        kept = np.where(gone, 0.0, _PERSISTENCE)
        state = kept * state + np.sqrt(1 - kept**2) * random.standard_normal(state.shape)
        firm_id = np.where(gone, firm_id.max() + np.cumsum(gone), firm_id)
        sector = np.where(gone, random.integers(0, len(_SECTORS), firms), sector)
        size = np.where(gone, random.lognormal(13.0, 0.8, firms), size)
    return pd.concat(snapshots, ignore_index=True)


def _ratios(state: Floats) -> dict[str, Floats]:
    strain, debt, earnings, growth, cash = state
    return {
        "leverage": np.round(expit(0.2 + 0.5 * strain + 0.6 * debt), 3),
        "interest_cover": np.round(np.exp(1.3 - 0.4 * strain + 0.6 * earnings), 2),
        "sales_growth": np.round(0.04 + 0.12 * growth, 3),
        "cash_ratio": np.round(expit(-1.5 - 0.3 * strain + 0.7 * cash), 3),
    }


def _log_odds(ratios: dict[str, Floats]) -> Floats:
    odds: Floats = (
        -4.9
        + 3.5 * ratios["leverage"]
        - 0.8 * np.log(ratios["interest_cover"])
        + 4.0 * np.abs(ratios["sales_growth"] - 0.06)
        - 2.5 * ratios["cash_ratio"]
    )
    return odds
