"""One model for each segment, in place of one for all."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.utils import get_tags
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from mrm.data.values import levels_of
from mrm.models.base import Rows, checked_weights, estimates
from mrm.models.preprocessing import Encoder
from mrm.stats.design import Floats, Integers

LEAST_ROWS, LEAST_OF_EACH_CLASS = 100, 10


class PerSegment(BaseEstimator):
    """Fits `estimator` to the rows of each value of `column`, in a data frame with a 0/1 or numeric outcome.

    A segment that is too small, or new, is scored by `pooled_`, which is fitted on all the rows.
    """

    def __init__(self, estimator: Any, column: str) -> None:
        self.estimator = estimator
        self.column = column

    def __sklearn_tags__(self) -> Any:
        return get_tags(self.estimator)

    def fit(self, X: pd.DataFrame, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        borrowers = None if groups is None else np.asarray(groups)
        rows = Rows(X, np.asarray(y, dtype=float), checked_weights(sample_weight, len(X)), borrowers)
        self.feature_names_in_ = np.array([str(name) for name in X], dtype=object)
        self.pooled_ = rows.fit(clone(self.estimator))
        codes, levels = self._segments(X)
        if is_classifier(self):
            self.classes_ = self.pooled_.classes_
        self.models_, self.rows_ = {}, {}
        for level in sorted(levels):
            own = rows[codes == levels.index(level)]
            rarer = min(own.y.sum(), len(own) - own.y.sum()) if is_classifier(self) else np.inf
            if len(own) >= LEAST_ROWS and rarer >= LEAST_OF_EACH_CLASS:
                self.models_[level], self.rows_[level] = own.fit(clone(self.estimator)), len(own)
        if not self.models_:
            raise ValueError(f"no value of '{self.column}' has enough rows for a model of its own")
        self.pooled_rows_ = len(rows) - sum(self.rows_.values())
        return self

    def _segments(self, X: pd.DataFrame) -> tuple[Integers, list[str]]:
        first = self.pooled_[0] if hasattr(self.pooled_, "steps") else None
        return levels_of(first.clean(X, self.column) if isinstance(first, Encoder) else X[self.column])

    def _estimates(self, X: pd.DataFrame) -> Floats:
        check_is_fitted(self)
        codes, levels = self._segments(X)
        found, left = np.empty(len(X)), np.ones(len(X), dtype=bool)
        for code, level in enumerate(levels):
            if level in self.models_:
                own = codes == code
                found[own], left[own] = estimates(self.models_[level], X[own]), False
        if left.any():
            found[left] = estimates(self.pooled_, X[left])
        return found

    @available_if(is_classifier)  # type: ignore[untyped-decorator]
    def predict_proba(self, X: pd.DataFrame) -> Floats:
        risk = self._estimates(X)
        return np.column_stack([1 - risk, risk])

    def predict(self, X: pd.DataFrame) -> Any:
        found = self._estimates(X)
        return self.classes_[(found > 0.5).astype(int)] if is_classifier(self) else found
