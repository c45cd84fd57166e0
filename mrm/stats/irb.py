"""Risk weights of the internal ratings-based approach (Basel CRE31 and CRE32, 2023 version)."""

import numpy as np
from scipy.special import ndtr, ndtri

from mrm.stats.design import Floats

Numbers = Floats | float

RETAIL = ("mortgage", "qrre", "qrre_transactor", "other_retail")
_PD_FLOOR, _OTHER_FLOORS = 0.0005, {"qrre": 0.001, "sovereign": 0.0}
_LEAST_PD_FOR_MATURITY = 1e-5  # the adjustment has a pole near 3e-6, which an unfloored PD could reach


def asset_correlation(pd: Numbers, asset_class: str, sales: Numbers | None = None) -> Numbers:
    """`sales` are a corporate's, in millions of euro; NaN earns no adjustment for size."""

    def between(low: float, high: float, pace: float) -> Floats:
        return np.asarray(high + (low - high) * np.expm1(-pace * pd) / np.expm1(-pace))

    if asset_class in RETAIL:
        fixed = {"mortgage": 0.15, "qrre": 0.04, "qrre_transactor": 0.04}
        return fixed.get(asset_class) or between(0.03, 0.16, 35)
    correlation = between(0.12, 0.24, 50)
    if asset_class == "corporate" and sales is not None:
        return np.asarray(correlation - 0.04 * (1 - (np.nan_to_num(sales, nan=50).clip(5, 50) - 5) / 45))
    return correlation * (1.25 if asset_class == "large_financial" else 1.0)


def risk_weight(
    pd: Numbers,
    lgd: Numbers,
    asset_class: str,
    maturity: Numbers = 2.5,
    sales: Numbers | None = None,
    pd_floor: float | None = None,
    scaling: float = 1.0,
) -> Floats:
    """12.5·K, as a fraction of exposure, for a 12-month PD. Without `pd_floor`, the class's own applies."""
    pd = np.clip(pd, _OTHER_FLOORS.get(asset_class, _PD_FLOOR) if pd_floor is None else pd_floor, 1)
    correlation = asset_correlation(pd, asset_class, sales)
    stressed = ndtr((ndtri(pd) + np.sqrt(correlation) * ndtri(0.999)) / np.sqrt(1 - correlation))
    capital = lgd * (stressed - pd)
    if asset_class not in RETAIL:
        slope = np.square(0.11852 - 0.05478 * np.log(np.maximum(pd, _LEAST_PD_FOR_MATURITY)))
        capital = capital * (1 + (np.clip(maturity, 1, 5) - 2.5) * slope) / (1 - 1.5 * slope)
    return np.asarray(12.5 * scaling * capital, dtype=float)


def defaulted_risk_weight(lgd: Numbers, elbe: Numbers) -> Floats:
    """12.5·max(0, LGD in default − the best estimate of expected loss)."""
    return np.asarray(12.5 * np.maximum(lgd - elbe, 0), dtype=float)


def with_output_floor(modelled: float, standardised: float, factor: float) -> float:
    return max(modelled, factor * standardised)
