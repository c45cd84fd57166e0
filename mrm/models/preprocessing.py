"""From raw columns, with text, gaps and unseen levels, to a numeric matrix."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.compose import ColumnTransformer, make_column_selector
from sklearn.impute import SimpleImputer
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

from mrm.data.values import as_floats, is_date, is_number, levels_of

MISSING_LEVEL = "(missing)"


class RawColumns(TransformerMixin, BaseEstimator):
    """Makes each column numbers or text, as it was in training, and winsorises the numbers."""

    def __init__(self, winsorise: float = 0.0) -> None:
        self.winsorise = winsorise

    def fit(self, X: pd.DataFrame, y: Any = None) -> Self:
        self.columns_ = [str(name) for name in X]
        self.limits_ = {
            str(name): self._limits(as_floats(X[name]))
            for name in X
            if is_number(X[name]) or is_date(X[name])
        }
        return self

    def _limits(self, values: np.ndarray) -> list[float]:
        values = values[np.isfinite(values)]
        if not len(values):
            return [0.0, 0.0]
        low, high = np.quantile(values, [self.winsorise, 1 - self.winsorise])
        return [float(low), float(high)] if low < high else [float(values.min()), float(values.max())]

    def transform(self, X: pd.DataFrame) -> pd.DataFrame:
        columns = {}
        for name in self.columns_:
            if name in self.limits_:
                low, high = self.limits_[name]
                columns[name] = np.clip(as_floats(X[name]), low, high)
            else:
                codes, levels = levels_of(X[name])
                columns[name] = np.array([*levels, MISSING_LEVEL], dtype=object)[codes]
        return pd.DataFrame(columns)


def on_raw_columns(estimator: BaseEstimator, winsorise: float = 0.0) -> Pipeline:
    numbers = make_pipeline(
        SimpleImputer(strategy="median", add_indicator=True, keep_empty_features=True), StandardScaler()
    )
    levels = OneHotEncoder(
        handle_unknown="infrequent_if_exist", min_frequency=10, max_categories=60, sparse_output=False
    )
    encode = ColumnTransformer(
        [("numbers", numbers, make_column_selector(dtype_include="number"))], remainder=levels
    )
    return Pipeline([("columns", RawColumns(winsorise)), ("encode", encode), ("model", estimator)])
