"""The period curve as a function of the economy: PLS on macro terms, and a remainder that fades."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve
from scipy.special import softmax

from mrm.errors import NotComputable
from mrm.lifetime.decomposition import Curve
from mrm.lifetime.macro import History
from mrm.lifetime.paths import flat
from mrm.lifetime.pls import MOST_COMPONENTS, choose_components, fit_pls
from mrm.plan.lifetime import FactorKeys, Transform
from mrm.stats.design import Floats, Integers

FEWEST_PERIODS = 6
_MISFIT = 0.15  # what no macro model explains of a quarter, in log-odds
_TERM_EFFECT = 0.1  # the prior standard deviation of one term's effect, for a standard deviation of the term
_HALF_LIVES = np.array([3.0, 6.0, 12.0, 24.0, 48.0])  # months
_SIGNS = {"riskier": 1, "safer": -1, None: 0}
_SPREADS = (0.025, 0.05, 0.1, 0.2, 0.4)


@dataclass(frozen=True)
class Term:
    """A factor's level, or its mean, change or log-ratio over 12 months, `lag` periods earlier."""

    factor: str
    transform: Transform
    lag: int

    def values(self, path: pd.DataFrame, periods: Integers, per_year: int) -> Floats:
        series = path[self.factor].to_numpy()
        rows = periods[:, None] - self.lag - np.arange(per_year + 1) - path.index[0]
        year = np.where((rows >= 0) & (rows < len(series)), series[rows.clip(0, len(series) - 1)], np.nan)
        if self.transform == "log_ratio":
            if (year <= 0).any():
                raise NotComputable(f"'{self.factor}' is not always positive, so it has no log-ratios.")
            return np.asarray(np.log(year[:, 0] / year[:, -1]))
        if self.transform == "change":
            return np.asarray(year[:, 0] - year[:, -1])
        return np.asarray(year[:, :-1].mean(axis=1) if self.transform == "mean" else year[:, 0])


