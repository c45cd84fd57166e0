"""Whether a distribution has moved."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri

from mrm.errors import NotComputable
from mrm.stats.design import Floats


@dataclass(frozen=True, eq=False)
class Psi:
    value: float
    p_value: float
    terms: Floats
    one_sided_bins: int


def psi(reference: Floats, current: Floats) -> Psi:
    """Population stability index of two sets of bin counts: Σ (q − p)·ln(q / p).

    A bin that is empty in both is skipped. One that is empty on one side gets half an observation there,
    which keeps the index finite. The p-value is that of Yurdakul and Naranjo (2020).
    """
    n, m = float(reference.sum()), float(current.sum())
    if n <= 0 or m <= 0:
        raise NotComputable("One of the two samples has no rows.")
    used = (reference > 0) | (current > 0)
    p = np.where(reference > 0, reference, 0.5) / n
    q = np.where(current > 0, current, 0.5) / m
    terms = np.where(used, (q - p) * np.log(q / p), 0.0)
    value, freedom = float(terms.sum()), int(used.sum()) - 1
    p_value = float(chdtrc(freedom, value / (1 / n + 1 / m))) if freedom else 1.0
    return Psi(value, p_value, terms, int(np.sum((reference > 0) != (current > 0))))


def psi_critical(n: float, m: float, bins: int, alpha: float = 0.05, normal: bool = False) -> float:
    """The PSI that two samples of one distribution exceed with probability `alpha`."""
    freedom = bins - 1
    quantile = freedom + ndtri(1 - alpha) * np.sqrt(2 * freedom) if normal else chdtri(freedom, alpha)
    return float((1 / n + 1 / m) * quantile)
