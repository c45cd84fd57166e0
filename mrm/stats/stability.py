"""Whether a distribution has moved."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, ndtr, ndtri

from mrm.errors import NotComputable
from mrm.stats.design import Estimate, Floats, Integers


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


def information_value(others: Floats, defaults: Floats) -> tuple[Psi, Floats]:
    """From counts by bin: the PSI between the two classes, and each bin's weight of evidence.

    That weight is ln(share of non-defaults / share of defaults), and NaN in an empty bin.
    """
    if not (others.sum() > 0 and defaults.sum() > 0):
        raise NotComputable("Every row is a default." if defaults.sum() > 0 else "There are no defaults.")
    good, bad = (np.where(counts > 0, counts, 0.5) / counts.sum() for counts in (others, defaults))
    return psi(others, defaults), np.where(others + defaults > 0, np.log(good / bad), np.nan)


def below_initial(current: Estimate, initial: float) -> Estimate:
    """S = (initial − current) / s, with p = 1 − Φ(S). The initial figure counts as a constant.

    ECB validation reporting instructions (2019), section 2.5.4.1.
    """
    if not current.standard_error:
        raise NotComputable("The current figure has no sampling variance.")
    statistic = (initial - current.value) / current.standard_error
    return Estimate(statistic, p_value=float(ndtr(-statistic)))


def share_same_or_worse(grade: Floats, period: Integers, mass: Floats) -> Floats:
    """For each row, the share of its period that is rated the same or worse (a higher `grade`).

    Ratings in this form can be pooled over years (ECB validation reporting instructions, 2019, annex 1).
    """
    shares = np.empty(len(grade))
    for rows in (period == each for each in np.unique(period)):
        place = np.unique(-grade[rows], return_inverse=True)[1]
        held = np.cumsum(np.bincount(place, mass[rows]))
        shares[rows] = np.round(held / held[-1], 12)[place]
    return shares
