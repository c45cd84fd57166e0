"""Newton's method for logistic regression with weights, an offset and a Gaussian prior.

No library offers those three together. Each caller's rule for stopping is part of its figures, which
`verify --rerun` holds to those of earlier audits, so the steps are offered one by one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from mrm.stats.cross_products import gram
from mrm.stats.design import Floats, Integers

_MOST_HALVINGS = 30
# A row's variance grows at most e-fold over such a move of its log-odds, too little for a step to overshoot.
_SAFE_MOVE = 1.0


@dataclass(frozen=True, eq=False)
class Point:
    """Coefficients and their loss, which is costly and so worked out only if asked for."""

    coefficients: Floats
    log_odds: Floats
    outcome: Floats
    weight: Floats
    penalty: float

    @cached_property
    def log_loss(self) -> float:
        softplus = np.maximum(self.log_odds, 0) + np.log1p(np.exp(-np.abs(self.log_odds)))
        return float(self.weight @ (softplus - self.outcome * self.log_odds))

    @property
    def loss(self) -> float:
        return self.log_loss + self.penalty


@dataclass(frozen=True, eq=False)
class Step:
    """The matrices hold at `start`, and `information` leaves out the prior.

    `decrement` is twice the fall in the loss that a whole step promised, and `length` its largest move.
    """

    start: Point
    end: Point
    information: Floats
    hessian: Floats
    decrement: float
    length: float

    def covariance(self) -> Floats:
        return np.asarray(np.linalg.inv(self.hessian), dtype=float)


def newton_steps(
    design: Any,
    outcome: Floats,
    weight: Floats,
    precision: Floats,
    *,
    offset: Floats | None = None,
    groups: Integers | None = None,
    start: Floats | None = None,
    reach: float = np.inf,
) -> Iterator[Step]:
    """Steps without end. `design` is dense or CSR. The prior has mean zero and the matrix `precision`.

    `groups` adds one coefficient for each group after those of `design`, without a column for each. A step
    moves no coefficient further than `reach`, and is halved until the loss does not rise.
    """
    rows, width = design.shape
    if groups is not None:
        members = sparse.csr_array((np.ones(rows), (groups, np.arange(rows))), (len(precision) - width, rows))

    def point(at: Floats) -> Point:
        log_odds = design.dot(at[:width])
        if offset is not None:
            log_odds += offset
        if groups is not None:
            log_odds += at[width:][groups]
        return Point(at, log_odds, outcome, weight, float(at @ precision @ at) / 2)

    here = point(np.zeros(len(precision)) if start is None else start)
    while True:
        residual, variance = _residual_and_variance(here)
        score, information = design.T @ residual, gram(design, variance)
        if groups is not None:
            across = (members * variance).tocsr() @ design
            score = np.concatenate([score, members @ residual])
            information = np.block([[information, across.T], [across, np.diag(members @ variance)]])
        gradient, hessian = score - precision @ here.coefficients, information + precision
        whole = np.linalg.solve(hessian, gradient)
        length = float(np.abs(whole).max())
        step = whole * (reach / length) if length > reach else whole
        for halvings in range(_MOST_HALVINGS):
            there = point(here.coefficients + step / 2**halvings)
            moves = there.log_odds - here.log_odds
            if max(moves.max(), -moves.min()) <= _SAFE_MOVE or there.loss <= here.loss:
                break
        yield Step(here, there, information, hessian, float(gradient @ whole), length)
        here = there


def _residual_and_variance(at: Point) -> tuple[Floats, Floats]:
    """Both weighted. NumPy's `exp`, in place, takes a fraction of the time of SciPy's `expit`."""
    chance = np.minimum(-at.log_odds, 700.0)
    np.exp(chance, out=chance)
    chance += 1
    np.reciprocal(chance, out=chance)
    residual, variance = at.outcome - chance, 1 - chance
    residual *= at.weight
    variance *= chance
    variance *= at.weight
    return residual, variance
