"""Weighted logistic regression with an offset and a Gaussian prior, which no library offers together."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import expit

from mrm.errors import NotComputable
from mrm.stats.design import Floats, Integers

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
    offset: Floats | float = 0.0,
    groups: Integers | None = None,
    start: Floats | None = None,
) -> Fit:
    """Newton's method. The prior has mean zero and the given `precision` matrix.

    `groups` adds one coefficient for each group after those of `design`, without a column for each.
    """
    rows, width = design.shape
    members = sparse.csr_array((0, rows))
    if groups is not None:
        members = sparse.csr_array((np.ones(rows), (groups, np.arange(rows))), (len(precision) - width, rows))

    def evaluate(at: Floats) -> tuple[Floats, float]:
        log_odds = offset + design @ at[:width] + (0 if groups is None else at[width:][groups])
        softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-np.abs(log_odds)))
        return log_odds, float(weight @ (softplus - outcome * log_odds) + at @ precision @ at / 2)

    coefficients = np.zeros(len(precision)) if start is None else start
    log_odds, loss = evaluate(coefficients)
    for _ in range(_MOST_STEPS):
        chance = expit(log_odds)
        residual, variance = weight * (outcome - chance), weight * chance * (1 - chance)
        root = np.sqrt(variance)
        weighted = design * root[:, None]
        across = (members * root).tocsr() @ weighted
        hessian = (
            np.block([[weighted.T @ weighted, across.T], [across, np.diag(members @ variance)]]) + precision
        )
        gradient = np.concatenate([residual @ design, members @ residual]) - precision @ coefficients
        step = np.linalg.solve(hessian, gradient)
        converged = gradient @ step < _TOLERANCE
        for shrink in 0.5 ** np.arange(30):
            log_odds, tried = evaluate(coefficients + shrink * step)
            if tried <= loss or converged:
                break
        coefficients, loss = coefficients + shrink * step, tried
        if converged:
            return Fit(coefficients, np.linalg.inv(hessian), log_odds)
    raise NotComputable("The hazard model did not converge.")
