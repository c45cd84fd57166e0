"""Following each input through a scikit-learn pipeline: what type it must have, and what it becomes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mrm.scoring.adapters.base import Declared, Term, comes_from, plain_levels
from mrm.scoring.adapters.registry import adapter_for

BOOSTERS = ("xgboost", "lightgbm", "catboost")
_RISING = ("StandardScaler", "MinMaxScaler", "RobustScaler", "MaxAbsScaler", "QuantileTransformer")
_RISING += ("PowerTransformer",)  # type: ignore[assignment]
_TAKE_NUMBERS = tuple(
    f"sklearn.{module}"
    for module in (
        *("linear_model", "tree", "svm", "neural_network", "neighbors", "naive_bayes", "decomposition"),
        *("discriminant_analysis", "ensemble._forest", "ensemble._gb", "ensemble._hist_gradient_boosting"),
        *("preprocessing._data", "preprocessing._polynomial", "preprocessing._discretization"),
        *("impute._knn", "impute._iterative"),
    )
)


def steps_of(model: Any) -> list[Any]:
    """The steps that act when it predicts, with searches and nested pipelines opened."""
    if model is None or isinstance(model, str) or hasattr(model, "fit_resample"):
        return []
    if type(model).__name__ == "FrozenEstimator":
        return steps_of(model.estimator)
    if hasattr(model, "best_estimator_"):
        return steps_of(model.best_estimator_)
    if isinstance(getattr(model, "steps", None), list):
        return [part for _, step in model.steps for part in steps_of(step)]
    return [model]


def core_of(model: Any) -> Any:
    return steps_of(model)[-1]


def calibrated(core: Any) -> Any:
    """The model behind a calibration, if there is only one."""
    return _members(core)[0] if len(getattr(core, "calibrated_classifiers_", ())) == 1 else None


@dataclass(frozen=True)
class _Column:
    """`is_raw` holds while the cells are still those of the input."""

    term: Term
    is_raw: bool = False


class Trace:
    """`declared` fills as `through` meets the first step that needs a type of each input."""

    def __init__(self, width: int) -> None:
        self.declared = [Declared()] * width

    def through(self, model: Any, names: list[str]) -> list[Term] | None:
        """The columns that reach the last step. None where a step does not say what it makes."""
        columns = [_Column(Term.of_input(k, names), True) for k in range(len(names or self.declared))]
        found = self._predictor(model, columns or None)
        return None if found is None else [column.term for column in found]

    def _predictor(self, model: Any, columns: list[_Column] | None) -> list[_Column] | None:
        *steps, core = steps_of(model)
        for step in steps:
            columns = self._step(step, columns)
        if columns:
            self._consume(core, columns)
            for member in _members(core):
                self._predictor(member, columns)
        return columns if calibrated(core) is None else self._predictor(calibrated(core), columns)

    def _step(self, step: Any, columns: list[_Column] | None) -> list[_Column] | None:
        kind = type(step).__name__
        if columns is None or getattr(step, "n_features_in_", len(columns)) != len(columns):
            return _named_by(step, None)
        if hasattr(step, "transformers_"):
            parts = [(part, [columns[k] for k in _places(step, c)]) for _, part, c in step.transformers_]
            return self._side_by_side(step, parts)
        if hasattr(step, "transformer_list"):
            return self._side_by_side(step, [(part, columns) for _, part in step.transformer_list])
        self._consume(step, columns)
        if kind in _RISING:
            return [_Column(column.term) for column in columns]
        if kind == "FunctionTransformer" and step.func is None:
            return columns
        if kind == "SimpleImputer":
            return _imputed(step, columns)
        if hasattr(step, "get_support"):
            return [columns[k] for k in step.get_support(indices=True)]
        return _named_by(step, columns)

    def _side_by_side(self, step: Any, parts: list[tuple[Any, list[_Column]]]) -> list[_Column] | None:
        made: list[list[_Column] | None] = []
        for part, columns in parts:
            if columns and not (isinstance(part, str) and part == "drop"):
                found: list[_Column] | None = columns
                for inner in steps_of(part):
                    found = self._step(inner, found)
                made.append(found)
        if None in made:
            return None
        joined = [column for part in made for column in part or ()]
        if any(weight <= 0 for weight in (step.transformer_weights or {}).values()):
            return [_Column(replace(column.term, follows_input=False)) for column in joined]
        return joined

    def _consume(self, step: Any, columns: list[_Column]) -> None:
        for column, declared in zip(columns, _needs(step, len(columns))):
            place = column.term.input
            if column.is_raw and place is not None and self.declared[place].kind is None:
                self.declared[place] = declared


def _members(core: Any) -> list[Any]:
    """The models inside an ensemble that each get all of its columns."""
    if hasattr(core, "calibrated_classifiers_"):
        first = core.calibrated_classifiers_[0]
        return [first.estimator if hasattr(first, "estimator") else first.base_estimator]
    if hasattr(core, "pooled_"):
        return [core.pooled_]
    if hasattr(core, "named_estimators_"):
        return list(core.estimators_)
    wraps = type(core).__name__.endswith(("ThresholdClassifier", "ThresholdClassifierCV", "TargetRegressor"))
    return [getattr(core, name) for name in ("estimator_", "regressor_") if wraps and hasattr(core, name)]


def _needs(step: Any, width: int) -> list[Declared]:
    if comes_from(step, *BOOSTERS):
        declared = adapter_for(step).facts().declared
        return declared if len(declared) == width else []
    if hasattr(step, "declared_inputs"):
        return [Declared(**declared) for declared in step.declared_inputs()]
    if comes_from(step, "sklearn.preprocessing") and len(getattr(step, "categories_", ())) == width:
        return [_levels(levels) for levels in step.categories_]
    if type(step).__name__ == "SimpleImputer" and step.strategy in ("mean", "median"):
        return [Declared("number", typical=float(value)) for value in step.statistics_]
    if not comes_from(step, *_TAKE_NUMBERS):
        return []
    typical: list[Any] = [getattr(step, name, None) for name in ("mean_", "center_")]
    typical += [np.median(step.quantiles_, axis=0)] if hasattr(step, "quantiles_") else []
    usual = next((values for values in typical if np.shape(values) == (width,)), None)
    needs = [Declared("number", typical=None if usual is None else float(usual[k])) for k in range(width)]
    if getattr(step, "is_categorical_", None) is not None and getattr(step, "_preprocessor", None):
        known = step._preprocessor.named_transformers_["encoder"].categories_
        for place, levels in zip(np.flatnonzero(step.is_categorical_), known):
            needs[place] = _levels(levels)
    return needs


def _levels(levels: Any) -> Declared:
    known = plain_levels(levels)
    return Declared("levels", levels=known) if known else Declared()


def _places(step: Any, chosen: Any) -> list[int]:
    """Where a ColumnTransformer's columns are, however it names them."""
    places = pd.Series(range(step.n_features_in_), getattr(step, "feature_names_in_", None))
    if isinstance(chosen, slice):
        by_name = isinstance(chosen.start, str) or isinstance(chosen.stop, str)
    else:
        chosen = [chosen] if np.ndim(chosen) == 0 else list(chosen)
        by_name = any(isinstance(name, str) for name in chosen)
    return list(places.loc[chosen] if by_name else places.iloc[chosen])


