"""XGBoost and LightGBM models as their libraries load them, made to take a plain table."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mrm.stats.design import Floats


@dataclass(frozen=True, eq=False)
class BinaryBooster:
    """A native booster gives the probability of label 1, which need not be the declared event."""

    booster: Any
    classes_: ClassVar[list[int]] = [0, 1]

    @property
    def feature_names_in_(self) -> list[str]:
        return _feature_names(self.booster)

    def predict_proba(self, frame: pd.DataFrame) -> Floats:
        predict = getattr(self.booster, "inplace_predict", self.booster.predict)
        ones = np.asarray(predict(frame), dtype=float)
        return np.column_stack([1 - ones, ones])


def as_classifier(model: Any) -> Any:
    """None for a model that gives no probabilities of classes."""
    if hasattr(model, "predict_proba"):
        return model
    if hasattr(model, "save_config"):
        return BinaryBooster(model) if '"binary:logistic"' in model.save_config() else None
    is_binary = hasattr(model, "pandas_categorical") and str(model.params.get("objective")).startswith(
        "binary"
    )
    return BinaryBooster(model) if is_binary else None


def _native(model: Any) -> Any:
    if hasattr(model, "get_booster"):
        return model.get_booster()
    return getattr(model, "booster_", model.booster if isinstance(model, BinaryBooster) else model)


def _feature_names(booster: Any) -> list[str]:
    return list(booster.feature_name() if hasattr(booster, "feature_name") else booster.feature_names or [])


def fitted_categories(model: Any) -> dict[str, list[Any]]:
    """The levels of each input that was a pandas category, in the order of their codes."""
    booster = _native(model)
    if hasattr(booster, "get_categories") and "c" in (booster.feature_types or ()):
        stored = booster.get_categories(export_to_arrow=True)
        pairs = [] if stored.empty() else stored.to_arrow()
        return {name: levels.to_pylist() for name, levels in pairs if levels is not None}
    if levels := getattr(booster, "pandas_categorical", None):
        params, names = booster.params, _feature_names(booster)
        places = sorted(params.get("categorical_feature") or params.get("categorical_column") or [])
        if len(places) == len(levels):
            return {names[place]: found for place, found in zip(places, levels, strict=True)}
    return {}
