"""XGBoost: native boosters, its scikit-learn estimators, and its JSON and UBJSON files."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from mrm.errors import InputError
from mrm.scoring.adapters.base import (
    GIVE_PDS,
    Adapter,
    Declared,
    Ensemble,
    Equation,
    Facts,
    Provenance,
    Term,
    comes_from,
    own_names,
)
from mrm.scoring.adapters.booster_indices import checked_xgboost
from mrm.scoring.adapters.function import Function


class XGBoost(Adapter):
    def __init__(self, model: Any) -> None:
        super().__init__(model)
        self._is_native = not hasattr(model, "get_booster")
        self._booster = model if self._is_native else model.get_booster()
        # Each predicts as its own `predict` does. A file remembers which of the two saved it.
        self._to_best = not self._is_native or self._booster.attr("scikit_learn") is not None

    @classmethod
    def recognises(cls, model: Any) -> bool:
        return comes_from(model, "xgboost") and hasattr(model, "predict")

    @classmethod
    def reads(cls, head: bytes) -> bool:
        return bool(re.match(rb'\s*\{(?:\s*"|L\x00{7}.)(?:learner|version|Config)', head, re.S))

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        import xgboost

        content = path.read_bytes()
        saved = checked_xgboost(content)
        provenance.saved_with["xgboost"] = ".".join(map(str, saved["version"]))
        booster = xgboost.Booster()
        booster.load_model(bytearray(content))
        return booster

    def use_best_trees(self, best: bool) -> None:
        if self._booster.attr("best_iteration") is None:
            super().use_best_trees(best)
        self._to_best = best

    @property
    def _rounds(self) -> int:
        best = self._booster.attr("best_iteration")
        return (
            int(best) + 1 if self._to_best and best is not None else int(self._booster.num_boosted_rounds())
        )

    def facts(self) -> Facts:
        booster = self._booster
        learner = json.loads(booster.save_config())["learner"]
        objective, classes = learner["objective"]["name"], int(learner["learner_model_param"]["num_class"])
        if objective in ("binary:hinge", "multi:softmax") and self._is_native:
            raise InputError("The model gives class labels, not estimates.", GIVE_PDS)
        keys = booster.feature_names or [f"f{place}" for place in range(booster.num_features())]
        names, levels = own_names(own_names(keys, "f{}"), "{}"), self._levels()
        kinds = booster.feature_types or [None] * len(keys)
        return Facts(
            type(self.model).__name__,
            "xgboost",
            names,
            [
                Declared("category", levels=levels.get(place, ())) if kind == "c" else Declared("number")
                for place, kind in enumerate(kinds)
            ],
            classes={k: k for k in range(classes)}
            if self._is_native
            else Function(self.model).facts().classes,
            of_label_one=objective == "binary:logistic",
            structure=self._structure(keys, learner["gradient_booster"]["name"] == "gblinear", objective),
            remarks=self._on_trees(),
        )

    def _levels(self) -> dict[int, tuple[Any, ...]]:
        """Before version 3.1, XGBoost kept none."""
        if "c" not in (self._booster.feature_types or ()) or not hasattr(self._booster, "get_categories"):
            return {}
        stored = self._booster.get_categories(export_to_arrow=True)
        pairs = [] if stored.empty() else stored.to_arrow()
        return {k: tuple(levels.to_pylist()) for k, (_, levels) in enumerate(pairs) if levels is not None}

    def _structure(self, keys: list[str], is_linear: bool, objective: str) -> Equation | Ensemble | None:
        if is_linear:
            dumped = json.loads(self._booster.get_dump(dump_format="json")[0])
            pairs = enumerate(zip(keys, dumped["weight"]))
            terms = [Term(key, value, input=place, follows_input=True) for place, (key, value) in pairs]
            scale = "the log-odds" if "logistic" in objective else "the linear predictor"
            return Equation(terms, None, scale) if len(dumped["weight"]) == len(keys) else None
        gains = self._booster[: self._rounds].get_score(importance_type="total_gain")
        return Ensemble(self._rounds, [Term(key, gains.get(key, 0.0), input=k) for k, key in enumerate(keys)])

    def _on_trees(self) -> list[str]:
        best, grown = self._booster.attr("best_iteration"), self._booster.num_boosted_rounds()
        if best is None or int(best) + 1 == grown:
            return []
        if self._to_best:
            return [f"It was stopped early. The first {self._rounds} of its {grown} rounds were used."]
        return [f"All {grown} rounds were used, though early stopping found the first {int(best) + 1} best."]

    def predict(self, frame: pd.DataFrame) -> Any:
        import xgboost

        is_cut = self._booster.attr("best_iteration") is not None
        rounds: dict[str, Any] = {"iteration_range": (0, self._rounds)} if is_cut else {}
        names = self._booster.feature_names
        named = (
            frame.set_axis(names, axis=1) if names and not own_names(own_names(names, "f{}"), "{}") else frame
        )
        rows = named if names else frame.astype(float).to_numpy()
        if not self._is_native:
            return getattr(self.model, "predict_proba", self.model.predict)(rows, **rounds)
        return self.model.predict(xgboost.DMatrix(rows, enable_categorical=True), **rounds)