def _imputed(step: Any, columns: list[_Column]) -> list[_Column]:
    is_kept = ~pd.isna(step.statistics_) | getattr(step, "keep_empty_features", False)
    flagged = [] if step.indicator_ is None else [columns[k].term for k in step.indicator_.features_]
    flags = [_Column(term.derived(" is missing")) for term in flagged]
    return [*(column for column, kept in zip(columns, is_kept) if kept), *flags]


def _named_by(step: Any, columns: list[_Column] | None) -> list[_Column] | None:
    try:
        names = [str(name) for name in step.get_feature_names_out()]
    except Exception:  # a step need not name its output
        return None
    if not columns or not comes_from(
        step, "sklearn.preprocessing._encoders", "sklearn.preprocessing._target_encoder"
    ):
        return [_Column(Term(name.split("__")[-1])) for name in names]
    given = [str(name) for name in getattr(step, "feature_names_in_", [f"x{k}" for k in range(len(columns))])]
    made = []
    for name in names:
        fitting = [k for k, start in enumerate(given) if name == start or name.startswith(f"{start}_")]
        if not fitting:
            made.append(_Column(Term(name)))
            continue
        place = max(fitting, key=lambda k: len(given[k]))
        level, source = name[len(given[place]) + 1 :], columns[place].term
        made.append(_Column(source.derived(f" = {level}" if level else "")))
    return made
