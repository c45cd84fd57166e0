"""Periods with next to no defaults. On a log scale, as in the other searches, nil looks like a good year."""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammaincc

from mrm.stats.count_gaps import runs
from mrm.stats.design import Floats

_NEXT_TO_NONE = 0.02
_USUAL_SWING, _ITS_PERIODS = 0.7, 4  # of the log rate, so that a few calm periods do not rule out a cycle
_SWINGS = np.linspace(-40, 10, 501)


def barren_runs(observed: Floats, expected: Floats) -> Iterator[tuple[float, int, int, float]]:
    """Each run's chance after the search, its first period and its end, and its factor on the usual rate.

    Defaults are Poisson, with one factor for the whole run, whose log is Student's as the others show it.
    """
    is_barren = observed <= _NEXT_TO_NONE * expected * observed.sum() / expected.sum()
    levels = np.log(observed[~is_barren] / expected[~is_barren])
    freedom = len(levels) - 1 + _ITS_PERIODS
    variance = (len(levels) * levels.var() + _ITS_PERIODS * _USUAL_SWING**2) / freedom
    factors = np.exp(_SWINGS * np.sqrt(variance * (1 + 1 / len(levels))))
    density = (1 + _SWINGS**2 / freedom) ** (-(freedom + 1) / 2)
    for first, end in runs(is_barren):
        found, due = observed[first:end].sum(), expected[first:end].sum() * np.exp(levels.mean())
        chance = np.average(gammaincc(found + 1, due * factors), weights=density)
        yield float(chance * len(observed)), first, end, float(max(found / due, 1e-3))