@dataclass(frozen=True, eq=False)
class Environment:
    """`remainder` is what the economy left unexplained in period `last`, split by its half-lives.

    `fitted` is the regression alone and `smoothed` adds the remainder. `noise_share` is the part of the
    curve's variance that is sampling noise. `lowest` and `highest` bound each term over the fitted periods,
    and `spreads` holds its standard deviation over the whole macro history.
    """

    terms: list[Term]
    level: float
    coefficients: Floats
    components: int
    r2: float
    noise_share: float
    r2_left_out: float
    fitted: Curve
    smoothed: Curve
    remainder: Floats
    last: int
    months: int
    lowest: Floats
    highest: Floats
    spreads: Floats

    def term_values(self, path: pd.DataFrame, periods: Integers) -> Floats:
        return _values(self.terms, path, periods, 12 // self.months)

    def __call__(self, path: pd.DataFrame, periods: Integers) -> Floats:
        elapsed = np.abs(periods - self.last)[:, None] * self.months
        fading = 0.5 ** (elapsed / _HALF_LIVES) @ self.remainder
        curve: Floats = self.level + self.term_values(path, periods) @ self.coefficients + fading
        if not np.isfinite(curve).all():
            raise NotComputable("The macro history is too short for the model's transforms and lags.")
        return curve


def fit_environment(
    curve: Curve,
    history: History,
    factors: Mapping[str, FactorKeys],
    *,
    signed: bool,
    components: int | None,
    anchor: bool,
) -> Environment:
    """With `signed`, a term that moves against its factor's `higher_is` is left out."""
    calendar, periods = history.calendar, curve.at.astype(np.intp)
    terms = _candidates(factors, history)
    known = flat(history, int(periods[-1]))
    values = _values(terms, known, periods, calendar.per_year)
    usable = np.isfinite(values).all(axis=1)
    if usable.sum() < FEWEST_PERIODS:
        raise NotComputable(f"The macro terms cover fewer than {FEWEST_PERIODS} of the panel's periods.")
    periods, values = periods[usable], values[usable]
    response, noise = curve.values[usable], curve.errors[usable] ** 2
    weight = 1 / (noise + _MISFIT**2 * 3 / calendar.months)
    centred = response - np.average(response, weights=weight)
    signs = {name: signed * _SIGNS[keys.higher_is] for name, keys in factors.items()}
    agrees = (weight * centred) @ values * np.array([signs[term.factor] for term in terms]) >= 0
    terms, values = [term for term, kept in zip(terms, agrees, strict=True) if kept], values[:, agrees]
    # Scaled by the panel's own years, a factor that barely moved in them would get a huge effect from noise.
    spreads = np.nanstd(_values(terms, known, known.index.to_numpy(), calendar.per_year), axis=0)
    scale = np.where(spreads > 1e-9, spreads, np.inf)
    year, ridge = (periods[-1] - periods) // calendar.per_year, _TERM_EFFECT**-2
    most = _keeping_signs(fit_pls(values / scale, response, weight, MOST_COMPONENTS, ridge)[1], terms, signs)
    chosen, r2_left_out = choose_components(values / scale, response, weight, year, ridge, most)
    count = min(components or chosen, len(terms))
    levels, coefficients = fit_pls(values / scale, response, weight, count, ridge)
    fitted = levels[-1] + values / scale @ coefficients[-1]
    smoothed, remainder = _remainder(periods * calendar.months, response - fitted, noise)
    at, no_errors = periods.astype(float), np.zeros(len(periods))
    return Environment(
        terms=terms,
        level=float(levels[-1]),
        coefficients=coefficients[-1] / scale,
        components=count,
        r2=float(1 - weight @ (response - fitted) ** 2 / (weight @ centred**2)),
        noise_share=min(float(weight @ noise / (weight @ centred**2)), 1.0),
        r2_left_out=r2_left_out if components in (None, chosen) else float("nan"),
        fitted=Curve(at, fitted, no_errors),
        smoothed=Curve(at, fitted + smoothed * anchor, no_errors),
        remainder=remainder * anchor,
        last=int(periods[-1]),
        months=calendar.months,
        lowest=values.min(axis=0),
        highest=values.max(axis=0),
        spreads=spreads,
    )


def _keeping_signs(coefficients: Floats, terms: list[Term], signs: Mapping[str, int]) -> int:
    """The most components before a factor's total effect turns against its sign. The first never does."""
    members = np.array([[sign * (term.factor == name) for term in terms] for name, sign in signs.items()])
    turned = (members @ coefficients.T < 0).any(axis=0)
    return next((count - 1 for count in range(2, len(turned)) if turned[count]), len(turned) - 1)


def _candidates(factors: Mapping[str, FactorKeys], history: History) -> list[Term]:
    terms = []
    for name, keys in factors.items():
        usual: list[Transform] = ["log_ratio"] if history.trending[name] else ["level", "change"]
        lags = sorted({-(-months // history.calendar.months) for months in keys.lags_months})
        terms += [Term(name, transform, lag) for transform in keys.transforms or usual for lag in lags]
    return terms


def _values(terms: list[Term], path: pd.DataFrame, periods: Integers, per_year: int) -> Floats:
    return np.column_stack([np.empty((len(periods), 0)), *(t.values(path, periods, per_year) for t in terms)])


def _remainder(months: Integers, residual: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """The lasting part of the residuals, as a first-order autoregression seen through sampling noise.

    Few periods cannot fix its size and half-life, so the estimates are averaged by their likelihoods.
    """
    apart, scores, estimates = np.abs(months[:, None] - months), [], []
    for half_life in _HALF_LIVES:
        correlation = 0.5 ** (apart / half_life)
        for spread in _SPREADS:
            factor = cho_factor(spread**2 * correlation + np.diag(noise), check_finite=False)
            solved = cho_solve(factor, residual, check_finite=False)
            scores.append(-residual @ solved / 2 - np.log(np.diag(factor[0])).sum())
            estimates.append(spread**2 * correlation @ solved)
    weighted = softmax(scores)[:, None] * np.array(estimates)
    return weighted.sum(axis=0), weighted[:, -1].reshape(len(_HALF_LIVES), -1).sum(axis=1)
