"""`two_stage`: whether anything is recovered, or drawn, and then how much."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin

from mrm.models.base import estimates, require_choice, require_number, scoring_rows, training_rows
from mrm.models.linear import BackwardOLS
from mrm.models.logistic import Logistic
from mrm.stats.design import Floats

LEAST_ROWS = 5


class TwoStage(RegressorMixin, BaseEstimator):
    """A logistic regression gives the chance that the outcome lies on the `side` of `boundary` where it
    varies: for LGD, below 1. Least squares on those rows gives its size there. The other rows count at
    their mean. `chance_` is None where one side has too few rows, and the second stage then takes all.
    """

    def __init__(
        self, boundary: float = 1.0, side: str = "below", max_p: float = 0.06, max_vif: float = 11.0
    ) -> None:
        self.boundary = boundary
        self.side = side
        self.max_p = max_p
        self.max_vif = max_vif

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        require_number("boundary", self.boundary, -np.inf)
        require_choice("side", self.side, ("below", "above"))
        rows = training_rows(self, X, y, sample_weight, groups)
        passes = (rows.y - self.boundary) * (1 if self.side == "above" else -1) > 1e-9
        self.passing_share_ = float(np.average(passes, weights=rows.weight))
        self.chance_, self.otherwise_ = None, float(self.boundary)
        if min(passes.sum(), (~passes).sum()) >= LEAST_ROWS:
            self.chance_ = replace(rows, y=passes.astype(float)).fit(Logistic(max_iter=1000))
            self.otherwise_, rows = rows[~passes].mean, rows[passes]
        self.amount_ = rows.fit(BackwardOLS(self.max_p, self.max_vif))
        self.range_ = [float(rows.y.min()), float(rows.y.max())]
        return self

    def predict(self, X: Any) -> Floats:
        X = scoring_rows(self, X)
        amount: Floats = np.clip(self.amount_.predict(X), self.range_[0], self.range_[1])
        if self.chance_ is None:
            return amount
        chance = estimates(self.chance_, X)
        return chance * amount + (1 - chance) * self.otherwise_
