"""`logistic`: scikit-learn's logistic regression, with the figures for a table of coefficients."""

from typing import Any, Self

import numpy as np
from scipy.special import expit, ndtr
from sklearn.linear_model import LogisticRegression

from mrm.models.base import training_rows
from mrm.models.moments import Moments, sandwich, with_intercept
from mrm.stats.cross_products import gram


class Logistic(LogisticRegression):
    """Keeps the standard errors with the model, since its auditor may never see the training rows."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        rows = training_rows(self, X, y, sample_weight, groups)
        super().fit(X, y, sample_weight)
        slopes, moments = self.coef_[0], Moments.of(rows)
        self.selected_ = moments.varying[slopes[moments.varying] != 0]
        self.spreads_ = moments.norm / np.sqrt(len(rows))
        independent = moments.independent(self.selected_)[0]
        self.vif_ = np.full(len(self.selected_), np.inf)
        self.vif_[np.isin(self.selected_, independent)] = np.diag(moments.inverse(independent))
        risk = expit(rows.X @ slopes + self.intercept_[0])
        design = with_intercept(rows.X[:, self.selected_])
        ridge = np.r_[0, np.full(len(self.selected_), (1 - (self.l1_ratio or 0)) / self.C)]
        inverse = np.linalg.pinv(
            gram(design, rows.weight * risk * (1 - risk)) + np.diag(ridge), hermitian=True
        )
        is_simple = not rows.is_weighted and rows.groups is None
        errors = np.sqrt(np.diag(inverse)) if is_simple else sandwich(design, inverse, rows.y - risk, rows)
        self.standard_errors_ = errors[1:]
        self.p_values_ = 2 * ndtr(-np.abs(slopes[self.selected_]) / errors[1:].clip(min=1e-300))
        return self
