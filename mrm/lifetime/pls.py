"""Partial least squares for one response, with the weights and shrinkage that scikit-learn's lacks."""

import numpy as np

from mrm.stats.design import Floats, Integers

MOST_COMPONENTS = 3


def fit_pls(
    terms: Floats, response: Floats, weight: Floats, components: int, ridge: float
) -> tuple[Floats, Floats]:
    """Intercepts and rows of coefficients for 0, 1, ... `components` components. The caller scales the terms.

    `ridge` penalises the squared coefficients; at zero this is ordinary PLS.
    """
    centre, level = np.average(terms, axis=0, weights=weight), np.average(response, weights=weight)
    weighted = (terms - centre).T * weight
    gram, covariance = (
        weighted @ (terms - centre) + ridge * np.eye(len(centre)),
        weighted @ (response - level),
    )
    basis, fits = np.empty((len(centre), 0)), [np.zeros(len(centre))]
    for _ in range(components):
        direction = covariance - gram @ fits[-1]
        if (length := np.linalg.norm(direction)) > 1e-9 * weight.sum():
            basis = np.column_stack([basis, direction / length])
        fits.append(basis @ np.linalg.solve(basis.T @ gram @ basis, basis.T @ covariance))
    coefficients = np.array(fits)
    return level - coefficients @ centre, coefficients


def choose_components(
    terms: Floats, response: Floats, weight: Floats, fold: Integers, ridge: float, most: int
) -> tuple[int, float]:
    """The fewest components within a standard error of the best, by cross-validation; and their R²."""
    folds = np.unique(fold)
    if len(folds) < 3:
        return 1, float("nan")
    errors = []
    for out in (fold == one for one in folds):
        levels, coefficients = fit_pls(terms[~out], response[~out], weight[~out], most, ridge)
        errors.append(weight[out] @ (response[out, None] - levels - terms[out] @ coefficients.T) ** 2)
    by_fold = np.array(errors)
    total = by_fold.sum(axis=0)
    best = 1 + int(total[1:].argmin())
    margin = (by_fold - by_fold[:, [best]]).std(axis=0, ddof=1) * np.sqrt(len(folds))
    chosen = next(count for count in range(1, best + 1) if total[count] <= total[best] + margin[count])
    return chosen, float(1 - total[chosen] / total[0])
