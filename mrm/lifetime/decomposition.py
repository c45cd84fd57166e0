"""The age-period-cohort decomposition of a hazard: logit h = F(age) + H(period) + G(vintage) + inputs."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag
from scipy.special import expit, logit

from mrm.lifetime.logistic import fit_logistic
from mrm.lifetime.panel import AGE, PERIOD, SEEN
from mrm.lifetime.risk_set import RiskSet
from mrm.stats.design import Floats, Integers

NoTrendIn = Literal["cohort", "period"]

_KNOTS = np.array([0, 6, 12, 18, 24, 36, 48, 60, 84, 120, 180, 240, 360], dtype=float)
# Prior standard deviations in log-odds. They matter only where events are few.
_AGE_STEP = 0.4
_PERIOD_STEP_A_YEAR = 0.5
_COHORT = 0.4
INPUT_PRIOR = 1.0
_CONSTRAINT = 1e9


@dataclass(frozen=True, eq=False)
class Curve:
    """Log-odds at each of `at`, with standard errors. It is flat beyond its ends."""

    at: Floats
    values: Floats
    errors: Floats

    def __call__(self, at: Floats | Integers) -> Floats:
        return np.asarray(np.interp(at, self.at, self.values))


@dataclass(frozen=True, eq=False)
class Decomposition:
    """The age curve carries the level. `unsmoothed` is the period curve from each period alone."""

    age: Curve
    period: Curve
    cohort: Curve
    unsmoothed: Curve
    events: int


def decompose(
    risk: RiskSet, outcome: Floats, among: NDArray[np.bool_], no_trend_in: NoTrendIn
) -> Decomposition:
    """Inputs are taken from each loan's first row: later values would absorb part of the economy's effect."""
    outcome, weight, age = outcome[among], risk.weight[among], risk[AGE][among]
    periods, period = np.unique(risk[PERIOD][among], return_inverse=True)
    years, cohort = np.unique(risk.vintage[among], return_inverse=True)
    knots = _knots(age)
    inputs = risk.inputs_before(risk[SEEN], among)
    design = np.column_stack([_hats(age, knots), np.eye(len(years))[cohort], inputs])
    apart = np.diff(periods) / risk.panel.calendar.per_year
    precision = block_diag(
        _random_walk(np.full(len(knots) - 1, _AGE_STEP**2)),
        np.eye(len(years)) / _COHORT**2
        + _centred(years, np.bincount(cohort, weight).astype(float), no_trend_in == "cohort"),
        np.eye(inputs.shape[1]) / INPUT_PRIOR**2,
        _random_walk(apart * _PERIOD_STEP_A_YEAR**2)
        + _centred(periods, np.bincount(period, weight).astype(float), no_trend_in == "period"),
    )
    start = np.zeros(len(precision))
    start[: len(knots)] = logit(np.average(outcome, weights=weight))
    fit = fit_logistic(design, outcome, weight, precision, groups=period, start=start)
    errors = np.sqrt(np.diag(fit.covariance).clip(min=0))

    def curve(at: NDArray[np.generic], first: int) -> Curve:
        part = slice(first, first + len(at))
        return Curve(at.astype(float), fit.coefficients[part], errors[part])

    smooth, chance = curve(periods, design.shape[1]), expit(fit.log_odds)
    information = np.bincount(period, weight * chance * (1 - chance)).astype(float)
    # One Newton step without the prior: unlike the exact estimate, it is finite in a period with no event.
    alone = smooth.values + np.bincount(period, weight * (outcome - chance)) / information
    unsmoothed = Curve(smooth.at, alone, information**-0.5)
    return Decomposition(
        curve(knots, 0), smooth, curve(years, len(knots)), unsmoothed, round(float(weight @ outcome))
    )


def _knots(age: Floats) -> Floats:
    """They end where loans become rare, so that a few old loans cannot set the hazard of all later years."""
    first = np.searchsorted(_KNOTS, age.min(), side="right") - 1
    last = np.searchsorted(_KNOTS, np.quantile(age, 0.99))
    return _KNOTS[first : last + 1]


def _hats(age: Floats, knots: Floats) -> Floats:
    ages, which = np.unique(age, return_inverse=True)
    return np.column_stack([np.interp(ages, knots, peak) for peak in np.eye(len(knots))])[which]


def _random_walk(variances: Floats) -> Floats:
    steps = np.diff(np.eye(len(variances) + 1), axis=0)
    return np.asarray(steps.T @ (steps / variances[:, None]))


def _centred(at: Integers, loans: Floats, without_trend: bool) -> Floats:
    """A penalty that holds a curve's mean, and if asked its slope, at zero. Both are weighted by loans."""
    held = [loans, *[loans * (at - np.average(at, weights=loans))] * (without_trend and len(at) > 1)]
    directions = np.array([direction / np.linalg.norm(direction) for direction in held])
    return np.asarray(_CONSTRAINT * directions.T @ directions)
