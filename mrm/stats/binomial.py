"""A count of defaults against one PD, with or without a common factor (BCBS Working Paper 14, 2005).

Counts need not be whole, so that the effective counts of a weighted sample can be given.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import betainc, betaincinv, ndtr, ndtri

from mrm.errors import NotComputable
from mrm.stats.design import Floats

_NODES = np.linspace(-7.5, 7.5, 151)
_WEIGHTS = np.exp(-np.square(_NODES) / 2) / np.exp(-np.square(_NODES) / 2).sum()


def binomial(rows: float, defaults: float, pd: float, correlation: float = 0.0) -> float:
    """P(X ≥ defaults) under the one-factor model with this asset correlation. Small if the PD is too low."""
    _require_rows(rows)
    return _tail(rows, defaults, correlation)(pd) if defaults > 0 else 1.0


def _tail(rows: float, defaults: float, correlation: float) -> Callable[[float], float]:
    """P(X ≥ defaults) as a function of the PD.

    It equals P(√(1 − ρ)·Φ⁻¹(B) + √ρ·x ≤ Φ⁻¹(PD)), with B ~ Beta(D, N − D + 1) and x standard normal.
    Integrating over the narrower of the two terms keeps the integrand smooth, however many rows there are.
    """
    a, b = defaults, rows - defaults + 1
    if correlation == 0:
        return lambda pd: float(betainc(a, b, pd))
    common, own = math.sqrt(correlation), math.sqrt(1 - correlation)
    sampling = own * ndtri(betaincinv(a, b, ndtr(_NODES)).clip(1e-300, 1 - 1e-16))
    if np.ptp(np.interp([-1, 1], _NODES, sampling)) < 2 * common:
        return lambda pd: float(_WEIGHTS @ ndtr((ndtri(pd) - sampling) / common))
    return lambda pd: float(_WEIGHTS @ betainc(a, b, ndtr((ndtri(pd) - common * _NODES) / own)))


def normal_approximation(rows: float, defaults: float, pd: float) -> float:
    """The upper tail of z = (D/N − PD) / √(PD(1 − PD)/N)."""
    _require_rows(rows)
    if not 0 < pd < 1:
        raise NotComputable("The PD is exactly 0 or 1.")
    return float(ndtr((pd - defaults / rows) / math.sqrt(pd * (1 - pd) / rows)))


def critical_defaults(rows: float, pd: float, confidence: float, correlation: float = 0.0) -> int:
    """The fewest defaults at which the test rejects. More than `rows` if it never can."""
    return _first(rows, lambda defaults: binomial(rows, defaults, pd, correlation) <= 1 - confidence)


def vasicek_critical_defaults(rows: float, pd: float, confidence: float, correlation: float) -> int:
    """The limit of `critical_defaults` for an infinitely fine portfolio. It understates the exact count."""
    _require_rows(rows)
    stressed = ndtr((ndtri(pd) + math.sqrt(correlation) * ndtri(confidence)) / math.sqrt(1 - correlation))
    return math.floor(round(rows * float(stressed), 9)) + 1


def detectable_understatement(rows: float, pd: float, level: float = 0.05, power: float = 0.8) -> float:
    """The smallest 1 − PD / true rate that Jeffreys' test shows at `level` with probability `power`."""
    needed = _first(rows, lambda defaults: betainc(defaults + 0.5, rows - defaults + 0.5, pd) < level)
    if needed > rows:
        raise NotComputable("There are too few rows for any number of defaults to reject this PD.")
    return 1 - pd / float(betaincinv(needed, rows - needed + 1, power))


def _first(rows: float, rejects: Callable[[int], bool]) -> int:
    _require_rows(rows)
    accepted, rejected = 0, math.floor(rows) + 1
    while rejected - accepted > 1:
        middle = (accepted + rejected) // 2
        accepted, rejected = (accepted, middle) if rejects(middle) else (middle, rejected)
    return rejected


def pluto_tasche(rows: Floats, defaults: Floats, confidence: float, correlation: float = 0.0) -> Floats:
    """The most prudent PD of each grade, best first: an upper bound from it and all worse grades together.

    Pluto and Tasche (2011). The bounds need not rise from grade to grade.
    """
    _require_rows(float(rows.sum()))
    pooled = zip(np.cumsum(rows[::-1])[::-1], np.cumsum(defaults[::-1])[::-1], strict=True)
    return np.array([_upper_bound(n, d, confidence, correlation) for n, d in pooled])


def _upper_bound(rows: float, defaults: float, confidence: float, correlation: float) -> float:
    if defaults >= rows:
        return 1.0
    if correlation == 0:
        return float(betaincinv(defaults + 1, rows - defaults, confidence))
    from scipy.optimize import brentq  # slow to import

    more = _tail(rows, defaults + 1, correlation)
    return float(brentq(lambda pd: more(pd) - confidence, 0, 1, xtol=1e-15))


def _require_rows(rows: float) -> None:
    if rows <= 0:
        raise NotComputable("There are no rows.")
