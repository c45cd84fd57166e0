"""The moments that least squares needs, and robust standard errors."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from mrm.models.base import Rows
from mrm.stats.cross_products import blocks, gram
from mrm.stats.design import Floats, Integers

_ALIASED = 1e-9  # a column is redundant where others leave less than this share of its variance


def with_intercept(X: Any) -> Any:
    ones = np.ones((X.shape[0], 1))
    return sparse.hstack([sparse.csr_matrix(ones), X], "csr") if sparse.issparse(X) else np.hstack([ones, X])


def sandwich(design: Any, inverse: Floats, residual: Floats, rows: Rows) -> Floats:
    """Standard errors that hold under unequal variances, sampling weights and recurring borrowers."""
    count, score = len(rows), rows.weight * residual
    if rows.groups is None:
        units, meat = count, gram(design, score**2)
    else:
        group = np.unique(rows.groups, return_inverse=True)[1]
        summed = sparse.csr_matrix((score, (group, np.arange(count)))) @ design
        units, meat = summed.shape[0], gram(summed, np.ones(summed.shape[0]))
    small_sample = units / max(units - 1, 1) * (count - 1) / max(count - design.shape[1], 1)
    errors: Floats = np.sqrt((small_sample * ((inverse @ meat) * inverse).sum(axis=1)).clip(min=0))
    return errors


@dataclass(frozen=True, eq=False)
class Moments:
    """All that least squares needs. Each column is centred and divided by `norm`, its root sum of squares;
    `correlation` is then their cross-product, and `with_outcome` their product with the centred outcome.
    """

    mean: Floats
    norm: Floats
    varying: Integers
    correlation: Floats
    with_outcome: Floats
    total_squares: float

    @classmethod
    def of(cls, rows: Rows) -> "Moments":
        mean = column_sums(rows.X, rows.weight) / len(rows)
        cross, centred = gram(rows.X, rows.weight, mean), rows.y - rows.mean
        varies = np.diag(cross) > (1e-12 if sparse.issparse(rows.X) else 1e-24) * len(rows) * mean**2
        norm = np.sqrt(np.where(varies, np.diag(cross), 1.0))
        with_outcome = column_sums(rows.X, rows.weight * centred) / norm
        squares = float(rows.weight @ centred**2)
        return cls(mean, norm, np.flatnonzero(varies), cross / np.outer(norm, norm), with_outcome, squares)

    def independent(self, columns: Integers) -> tuple[Integers, Floats]:
        """`columns` less each that earlier ones determine, and what remains of the Cholesky factor."""
        cross, kept = self.correlation[np.ix_(columns, columns)], list[int]()
        factor = np.zeros_like(cross)
        for place in range(len(columns)):
            done = factor[: len(kept)]
            left = cross[place, place:] - done[:, place] @ done[:, place:]
            if left[0] > _ALIASED:
                factor[len(kept), place:] = left / np.sqrt(left[0])
                kept.append(place)
        return columns[kept], factor[: len(kept)]

    def inverse(self, columns: Integers) -> Floats:
        """Of the correlations of independent columns. Its diagonal holds their variance inflation factors."""
        return np.asarray(np.linalg.inv(self.correlation[np.ix_(columns, columns)]), dtype=float)


def times(X: Any, coefficients: Floats) -> Floats:
    """X @ coefficients, without widening a single-precision X all at once."""
    if sparse.issparse(X) or X.dtype == np.float64:
        return np.asarray(X @ coefficients)
    return np.concatenate([X[part] @ coefficients for part in blocks(*X.shape)])


def column_sums(X: Any, weight: Floats) -> Floats:
    if sparse.issparse(X):
        return np.asarray(X.T @ weight)
    return np.asarray(sum(weight[part] @ X[part] for part in blocks(*X.shape)))
