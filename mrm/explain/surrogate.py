"""LIME on the plan's own columns.

lime draws its points without regard to the row that it explains, so one draw, scored once, serves all rows.
"""

from typing import Self

import numpy as np

from mrm.explain.attribution import Attribution
from mrm.explain.inputs import Scorer
from mrm.explain.profile import Profile
from mrm.stats.design import Floats, Integers

POINTS = 5000
HELD_OUT_POINTS = 1000


def lime_attribution(
    scorer: Scorer, profile: Profile, reference: Floats, rows: Floats, unit: str, seed: int
) -> Attribution:
    """lime sees each input as bins. A bin that it draws becomes a real value from `reference` in that bin."""
    from lime.lime_tabular import LimeTabularExplainer

    columns = scorer.columns
    reference_bins, row_bins = (profile.bins(found)[:, columns] for found in (reference, rows))
    explainer = LimeTabularExplainer(
        reference_bins,
        mode="regression",
        categorical_features=range(len(columns)),
        discretize_continuous=False,
        feature_selection="none",
        random_state=seed,
    )
    drawn: list[Integers] = []

    def record(points: Floats) -> Floats:
        drawn.append(points[1:].astype(np.intp))
        return np.zeros(len(points))

    size = POINTS + HELD_OUT_POINTS
    explainer.explain_instance(reference_bins[0], record, num_samples=size, model_regressor=Ridge())
    points = np.zeros((size - 1, rows.shape[1]))
    points[:, columns] = _real_values(drawn[0], reference_bins, reference[:, columns], seed)
    estimates, own = scorer(points), scorer(rows)
    values, fits = np.zeros(rows.shape), np.zeros((2, len(rows)))
    for k, bins in enumerate(row_bins):
        alike = np.vstack([np.ones(len(columns)), drawn[0] == bins])
        target, distance = np.append(own[k], estimates), np.sqrt(len(columns) - alike.sum(axis=1))
        ridge, fitted, unseen = Ridge(), slice(POINTS), slice(POINTS, None)
        fits[0, k] = explainer.base.explain_instance_with_data(
            alike[fitted], target[fitted, None], distance[fitted], 0, len(columns), "none", ridge
        )[2]
        fits[1, k] = ridge.score(alike[unseen], target[unseen], explainer.base.kernel_fn(distance[unseen]))
        values[k, columns] = ridge.coef_
    return Attribution(values, "LIME", unit, len(reference), fit=fits[0], held_out_fit=fits[1])


def _real_values(drawn: Integers, bins: Integers, values: Floats, seed: int) -> Floats:
    random, real = np.random.default_rng(seed), np.empty(drawn.shape)
    for k in range(drawn.shape[1]):
        order = np.argsort(bins[:, k], kind="stable")
        first, end = (np.searchsorted(bins[order, k], drawn[:, k] + step) for step in (0, 1))
        real[:, k] = values[order[random.integers(first, end)], k]
    return real


class Ridge:
    """lime's default surrogate, a ridge with a penalty of 1. scikit-learn's spends its time on checks."""

    def fit(self, X: Floats, y: Floats, sample_weight: Floats) -> Self:
        share = sample_weight / sample_weight.sum()
        centre, level = share @ X, share @ y
        root = np.sqrt(sample_weight)
        scaled = (X - centre) * root[:, None]
        self.coef_ = np.linalg.solve(scaled.T @ scaled + np.eye(X.shape[1]), scaled.T @ (root * (y - level)))
        self.intercept_ = float(level - centre @ self.coef_)
        return self

    def predict(self, X: Floats) -> Floats:
        return np.asarray(X @ self.coef_ + self.intercept_)

    def score(self, X: Floats, y: Floats, sample_weight: Floats) -> float:
        spread = sample_weight @ np.square(y - np.average(y, weights=sample_weight))
        return float(1 - sample_weight @ np.square(y - self.predict(X)) / spread) if spread > 0 else 1.0
