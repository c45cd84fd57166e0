"""What mrm's own estimators share: checked options and rows, a held-back part, and the classifier's face."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin, is_classifier
from sklearn.utils import get_tags
from sklearn.utils.multiclass import check_classification_targets, type_of_target
from sklearn.utils.validation import check_array, check_is_fitted, has_fit_parameter, validate_data

from mrm.stats.design import Floats, Integers
from mrm.units import show_stated


def require_number(name: str, value: Any, low: float, high: float = np.inf, whole: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not is_number or not low <= value <= high:
        within = (
            f"of at least {show_stated(low)}"
            if high == np.inf
            else f"from {show_stated(low)} to {show_stated(high)}"
        )
        raise ValueError(f"'{name}' must be a {'whole ' * whole}number {within}, not {value!r}")


def require_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"'{name}' must be {' or '.join(map(repr, choices))}, not {value!r}")


@dataclass(frozen=True, eq=False)
class Rows:
    """Training rows. `weight` holds sampling weights with a mean of one; `groups` numbers the borrowers."""

    X: Any
    y: Floats
    weight: Floats
    groups: Integers | None = None

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: np.ndarray) -> "Rows":
        X = self.X.iloc[chosen] if isinstance(self.X, pd.DataFrame) else self.X[chosen]
        weight = self.weight[chosen]
        groups = None if self.groups is None else self.groups[chosen]
        return Rows(X, self.y[chosen], weight / weight.mean() if len(weight) else weight, groups)

    @property
    def is_weighted(self) -> bool:
        return bool(np.ptp(self.weight) > 0)

    @property
    def mean(self) -> float:
        return float(np.average(self.y, weights=self.weight))

    def fit(self, estimator: Any) -> Any:
        """Fits `estimator`, or a pipeline's last step, with as much of the design as it takes."""
        name, last = estimator.steps[-1] if hasattr(estimator, "steps") else ("", estimator)
        design = {"sample_weight": self.weight if self.is_weighted else None, "groups": self.groups}
        taken = {
            f"{name}__{key}" if name else key: value
            for key, value in design.items()
            if value is not None and has_fit_parameter(last, key)
        }
        return estimator.fit(self.X, self.y.astype(int) if is_classifier(last) else self.y, **taken)

    def folds(self, count: int, random: np.random.RandomState) -> Integers:
        """Each row's fold. Borrowers stay whole, and the folds get a like spread of outcomes."""
        unit = np.arange(len(self)) if self.groups is None else np.unique(self.groups, return_inverse=True)[1]
        level = np.bincount(unit, self.y) / np.bincount(unit)
        order = np.lexsort((random.random_sample(len(level)), -level))
        fold = np.empty(len(level), dtype=np.intp)
        fold[order] = (count - 1 - np.arange(len(level))) % count
        return fold[unit]

    def split(self, share: float, random: np.random.RandomState) -> tuple["Rows", "Rows"]:
        """The rows to fit on, and about `share` held back. Too few to divide serve as both."""
        held = self.folds(max(round(1 / share), 2), random) == 0
        if not held.any() or held.all() or not np.ptp(self.y[~held]):
            return self, self
        return self[~held], self[held]


def training_rows(
    estimator: Any, X: Any, y: Any, sample_weight: Any, groups: Any = None, dtype: Any = np.float64
) -> Rows:
    """Validates as scikit-learn expects, sets `classes_` on a classifier, and drops rows of no weight."""
    classifies = is_classifier(estimator)
    X, y = validate_data(
        estimator, X, y, accept_sparse=_sparse_form(estimator), dtype=dtype, y_numeric=not classifies
    )
    weight = checked_weights(sample_weight, len(y))
    if classifies:
        check_classification_targets(y)
        if (kind := type_of_target(y, input_name="y")) != "binary":
            raise ValueError(f"Only binary classification is supported. The type of the target is {kind}.")
        estimator.classes_, y = np.unique(y, return_inverse=True)
        if not np.ptp(y[weight > 0]):
            raise ValueError("the rows hold one class, and both defaults and non-defaults are needed")
    codes = None if groups is None else pd.factorize(np.asarray(groups), use_na_sentinel=False)[0]
    rows = Rows(X, np.asarray(y, dtype=float), weight, codes)
    return rows if weight.all() else rows[weight > 0]


def checked_weights(sample_weight: Any, rows: int) -> Floats:
    if sample_weight is None:
        return np.ones(rows)
    weight: Floats = check_array(sample_weight, ensure_2d=False, dtype=float, input_name="sample_weight")
    if weight.shape != (rows,):
        raise ValueError(f"the weights have the shape {weight.shape}, for {rows} rows")
    if weight.min() < 0 or not weight.any():
        raise ValueError("no weight may be negative, and not every weight zero")
    return weight / float(weight.mean())


def scoring_rows(estimator: Any, X: Any, dtype: Any = np.float64) -> Any:
    check_is_fitted(estimator)
    return validate_data(estimator, X, accept_sparse=_sparse_form(estimator), dtype=dtype, reset=False)


def _sparse_form(estimator: Any) -> str | bool:
    return "csr" if get_tags(estimator).input_tags.sparse else False


def estimates(estimator: Any, X: Any) -> Floats:
    """A classifier's probability of its second class, or a regressor's prediction."""
    found = estimator.predict_proba(X)[:, 1] if is_classifier(estimator) else estimator.predict(X)
    return np.asarray(found, dtype=float)


def log_loss(log_odds: Floats, rows: Rows) -> float:
    """Summed over the rows."""
    return float(rows.weight @ (np.logaddexp(0, log_odds) - rows.y * log_odds))


def shift_to_rate(log_odds: Floats, weight: Floats, rate: float) -> float:
    """What to add to every log-odds so that the mean PD is `rate`."""
    reach = float(np.abs(log_odds).max()) + 40
    return float(brentq(lambda s: np.average(expit(log_odds + s), weights=weight) - rate, -reach, reach))


class BinaryClassifier(ClassifierMixin, BaseEstimator):
    """A subclass gives `fit`, and `_risk` for rows that are already validated."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def _risk(self, X: Any) -> Floats:
        raise NotImplementedError

    def predict_proba(self, X: Any) -> Floats:
        risk = self._risk(scoring_rows(self, X))
        return np.column_stack([1 - risk, risk])

    def predict(self, X: Any) -> Any:
        is_event = self.predict_proba(X)[:, 1] > 0.5
        return self.classes_[is_event.astype(int)]
