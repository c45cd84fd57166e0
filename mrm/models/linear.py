"""`linear`: least squares with backward selection, and its use as a linear probability model."""

from typing import Any, Self

import numpy as np
from scipy.special import stdtr
from sklearn.base import BaseEstimator, RegressorMixin, clone

from mrm.models.base import BinaryClassifier, Rows, require_number, scoring_rows, training_rows
from mrm.models.moments import Moments, sandwich, times, with_intercept
from mrm.stats.cross_products import gram
from mrm.stats.design import Floats, Integers

EITHER_PRECISION = [np.float64, np.float32]
PD_FLOOR = 1e-4


class LeastSquares(RegressorMixin, BaseEstimator):
    """A regression on the columns that a subclass selects. The others have a coefficient of zero.

    `standard_errors_`, `p_values_` and `vif_` follow the order of `selected_`.
    """

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _refit(self, rows: Rows, moments: Moments, selected: Integers) -> Floats:
        """Returns the residuals."""
        inverse = moments.inverse(selected)
        self.selected_, self.vif_ = selected, np.diag(inverse).copy()
        self.coef_ = np.zeros(len(moments.mean))
        self.coef_[selected] = inverse @ moments.with_outcome[selected] / moments.norm[selected]
        self.intercept_ = rows.mean - float(moments.mean @ self.coef_)
        return rows.y - self.intercept_ - times(rows.X, self.coef_)

    def _describe(self, rows: Rows, moments: Moments, residual: Floats, robust: bool) -> None:
        count, size = len(rows), len(self.selected_) + 1
        freedom, squares = max(count - size, 1), max(float(rows.weight @ residual**2), 1e-300)
        if robust:
            design = with_intercept(rows.X[:, self.selected_])
            inverse = np.asarray(np.linalg.pinv(gram(design, rows.weight), hermitian=True), dtype=float)
            errors = sandwich(design, inverse, residual, rows)[1:]
        else:
            errors = np.sqrt(self.vif_ * squares / freedom) / moments.norm[self.selected_]
        self.standard_errors_, self.spreads_ = errors, moments.norm / np.sqrt(count)
        self.p_values_ = 2 * stdtr(freedom, -np.abs(self.coef_[self.selected_]) / errors.clip(min=1e-300))
        unexplained = squares / moments.total_squares if moments.total_squares else 1.0
        deviance = count * (float(np.log(2 * np.pi * squares / count)) + 1)
        self.statistics_ = {
            "rows": count,
            "r2": 1 - unexplained,
            "adjusted_r2": 1 - unexplained * (count - 1) / freedom,
            "aic": deviance + 2 * size,
            "bic": deviance + float(np.log(count)) * size,
        }

    def predict(self, X: Any) -> Floats:
        return times(scoring_rows(self, X, EITHER_PRECISION), self.coef_) + self.intercept_


class BackwardOLS(LeastSquares):
    """Removes one term at a time: the highest variance inflation factor while it exceeds `max_vif`, then
    the highest p-value while it exceeds `max_p`. `removed_` holds (column, reason, figure) in that order.

    With weights or recurring borrowers, selection then goes on with robust p-values.
    """

    def __init__(self, max_p: float = 0.06, max_vif: float = 11.0) -> None:
        self.max_p = max_p
        self.max_vif = max_vif

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        require_number("max_p", self.max_p, 0, 1)
        require_number("max_vif", self.max_vif, 1)
        rows = training_rows(self, X, y, sample_weight, groups, EITHER_PRECISION)
        moments, robust = Moments.of(rows), rows.is_weighted or rows.groups is not None
        usable = moments.independent(moments.varying)[0][: max(len(rows) - 2, 0)]
        redundant = np.setdiff1d(np.arange(len(moments.mean)), usable).tolist()
        self.removed_: list[tuple[int, str, float | None]] = [(c, "redundant", None) for c in redundant]
        selected = self._eliminate(moments, usable, len(rows))
        while True:
            self._describe(rows, moments, self._refit(rows, moments, selected), robust)
            if not len(selected) or self.p_values_.max() <= self.max_p:
                return self
            worst = int(self.p_values_.argmax())
            self.removed_.append((int(selected[worst]), "p_value", float(self.p_values_[worst])))
            selected = np.delete(selected, worst)

    def _eliminate(self, moments: Moments, columns: Integers, count: int) -> Integers:
        inverse = moments.inverse(columns)
        while len(columns):
            vif, slopes = np.diag(inverse), inverse @ moments.with_outcome[columns]
            freedom = count - len(columns) - 1
            squares = max(moments.total_squares - float(slopes @ moments.with_outcome[columns]), 1e-300)
            p_values = 2 * stdtr(freedom, -np.abs(slopes) / np.sqrt(vif * squares / freedom))
            if vif.max() > self.max_vif * (1 + 1e-9):
                # Twins have the same factor, so the one that says less about the outcome goes.
                tied = np.flatnonzero(vif > vif.max() * (1 - 1e-9))
                worst = int(tied[p_values[tied].argmax()])
                self.removed_.append((int(columns[worst]), "vif", float(vif[worst])))
            elif p_values.max() > self.max_p:
                worst = int(p_values.argmax())
                self.removed_.append((int(columns[worst]), "p_value", float(p_values[worst])))
            else:
                break
            kept = np.arange(len(columns)) != worst
            columns, pivot = columns[kept], inverse[worst, kept]
            if vif[worst] > 1e4:  # an update would lose too many digits
                inverse = moments.inverse(columns)
            else:
                inverse = inverse[kept][:, kept] - np.outer(pivot, pivot / vif[worst])
        return columns


class LinearProbability(BinaryClassifier):
    """A regression on the default flag. Its line can leave [0, 1]; `outside_share_` says how often it does
    in training. Beyond 0.01% and 99.99% the PD is flattened, in a way that keeps the order of the rows.
    """

    def __init__(self, estimator: Any) -> None:
        self.estimator = estimator

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        rows = training_rows(self, X, y, sample_weight, groups, EITHER_PRECISION)
        self.estimator_ = rows.fit(clone(self.estimator))
        line = self.estimator_.predict(rows.X)
        self.outside_share_ = float(np.average((line < 0) | (line > 1), weights=rows.weight))
        return self

    def _risk(self, X: Any) -> Floats:
        line = self.estimator_.predict(X)
        held = np.clip(line, PD_FLOOR, 1 - PD_FLOOR)
        beyond = line - held
        risk: Floats = held + PD_FLOOR * beyond / (1 + np.abs(beyond))
        return risk
