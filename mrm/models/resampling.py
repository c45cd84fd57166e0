"""Training on rebalanced rows, with the PDs brought back to the true default rate."""

from typing import Any, Self

import numpy as np
from scipy.special import expit, logit
from sklearn.base import clone
from sklearn.neighbors import NearestNeighbors
from sklearn.utils import check_random_state

from mrm.models.base import (
    BinaryClassifier,
    Rows,
    estimates,
    require_choice,
    require_number,
    shift_to_rate,
    training_rows,
)
from mrm.stats.design import Floats

METHODS = ("smote", "undersample")
HELD_BACK = 0.15
NEIGHBOURS = 5


class Resampled(BinaryClassifier):
    """Resamples until the rarer class has `resample_ratio` rows for each of the other, and fits `estimator`.

    The textbook correction of the odds fails after SMOTE, since a flexible model learns to tell made-up
    rows from real ones. So `shift_` is the change in log-odds that gives the true default rate on real
    rows, which are held back from the fit.
    """

    def __init__(
        self,
        estimator: Any,
        resample: str = "smote",
        resample_ratio: float = 1.0,
        random_state: int | None = None,
    ) -> None:
        self.estimator = estimator
        self.resample = resample
        self.resample_ratio = resample_ratio
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        require_choice("resample", self.resample, METHODS)
        require_number("resample_ratio", self.resample_ratio, 0.001, 1)
        rows, random = training_rows(self, X, y, sample_weight, groups), check_random_state(self.random_state)
        real, held = rows.split(HELD_BACK, random)
        rare, common = np.sort(np.bincount(real.y.astype(int)))
        if self.resample_ratio * common < rare + 1:
            balanced = real
        else:
            balanced = self._smote(real, random) if self.resample == "smote" else self._thinned(real, random)
        self.estimator_ = balanced.fit(clone(self.estimator))
        self.true_rate_, self.resampled_rate_ = rows.mean, balanced.mean
        self.shift_ = shift_to_rate(self._log_odds(held.X), held.weight, rows.mean)
        return self

    def _thinned(self, rows: Rows, random: np.random.RandomState) -> Rows:
        from imblearn.under_sampling import RandomUnderSampler

        sampler = RandomUnderSampler(sampling_strategy=float(self.resample_ratio), random_state=random)
        sampler.fit_resample(rows.X, rows.y)
        return rows[np.sort(sampler.sample_indices_)]

    def _smote(self, rows: Rows, random: np.random.RandomState) -> Rows:
        from imblearn.over_sampling import SMOTE

        rare = np.flatnonzero(rows.y == float(rows.y.mean() < 0.5))
        if len(rare) < 2:
            raise ValueError("SMOTE needs at least two rows of each class")
        neighbours = min(NEIGHBOURS, len(rare) - 1)
        smote = SMOTE(
            sampling_strategy=float(self.resample_ratio), k_neighbors=neighbours, random_state=random
        )
        X, y = smote.fit_resample(rows.X, rows.y)
        made = X[len(rows) :]
        # A made-up row takes its flags whole, and its weight and borrower from the nearest real row.
        low, high = rows.X.min(axis=0), rows.X.max(axis=0)
        is_flag = ((low == rows.X) | (high == rows.X)).all(axis=0)
        made[:, is_flag] = np.where(made > (low + high) / 2, high, low)[:, is_flag]
        nearest = NearestNeighbors(n_neighbors=1).fit(rows.X[rare]).kneighbors(made, return_distance=False)
        source = np.r_[np.arange(len(rows)), rare[nearest[:, 0]]]
        weight = rows.weight[source]
        return Rows(X, y, weight / weight.mean(), source if rows.groups is None else rows.groups[source])

    def _log_odds(self, X: Any) -> Floats:
        return np.asarray(logit(estimates(self.estimator_, X).clip(1e-9, 1 - 1e-9)))

    def _risk(self, X: Any) -> Floats:
        return np.asarray(expit(self._log_odds(X) + self.shift_))
