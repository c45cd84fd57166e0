"""`plugin_lasso`: the LASSO of Belloni, Chen, Chernozhukov and Hansen (2012), as R's hdm fits it."""

from typing import Any, Self

import numpy as np
from scipy import sparse
from scipy.linalg import solve_triangular
from scipy.special import ndtri
from sklearn.linear_model import Lasso

from mrm.models.base import Rows, require_number, training_rows
from mrm.models.linear import EITHER_PRECISION, LeastSquares
from mrm.models.moments import Moments
from mrm.stats.cross_products import blocks
from mrm.stats.design import Floats

STARTING_COLUMNS = 5


def penalty_level(rows: int, columns: int, c: float = 1.1, gamma: float | None = None) -> float:
    """λ₀ = 2c √n Φ⁻¹(1 − γ / 2p), where γ is 0.1 / ln n unless it is given."""
    gamma = 0.1 / np.log(max(rows, 2)) if gamma is None else gamma
    return float(2 * c * np.sqrt(rows) * ndtri(1 - gamma / (2 * max(columns, 1))))


class PluginLasso(LeastSquares):
    """Minimises Σ(y − Xβ)² + λ₀ Σ ψⱼ|βⱼ|, refits the selected columns by least squares, and renews the
    loadings ψⱼ = √mean(xⱼ²e²) from the residuals until their standard deviation settles.

    The rows are read once for their cross-products, so each LASSO is solved on p rows rather than n.
    """

    def __init__(
        self, c: float = 1.1, gamma: float | None = None, max_iter: int = 15, tol: float = 1e-5
    ) -> None:
        self.c = c
        self.gamma = gamma
        self.max_iter = max_iter
        self.tol = tol

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        require_number("c", self.c, 0.01)
        require_number("max_iter", self.max_iter, 1, whole=True)
        require_number("tol", self.tol, 0)
        if self.gamma is not None:
            require_number("gamma", self.gamma, 1e-12, 0.99)
        rows = training_rows(self, X, y, sample_weight, groups, EITHER_PRECISION)
        moments = Moments.of(rows)
        varying = moments.varying
        self.penalty_ = penalty_level(len(rows), len(varying), self.c, self.gamma)
        # |y − Xβ|² and |target − factor β|² differ by a constant.
        basis, factor = moments.independent(varying)
        square = factor[:, np.isin(varying, basis)]
        target = solve_triangular(square, moments.with_outcome[basis], trans="T")
        strongest = varying[np.argsort(-np.abs(moments.with_outcome[varying]), kind="stable")]
        residual = self._refit(rows, moments, moments.independent(strongest[:STARTING_COLUMNS])[0])
        self.loadings_, spread = _loadings(rows, moments, residual), _spread(rows, rows.y - rows.mean)
        for self.n_iter_ in range(1, self.max_iter + 1):  # noqa: B020
            level = self.penalty_ / 2 if self.n_iter_ == 1 else self.penalty_
            chosen = _selection(factor, target, level * (self.loadings_ / moments.norm)[varying])
            residual = self._refit(rows, moments, moments.independent(varying[chosen])[0])
            self.loadings_ = _loadings(rows, moments, residual)
            earlier, spread = spread, _spread(rows, residual)
            if not chosen.any() or abs(spread - earlier) < self.tol:
                break
        self._describe(rows, moments, residual, robust=True)
        return self


def _selection(factor: Floats, target: Floats, penalties: Floats) -> np.ndarray:
    size = float(np.linalg.norm(target))
    if not size:
        return np.zeros(len(penalties), dtype=bool)
    # A perfect fit has loadings of zero; the floor keeps its LASSO well posed.
    scaled = factor / np.maximum(penalties / size, 1e-6)
    lasso = Lasso(1 / (2 * len(target)), fit_intercept=False, tol=1e-9, max_iter=20_000)
    return np.asarray(lasso.fit(scaled, target / size).coef_ != 0)


def _spread(rows: Rows, residual: Floats) -> float:
    return float(np.sqrt(rows.weight @ residual**2 / max(len(rows) - 1, 1)))


def _loadings(rows: Rows, moments: Moments, residual: Floats) -> Floats:
    X, mean, squares = rows.X, moments.mean, (rows.weight * residual) ** 2
    if sparse.issparse(X):
        squared = sparse.csr_matrix((X.data**2, X.indices, X.indptr), shape=X.shape)
        sums = squared.T @ squares - 2 * mean * (X.T @ squares) + mean**2 * squares.sum()
    else:
        sums = sum(squares[part] @ np.square(X[part] - mean) for part in blocks(*X.shape))
    loadings: Floats = np.sqrt(np.clip(sums, 0, None) / len(rows))
    return loadings
