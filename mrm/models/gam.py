"""`gam`: an additive model of penalised splines (Eilers and Marx, 1996)."""

from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.linalg import block_diag
from scipy.special import expit, logit
from sklearn.base import BaseEstimator, RegressorMixin, is_classifier

from mrm.models.base import BinaryClassifier, Rows, require_number, scoring_rows, training_rows
from mrm.stats.cross_products import gram
from mrm.stats.design import Floats
from mrm.stats.logistic import newton_steps

DEGREE = 3
LEAST_DISTINCT = 4  # an input with fewer values gets a slope alone
SHAPE_POINTS = 41


class _Additive(BaseEstimator):
    """Each input has a slope and a cubic spline with knots at its quantiles. The spline's second differences
    are penalised, so an input that shows no bend gets a straight line. Unless `smoothing` fixes the
    penalties, each is chosen by marginal likelihood, with the updates of Wood and Fasiolo (2017).

    `shapes_` holds, by column, a grid, the centred effect on it, and that effect's standard error.
    """

    def __init__(self, knots: int = 10, smoothing: float | None = None, max_iter: int = 30) -> None:
        self.knots = knots
        self.smoothing = smoothing
        self.max_iter = max_iter

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        require_number("knots", self.knots, 2, 50, whole=True)
        require_number("max_iter", self.max_iter, 1, whole=True)
        if self.smoothing is not None:
            require_number("smoothing", self.smoothing, 1e-6)
        rows = training_rows(self, X, y, sample_weight)
        self.centres_, spreads = rows.X.mean(axis=0), rows.X.std(axis=0)
        placed = {column: _knots(values, self.knots) for column, values in enumerate(rows.X.T)}
        self.knots_ = {column: knots for column, knots in placed.items() if knots is not None}
        bases = [BSpline.design_matrix(rows.X[:, c], knots, DEGREE) for c, knots in self.knots_.items()]
        lines = np.column_stack([np.ones(len(rows)), rows.X - self.centres_])
        ends = np.cumsum([lines.shape[1], *(basis.shape[1] for basis in bases)])
        parts = {column: slice(ends[place], ends[place + 1]) for place, column in enumerate(self.knots_)}
        design = sparse.hstack([sparse.csr_matrix(lines), *bases], "csr")
        # A light ridge on the slopes copes with redundant columns and with levels that have no default.
        ridge = np.r_[1e-8, np.ones(len(spreads)) if is_classifier(self) else 1e-4 * spreads**2 + 1e-8]
        weights, covariance, freedom = self._solve(design, rows, ridge, list(parts.values()))
        self.intercept_, self.slopes_ = float(weights[0]), weights[1 : ends[0]]
        self.splines_ = {column: weights[part] for column, part in parts.items()}
        self.slope_errors_ = np.sqrt(np.diag(covariance)[1 : ends[0]])
        self.shapes_, self.freedom_ = {}, freedom[1 : ends[0]].copy()
        for (column, part), basis in zip(parts.items(), bases, strict=True):
            own = np.r_[1 + column, np.arange(part.start, part.stop)]
            self.freedom_[column] = freedom[own].sum()
            mean = np.r_[self.centres_[column], np.asarray(basis.mean(axis=0)).ravel()]
            self.shapes_[column] = self._shape(column, rows, mean, weights[own], covariance[np.ix_(own, own)])
        self.effect_spreads_ = np.array([self._effect(rows.X, c).std() for c in range(len(spreads))])
        return self

    def _solve(self, design: Any, rows: Rows, ridge: Floats, parts: list[slice]) -> tuple[Floats, ...]:
        """Newton steps on the weights alternate with updates of the penalties."""
        roughness = [_roughness(part.stop - part.start) for part in parts]
        strengths = np.full(len(parts), 100.0 if self.smoothing is None else self.smoothing, dtype=float)
        weights, scale, before = np.zeros(design.shape[1]), 1.0, np.inf
        weights[0] = logit(rows.mean) if is_classifier(self) else rows.mean
        information = None if is_classifier(self) else gram(design, rows.weight)
        for self.n_iter_ in range(1, self.max_iter + 1):  # noqa: B020
            penalty = block_diag(np.diag(ridge), *map(np.multiply, strengths, roughness))
            if information is None:
                step = next(newton_steps(design, rows.y, rows.weight, penalty, start=weights))
                weights, loss, inverse = step.end.coefficients, step.end.log_loss, step.covariance()
                freedom = (inverse * step.information).sum(axis=1)
            else:
                inverse = np.linalg.inv(information + penalty)
                gradient = design.T @ (rows.weight * (rows.y - design @ weights)) - penalty @ weights
                weights = weights + inverse @ gradient
                loss = float(rows.weight @ (rows.y - design @ weights) ** 2 / 2)
                freedom = (inverse * information).sum(axis=1)
                scale = max(2 * loss / max(len(rows) - freedom.sum(), 1), 1e-300)
            if abs(before - loss) < (0.05 if self.smoothing is None else 1e-6) * scale:
                break
            before = loss
            for place, part in enumerate(parts if self.smoothing is None else []):
                bend = max(weights[part] @ roughness[place] @ weights[part] / scale, 1e-12)
                strengths[place] = np.clip(freedom[part].sum() / bend, 1e-2, 1e8)
        return weights, inverse * scale, freedom

    def _shape(self, column: int, rows: Rows, mean: Floats, weights: Floats, covariance: Floats) -> Floats:
        values = rows.X[:, column]
        low, high = np.quantile(values, [0.01, 0.99])
        shares = np.linspace(0.01, 0.99, SHAPE_POINTS // 2)
        grid = np.unique(np.r_[np.quantile(values, shares), np.linspace(low, high, SHAPE_POINTS // 2 + 1)])
        if len(distinct := np.unique(values)) <= SHAPE_POINTS:
            grid = distinct
        basis = BSpline.design_matrix(grid, self.knots_[column], DEGREE, extrapolate=True).toarray()
        centred = np.column_stack([grid, basis]) - mean
        variance = ((centred @ covariance) * centred).sum(axis=1)
        return np.array([grid, centred @ weights, np.sqrt(variance.clip(min=0))])

    def _effect(self, X: Floats, column: int) -> Floats:
        effect: Floats = (X[:, column] - self.centres_[column]) * self.slopes_[column]
        if column in self.knots_:
            knots = self.knots_[column]
            effect += BSpline(knots, self.splines_[column], DEGREE)(X[:, column].clip(knots[0], knots[-1]))
        return effect

    def _sum(self, X: Floats) -> Floats:
        return np.asarray(self.intercept_ + sum(self._effect(X, column) for column in range(X.shape[1])))


def _knots(values: Floats, count: int) -> Floats | None:
    distinct = np.unique(values)
    if len(distinct) < LEAST_DISTINCT:
        return None
    inner = np.unique(np.quantile(values, np.linspace(0, 1, count), method="nearest"))
    if len(inner) < count / 2 or len(distinct) <= count + 2:  # most rows share a few values
        inner = np.unique(np.r_[inner, np.quantile(distinct, np.linspace(0, 1, count), method="nearest")])
    return np.asarray(np.r_[[inner[0]] * DEGREE, inner, [inner[-1]] * DEGREE], dtype=float)


def _roughness(size: int) -> Floats:
    """The small multiple of the identity lets a strong penalty remove the whole spline."""
    differences = np.diff(np.eye(size), 2, axis=0)
    return differences.T @ differences + 0.01 * np.eye(size)


class AdditiveClassifier(BinaryClassifier, _Additive):
    """Additive in the log-odds."""

    def _risk(self, X: Any) -> Floats:
        return np.asarray(expit(self._sum(X)))


class AdditiveRegressor(RegressorMixin, _Additive):
    """Additive in the outcome."""

    def predict(self, X: Any) -> Floats:
        return self._sum(scoring_rows(self, X))
