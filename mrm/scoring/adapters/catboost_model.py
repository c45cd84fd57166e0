"""CatBoost's models, and its binary and JSON files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import pandas as pd

from mrm.scoring.adapters.base import (
    Adapter,
    Declared,
    Ensemble,
    Facts,
    Provenance,
    Term,
    comes_from,
    extra,
    own_names,
    plain_levels,
)
from mrm.scoring.adapters.function import Function
from mrm.scoring.adapters.tree_indices import unchecked_trees

_BINARY = b"CBM1"


class CatBoost(Adapter):
    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "catboost") and hasattr(model, "predict")

    @classmethod
    def reads(cls, head: bytes) -> bool:
        return head.startswith(_BINARY) or bool(
            re.match(rb'\s*\{\s*"(?:ctr_data|features_info|model_info)"', head)
        )

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        catboost = extra("catboost", "catboost")
        if not trust:
            raise unchecked_trees("CatBoost's trees")
        with path.open("rb") as file:
            form = "cbm" if file.read(len(_BINARY)) == _BINARY else "json"
        model = catboost.CatBoost().load_model(str(path), form)
        built = re.search(r"tags/v([\d.]+)", dict(model.get_metadata()).get("catboost_version_info", ""))
        provenance.saved_with.update({"catboost": built[1]} if built else {})
        return model

    @property
    def _loss(self) -> str:
        return str(self.model.get_all_params().get("loss_function", "")).split(":")[0]

    @property
    def _classifies(self) -> bool:
        return self._loss in ("Logloss", "CrossEntropy", "Focal", "MultiClass", "MultiClassOneVsAll")

    def facts(self) -> Facts:
        model = self.model
        keys = [str(name) for name in model.feature_names_]
        declared = [Declared("number")] * len(keys)
        # CatBoost keeps only hashes of its levels, and takes them as text or as whole numbers.
        for place in (*model.get_cat_feature_indices(), *model.get_text_feature_indices()):
            declared[place] = Declared()
        classes = (plain_levels(model.classes_) or (0, 1)) if self._classifies else ()
        return Facts(
            type(model).__name__,
            "catboost",
            own_names(keys, "{}"),
            declared,
            classes=dict(enumerate(classes)),
            structure=self._ensemble(keys),
        )

    def _ensemble(self, keys: list[str]) -> Ensemble | None:
        try:
            gains = self.model.get_feature_importance(type="PredictionValuesChange")
        except Exception:  # a model saved without the weights of its leaves
            return None
        return Ensemble(
            self.model.tree_count_, [Term(key, float(gains[k]), input=k) for k, key in enumerate(keys)]
        )

    def predict(self, frame: pd.DataFrame) -> Any:
        is_log = self._loss in ("Poisson", "Tweedie")
        scale = "Probability" if self._classifies else "Exponent" if is_log else "RawFormulaVal"
        rows = frame.set_axis(self.model.feature_names_, axis=1)
        if type(self.model).__name__ != "CatBoost":
            return Function(self.model).predict(rows)
        return self.model.predict(rows, prediction_type=scale)
