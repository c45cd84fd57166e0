"""The discrete-time survival model of one way out of the book, with coefficients for each horizon."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mrm.lifetime.decomposition import INPUT_PRIOR, Decomposition
from mrm.lifetime.environment import Environment
from mrm.lifetime.logistic import fit_logistic
from mrm.lifetime.panel import AGE, ARREARS, PERIOD, SEEN
from mrm.lifetime.risk_set import RiskSet, arrears_flags
from mrm.stats.design import Floats, Integers

# Prior standard deviations in log-odds. Vintages and slopes start from the decomposition's values.
_LEVEL, _SLOPE, _VINTAGE, _ARREARS = 3.0, 0.15, 0.15, 4.0

LogOdds = Callable[[int, Sequence[Floats]], Floats]
"""From the number of periods ahead and the scaled indexed ratios to each loan's log-odds."""


@dataclass(frozen=True, eq=False)
class Hazard:
    """`coefficients` has a row for each horizon to 12 months. Its columns are the level, the extra slopes on
    the age and period curves, the vintages, and last the loan's own terms: arrears, inputs, indexed ratios.
    """

    curves: Decomposition
    environment: Environment
    mean_age_effect: float
    coefficients: Floats
    errors: Floats

    @property
    def own_from(self) -> int:
        return 3 + len(self.curves.cohort.at)

    def log_odds(self, age: Floats, vintage: Integers, own: Floats, period_curve: Floats) -> LogOdds:
        """For loans as they stand now, with `own` holding their arrears and inputs."""
        months, cohort = self.environment.months, self.curves.cohort
        ratios_from = self.own_from + own.shape[1]
        ages, which = np.unique(age, return_inverse=True)
        flags = vintage[:, None] == cohort.at
        fixed = self.coefficients[:, 3:ratios_from] @ np.column_stack([flags, own]).T + flags @ cohort.values

        def at(step: int, ratios: Sequence[Floats]) -> Floats:
            horizon = min(step, len(self.coefficients)) - 1
            level, age_slope, period_slope = self.coefficients[horizon, :3]
            by_age = self.curves.age(ages + step * months)
            by_age += level + age_slope * (by_age - self.mean_age_effect)
            total: Floats = (by_age + (1 + period_slope) * period_curve[step - 1])[which] + fixed[horizon]
            for coefficient, ratio in zip(self.coefficients[horizon, ratios_from:], ratios, strict=True):
                total += coefficient * ratio
            return total

        return at


def fit_hazard(
    risk: RiskSet, outcome: Floats, among: NDArray[np.bool_], curves: Decomposition, environment: Environment
) -> Hazard:
    """Horizon h pairs a loan's outcome in a period with its arrears and inputs h periods earlier.

    Arrears carry part of the effect of age and of the economy, so those curves get a slope of their own.
    """
    period, vintage, seen = risk[PERIOD], risk.vintage, risk[SEEN]
    by_age = curves.age(risk[AGE])
    by_period = np.where(
        period >= environment.smoothed.at[0], environment.smoothed(period), curves.period(period)
    )
    offset = by_age + by_period + curves.cohort(vintage)
    mean_age_effect = float(np.average(by_age, weights=risk.weight))
    shared = np.column_stack(
        [np.ones(len(period)), by_age - mean_age_effect, by_period, vintage[:, None] == curves.cohort.at]
    )
    coefficients: list[Floats] = []
    errors = []
    for horizon in range(1, risk.panel.calendar.per_year + 1):
        rows = among & (seen >= horizon)
        inputs, arrears = risk.inputs_before(horizon, rows), np.empty((rows.sum(), 0))
        if ARREARS in risk.panel.rows:
            arrears = arrears_flags(risk.panel[ARREARS][risk.rows[rows] - horizon])
        counts = [1, 2, len(curves.cohort.at), arrears.shape[1], inputs.shape[1]]
        prior = np.repeat([_LEVEL, _SLOPE, _VINTAGE, _ARREARS, INPUT_PRIOR], counts)
        fit = fit_logistic(
            np.column_stack([shared[rows], arrears, inputs]),
            outcome[rows],
            risk.weight[rows],
            np.diag(prior**-2.0),
            offset=offset[rows],
            start=coefficients[-1] if coefficients else None,
        )
        coefficients.append(fit.coefficients)
        errors.append(np.sqrt(np.diag(fit.covariance)))
    return Hazard(curves, environment, mean_age_effect, np.array(coefficients), np.array(errors))
