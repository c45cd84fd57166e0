"""A function of a frame, or any object that has `predict`."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import GIVE_PDS, Adapter, Facts, plain_levels


class Function(Adapter):
    rank = 99

    @classmethod
    def recognises(cls, model: Any) -> bool:
        methods = [getattr(model, name, None) for name in ("predict_proba", "predict")]
        return not isinstance(model, type) and any(map(callable, [model, *methods]))

    def facts(self) -> Facts:
        model = self.model
        if hasattr(model, "classes_") and not hasattr(model, "predict_proba"):
            raise InputError("The model gives class labels, not estimates.", GIVE_PDS)
        name = getattr(model, "__name__", type(model).__name__)
        return Facts(
            "a function" if name == "<lambda>" else name,
            names=[str(name) for name in getattr(model, "feature_names_in_", ())],
            classes=dict(enumerate(plain_levels(getattr(model, "classes_", ())))),
        )

    def predict(self, frame: pd.DataFrame | np.ndarray) -> Any:
        model = self.model
        return (getattr(model, "predict_proba", None) or getattr(model, "predict", model))(frame)
