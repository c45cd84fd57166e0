"""When the logistic regression of a hazard has converged."""

from dataclasses import dataclass
from itertools import islice

from mrm.errors import NotComputable
from mrm.stats.design import Floats, Integers
from mrm.stats.logistic import newton_steps

_MOST_STEPS = 60
_TOLERANCE = 1e-2  # of the log-likelihood; the step taken then leaves the square of that


@dataclass(frozen=True, eq=False)
class Fit:
    coefficients: Floats
    covariance: Floats
    log_odds: Floats


def fit_logistic(
    design: Floats,
    outcome: Floats,
    weight: Floats,
    precision: Floats,
    *,
    offset: Floats | None = None,
    groups: Integers | None = None,
    start: Floats | None = None,
) -> Fit:
    """The arguments are those of `newton_steps`."""
    steps = newton_steps(design, outcome, weight, precision, offset=offset, groups=groups, start=start)
    for step in islice(steps, _MOST_STEPS):
        if step.decrement < _TOLERANCE:
            return Fit(step.end.coefficients, step.covariance(), step.end.log_odds)
    raise NotComputable("The hazard model did not converge.")
